// The optional dominance rule. The step is monotone, so of two prefixes with the same jobs and the same last
// job, the one that leaves no stage earlier cannot end earlier.
#pragma once

#include <bit>

#include "core/budget.hpp"
#include "core/line.hpp"
#include "core/random.hpp"

namespace blockshop::paper {

// Prefixes that the search has entered. Those with one set and one last job share a bucket, one to a vector
// lane, and are compared at once. Forgetting a prefix costs nodes, never the optimum.
template <class T>
class Visited {
  public:
    Visited(const Line& line, Budget& budget) : m_(line.m), words_((line.n + 63) / 64) {
        const std::size_t each = sizeof(Bucket) + kWays * m_ * sizeof(T) + words_ * 8 + kSlotsPerBucket * 4;
        const std::size_t room = std::min(budget.free_memory() / 2, kMostBytes) / each;
        const std::size_t states = std::size_t(line.n) << std::min(line.n - 1, 30);
        const std::size_t count = std::clamp<std::size_t>(room, 1, states);
        slots_ = {budget, std::bit_floor(count * kSlotsPerBucket)};
        buckets_ = {budget, count};
        sets_ = {budget, count * words_};
        times_ = {budget, count * kWays * m_};
    }

    // Whether an earlier prefix is as good as this one, whose departures are left[stage * stride].
    // If not, this one is remembered.
    bool dominates(const std::uint64_t* set, int last, const T* left, std::size_t stride) {
        const std::size_t at = find(set, last);
        T* times = &times_[at * kWays * m_];
        int way = kWays;
        for (int base = 0; base < kWays; base += kLanes<T>) {
            auto as_good = Vec<T>{} == Vec<T>{}, as_bad = as_good;
            for (int k = 0; k < m_; ++k) {
                const Vec<T> theirs = load(times + k * kWays + base), ours = splat(left[k * stride]);
                as_good &= theirs <= ours;
                as_bad &= ours <= theirs;
            }
            if (byte_bits(as_good)) return true;
            if (const auto bits = byte_bits(as_bad))
                way = std::min(way, base + std::countr_zero(bits) / int(sizeof(T)));
        }
        // It takes the place of one that it dominates, as it does an empty one; else the ways take turns.
        if (way == kWays) way = buckets_[at].turn++ % kWays;
        for (int k = 0; k < m_; ++k) times[k * kWays + way] = left[k * stride];
        return false;
    }

  private:
    struct Bucket {
        int last;
        unsigned turn;
    };
    static constexpr std::size_t kMostBytes = 1 << 30;
    static constexpr int kWays = 32, kSlotsPerBucket = 16;

    // The bucket of this set and last job. One that holds another's prefixes is emptied.
    std::size_t find(const std::uint64_t* set, int last) {
        std::uint64_t hash = Random::mix(last + 1);
        for (int word = 0; word < words_; ++word) hash = Random::mix(hash ^ set[word]);
        std::uint32_t& slot = slots_[hash & (slots_.size() - 1)];
        const bool fresh = slot == 0;
        if (fresh) slot = 1 + std::uint32_t(handed_out_++ % buckets_.size());
        const std::size_t at = slot - 1;
        std::uint64_t* held = &sets_[at * words_];
        if (fresh || buckets_[at].last != last || !std::equal(set, set + words_, held)) {
            buckets_[at] = {last, 0};
            std::copy_n(set, words_, held);
            std::fill_n(&times_[at * kWays * m_], kWays * m_, kHuge<T>);
        }
        return at;
    }

    int m_, words_;
    Buffer<std::uint32_t> slots_;  // by hash: 1 + a bucket, or 0
    Buffer<Bucket> buckets_;
    Buffer<std::uint64_t> sets_;  // [bucket][word]
    Buffer<T> times_;             // [bucket][stage][way]
    std::size_t handed_out_ = 0;
};

}  // namespace blockshop::paper
