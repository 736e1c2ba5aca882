// What an order costs, and the rules that it must keep.
//
// Each job is charged for leaving the line after its due date, and each changeover may carry a toll. Flow
// time is tardiness with the releases as due dates, and setup time is all tolls. No cost is negative.
#pragma once

#include <tuple>
#include <vector>

#include "core/calendar.hpp"

namespace blockshop {

// An order's forbidden changeovers, its time past the deadline, its cost and its makespan. Lower is better.
using Score = std::tuple<Time, Time, Time, Time>;

// A number for each pair of families, and for each job if it goes first. Either is empty if it is all 0.
template <class T>
struct Changeovers {
    std::vector<T> first, between;

    bool empty() const { return first.empty() && between.empty(); }
};

struct Objective {
    std::vector<Time> due, weight;  // [job]; empty if no job is charged
    bool counts_jobs = false;       // A late job costs its weight, however late it is.
    bool greatest = false;          // The cost is the greatest charge, not their sum.
    Time base = 0;                  // The cost of the pinned jobs.
    Changeovers<Time> tolls;
    Changeovers<std::uint8_t> forbidden;

    // The value that is minimised is the cost, or else the makespan among orders of at most `most_cost`.
    bool by_makespan = true;
    Time most_cost = kHuge<Time>, deadline = kHuge<Time>;
    Time ceiling = kHuge<Time>;  // The value of an order that breaks a rule. All others are below it.
    Time latest = kHuge<Time>;   // No order ends after this, unless it leaves the calendars.
    Time tolerated = 0;          // A lower cost counts as this one, so that the makespan decides.

    bool only_makespan() const { return by_makespan && due.empty() && tolls.empty() && forbidden.empty(); }

    // V is a time, or a vector of them.
    template <class V>
    BLOCKSHOP_INLINE V charge(V finish, V due_date, V job_weight) const {
        if (counts_jobs) return finish > due_date ? job_weight : V{};
        return vmax<V>(finish - due_date, V{}) * job_weight;
    }
    Time charge(int job, Time finish) const {
        return due.empty() ? 0 : charge(finish, due[job], weight[job]);
    }

    template <class V>
    BLOCKSHOP_INLINE V combine(V a, V b) const {
        return greatest ? vmax(a, b) : a + b;
    }

    Score score(Time faults, Time cost, Time makespan) const {
        return {faults, std::max<Time>(0, makespan - std::min(deadline, latest)), std::max(cost, tolerated),
                makespan};
    }

    Time value(const Score& score) const {
        const auto [faults, overrun, cost, makespan] = score;
        if (faults || overrun || cost > most_cost) return ceiling;
        return std::min(ceiling, by_makespan ? makespan : cost);
    }

    // The highest cost and makespan of an order whose value is at most `limit`.
    Time cost_limit(Time limit) const { return by_makespan ? most_cost : limit; }
    Time time_limit(Time limit) const { return by_makespan ? std::min(limit, deadline) : deadline; }
};

}  // namespace blockshop
