// The problem as the kernels see it: jobs 0..n-1, in ticks, on stages 0..m-1.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <set>
#include <span>
#include <vector>

#include "core/objective.hpp"
#include "core/step.hpp"

namespace blockshop {

using Order = std::vector<int>;
// What matters of a prefix: when its last job leaves each stage, and then its cost.
using State = std::vector<Time>;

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
    std::vector<const Calendar*> calendars = {};  // [stage]; borrowed; empty if all are always open
    Objective objective = {};

    // Whether only the makespan counts, at all hours. The fastest kernels take no other line.
    bool plain() const { return calendars.empty() && objective.only_makespan(); }

    // Whether the changeovers go by families of, on average, two jobs or more.
    bool in_families() const { return 2 * families_in_use() <= n; }
    int families_in_use() const { return families ? int(std::set(family.begin(), family.end()).size()) : n; }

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

    template <class T>
    T between(const Changeovers<T>& table, int from, int to) const {
        if (from == kNoJob) return table.first.empty() ? 0 : table.first[to];
        return table.between.empty() ? 0 : table.between[std::size_t(family[from]) * families + family[to]];
    }
    Time toll(int from, int to) const { return between(objective.tolls, from, to); }
    bool forbids(int from, int to) const { return between(objective.forbidden, from, to); }

    // Calls `use` with the hours for `step`.
    template <class Use>
    BLOCKSHOP_INLINE auto with_hours(Use use) const {
        return calendars.empty() ? use(AllHours()) : use(OpenHours(calendars.data()));
    }

    // The departures of `job` after `before`, which left at `left`. `out` may be `left`.
    void advance(int before, const Time* left, int job, Time* out) const {
        const Time* p = work(job);
        with_hours([&](auto hours) {
            auto ready = [&](int k) {
                const Time length = setup(before, job, k);
                return before == kNoJob ? length : hours.set_up(k, left[k], length);
            };
            step<Time>(
                m, blocks, release[job], ready, [&](int k) { return p[k]; },
                [&](int k, Time t) { out[k] = t; }, hours);
        });
    }

    // The cost of a prefix once `job` has followed `before`, and left the line at `finish`.
    Time cost_after(Time cost, int before, int job, Time finish) const {
        return objective.combine(cost, objective.charge(job, finish)) + toll(before, job);
    }

    void append(State& state, int before, int job) const {
        advance(before, state.data(), job, state.data());
        state[m] = cost_after(state[m], before, job, state[m - 1]);
    }

    State state_after(std::span<const int> jobs) const {
        State state(m + 1, 0);
        state[m] = objective.base;
        int before = kNoJob;
        for (int job : jobs) append(state, std::exchange(before, job), job);
        return state;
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
        State state = state_after(jobs);
        state.pop_back();
        return state;
    }

    // When each of these jobs leaves the line.
    std::vector<Time> finishes(const Order& jobs) const {
        std::vector<Time> left(m), finish;
        int before = kNoJob;
        for (int job : jobs) {
            advance(std::exchange(before, job), left.data(), job, left.data());
            finish.push_back(left.back());
        }
        return finish;
    }

    Time makespan(std::span<const int> order) const { return departures(order).back(); }

    Score score(std::span<const int> order) const {
        Time faults = 0;
        for (std::size_t at = 0; at < order.size(); ++at)
            faults += forbids(at ? order[at - 1] : kNoJob, order[at]);
        const State state = state_after(order);
        return objective.score(faults, state[m], state[m - 1]);
    }
    Time value(std::span<const int> order) const { return objective.value(score(order)); }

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
