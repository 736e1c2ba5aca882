// How well the jobs that a beam's prefixes have left go together.
//
// A price says what a job wastes among all jobs. Once its good neighbours are used up, it wastes more. So
// each prefix keeps, for each job, the chance that its neighbour is still left, and is charged its logarithm.
#pragma once

#include <numeric>

#include "core/budget.hpp"
#include "core/simd.hpp"

namespace blockshop {

class Partners {
  public:
    // `affinity` is [job][job], for `jobs` jobs. Rows are padded to `stride`. It begins with one empty
    // prefix.
    Partners(const float* affinity, int jobs, int stride, float softness, std::size_t width, Budget& budget)
        : stride_(stride),
          slots_(jobs),
          weight_(kWeight * softness * 0.6931f / float(1 << (23 - kCoarser))),
          affinity_(budget, std::size_t(jobs) * stride),
          now_(budget, width * stride),
          next_(budget, width * stride) {
        for (int job = 0; job < jobs; ++job) {
            const float* row = affinity + std::size_t(job) * jobs;
            now_[job] = std::accumulate(row, row + jobs, 0.f);
            std::copy_n(row, jobs, &affinity_[job * stride]);
            affinity_[job * stride + job] = kGone;
        }
        floor_ = 1e-9f + kFloorJobs * std::accumulate(&now_[0], &now_[jobs], 0.f) / float(jobs * jobs);
    }

    // For the slots from `first` on: what the prefix's charge rises by if it takes that job.
    BLOCKSHOP_INLINE Vec<float> charges(std::size_t prefix, int first) const {
        return __builtin_convertvector(logs(load(&now_[prefix * stride_ + first])), Vec<float>) * weight_;
    }

    void prefetch(std::size_t prefix) const {
        blockshop::prefetch(&now_[prefix * stride_], slots_ * int(sizeof(float)));
    }

    // Makes a prefix of the next length, and returns its charge.
    float extend(std::size_t parent, int slot, std::size_t child) {
        const float *before = &now_[parent * stride_], *lost = &affinity_[slot * stride_];
        float* after = &next_[child * stride_];
        Vec<std::int32_t> sums{};
        for (int at = 0; at < slots_; at += L) {
            const Vec<float> left = load(before + at) - load(lost + at);
            store(after + at, left);
            sums += logs(left);
        }
        std::int32_t sum = 0;
        for (int lane = 0; lane < L; ++lane) sum += sums[lane];
        return -weight_ * float(sum);
    }

    void next_length() { std::swap(now_, next_); }

    // Only these slots stay, which must rise.
    void keep_slots(const std::vector<int>& slots, std::size_t prefixes) {
        auto pack = [&](const float* from, float* to) {
            for (std::size_t at = 0; at < slots.size(); ++at) to[at] = from[slots[at]];
            std::fill(to + slots.size(), to + slots_, 0.f);
        };
        for (std::size_t prefix = 0; prefix < prefixes; ++prefix)
            pack(&now_[prefix * stride_], &now_[prefix * stride_]);
        for (std::size_t at = 0; at < slots.size(); ++at)
            pack(&affinity_[slots[at] * stride_], &affinity_[at * stride_]);
        slots_ = int(slots.size());
    }

  private:
    static constexpr int L = kLanes<float>;
    // The charge, in units of the guide's softness; and the affinity that a job keeps whatever is left, as
    // that of so many average jobs. Measured on Taillard's instances of 50 and 100 jobs.
    static constexpr float kWeight = 0.9f, kFloorJobs = 4;
    // A job takes this from its own entry, which then counts for nothing.
    static constexpr float kGone = 1e30f;
    // Logarithms are whole numbers, so that all vector paths add them alike. They drop so many bits, to fit.
    static constexpr int kCoarser = 8;

    // About the logarithms of the chances, against the floor's, from their bits.
    BLOCKSHOP_INLINE Vec<std::int32_t> logs(Vec<float> chances) const {
        using Bits = Vec<std::int32_t>;
        return (Bits(vmax(chances, Vec<float>{}) + floor_) - Bits(splat(floor_))) >> kCoarser;
    }

    const std::size_t stride_;
    int slots_;
    const float weight_;
    float floor_;
    Buffer<float> affinity_, now_, next_;  // [slot][slot], and [prefix][slot] for two lengths
};

}  // namespace blockshop
