// What a walk minimises: cost and makespan on one scale, that of a tick's delay to an average job.
#pragma once

#include <functional>
#include <numeric>

#include "core/objective.hpp"

namespace blockshop {

struct Energy {
    // Where the makespan is sought, a little cost above the limit is worth passing through. Where the cost
    // is, a little makespan leads across its plateaus.
    static constexpr double kCostInTies = 4, kMakespanInCosts = 0.1;

    const Objective& objective;
    double per_cost, per_makespan = 1, per_overrun = 0;
    bool in_jumps;  // Whether a job's charge may fall by far more than the time that it gains.

    // `pace` is the mean time of a job on a machine.
    Energy(const Objective& goal, int jobs, double pace) : objective(goal), in_jumps(goal.counts_jobs) {
        const auto weighted = std::count_if(goal.weight.begin(), goal.weight.end(), std::identity());
        const double weight = std::accumulate(goal.weight.begin(), goal.weight.end(), 0.0);
        per_cost = (goal.counts_jobs ? pace : 1) * (weighted ? double(weighted) / weight : 1);
        if (goal.by_makespan) {
            per_cost *= kCostInTies;
        } else {
            per_makespan = kMakespanInCosts;
            per_overrun = jobs;
        }
    }

    template <class V, class Number = double>
    BLOCKSHOP_INLINE V of(V cost, V makespan) const {
        const V overrun = vmax<V>(makespan - Number(objective.deadline), V{});
        const V counted = vmax<V>(cost, V{} + Number(objective.tolerated));
        return counted * Number(per_cost) + makespan * Number(per_makespan) + overrun * Number(per_overrun);
    }

    // The least that an order can come to, given its cost so far and its lag. `rest` and `slope` are the
    // charges and the weight of the late jobs that are to come, as they were before the move.
    template <class V, class Number = double>
    BLOCKSHOP_INLINE V at_least(V cost, V lag, V rest, V slope, V makespan) const {
        V charges = objective.counts_jobs ? rest : vmax<V>(rest + lag * slope, V{});
        if (in_jumps) charges = lag < 0 ? V{} : charges;
        return of<V, Number>(objective.combine(cost, charges), makespan + lag);
    }
};

}  // namespace blockshop
