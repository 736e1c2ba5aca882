// The problem as the kernels see it: jobs 0..n-1, in ticks, on stages 0..m-1.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/step.hpp"

namespace blockshop {

using Time = std::int64_t;
using Order = std::vector<int>;

// In place of the previous job, for the first job; and of the next job, for the last.
inline constexpr int kNoJob = -1;

// A stage is a machine or one place of a buffer. Pinned jobs are gone: they only shift the first ready times.
struct Line {
    int n = 0, m = 0;
    int families = 0, machines = 0;
    std::vector<Time> processing;      // [job][stage]
    std::vector<Time> first;           // [job][stage]: when the stage is ready for the job if it goes first
    std::vector<Time> release;         // [job]
    std::vector<int> family;           // [job]
    std::vector<int> machine;          // [stage]; -1 for a buffer place
    std::vector<std::uint8_t> blocks;  // [stage]: whether a job waits there until the next stage is ready
    const Time* setups = nullptr;      // [from family][to family][machine]; borrowed; null if there are none

    const Time* work(int job) const { return &processing[std::size_t(job) * m]; }

    Time changeover(int from_family, int to_family, int stage) const {
        if (!setups || machine[stage] < 0) return 0;
        return setups[(std::size_t(from_family) * families + to_family) * machines + machine[stage]];
    }

    // What lies between job `from` leaving the stage and the stage being ready for `to`. Departures are all 0
    // before the first job, so with kNoJob this is the first ready time.
    Time setup(int from, int to, int stage) const {
        if (from == kNoJob) return first[std::size_t(to) * m + stage];
        return changeover(family[from], family[to], stage);
    }

    // The departures of `job` after `before`, which left at `left`. `out` may be `left`.
    void advance(int before, const Time* left, int job, Time* out) const {
        const Time* p = work(job);
        step<Time>(
            m, blocks, release[job], [&](int k) { return left[k] + setup(before, job, k); },
            [&](int k) { return p[k]; }, [&](int k, Time t) { out[k] = t; });
    }

    // The tails of `job` before `next`, whose tails are `rest` (unread for kNoJob). `out` may be `rest`.
    void retreat(int job, int next, const Time* rest, Time* out) const {
        const Time* p = work(job);
        tail_step<Time>(
            m, blocks, [&](int k) { return next == kNoJob ? 0 : setup(job, next, k) + rest[k]; },
            [&](int k) { return p[k]; }, [&](int k, Time t) { out[k] = t; });
    }

    // When the last of these jobs leaves each stage.
    std::vector<Time> departures(std::span<const int> jobs) const {
        std::vector<Time> left(m, 0);
        int before = kNoJob;
        for (int job : jobs) advance(std::exchange(before, job), left.data(), job, left.data());
        return left;
    }

    Time makespan(std::span<const int> order) const { return departures(order).back(); }

    bool all_block() const {
        return std::all_of(blocks.begin(), blocks.end() - 1, [](auto b) { return b; });
    }
    bool has_release() const {
        return std::any_of(release.begin(), release.end(), [](Time t) { return t > 0; });
    }
};

// Calls `use` with the line's blocking flags. Only the narrowest times get code of their own for lines on
// which every stage blocks: that is where the speed counts, and each copy lengthens the build.
template <class T, class Use>
auto with_blocks(const Line& line, Use use) {
    if constexpr (sizeof(T) == 2 || std::is_floating_point_v<T>) {
        if (line.all_block()) return use(AllBlock());
    }
    return use(line.blocks.data());
}

}  // namespace blockshop
