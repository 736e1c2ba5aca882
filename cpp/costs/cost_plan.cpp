#include "costs/cost_plan.hpp"

#include <numeric>

#include "costs/cost_table.hpp"

namespace blockshop {

CostPlan::CostPlan(const Line& of, Relaxation relaxation, std::vector<Time> job_rates, const Incumbent& best)
    : line(of), relaxed(relaxation), best_value(best.value()), rates(std::move(job_rates)) {
    const auto [faults, overrun, cost, makespan] = best.score();
    choose_planes(cost, makespan);
    choose_steps(makespan);
    join_limit_to_lateness();
}

void CostPlan::choose_planes(Time cost, Time makespan) {
    const Objective& objective = line.objective;
    const bool charged = !objective.due.empty(), costly = allows_cost();
    Time lightest = kHuge<Time>;
    needs_heads = relaxed.clock || line.has_release();
    for (int job = 0; job < line.n; ++job) {
        const Time weight = charged ? objective.weight[job] : 0;
        const Time most = objective.counts_jobs || objective.greatest ? 0 : weight;
        rates.at(job) = std::clamp<Time>(rates.at(job), 0, most);
        if (weight) lightest = std::min(lightest, weight);
        needs_heads |= rates[job] < weight;
    }
    wanted[kCharges] = !objective.tolls.empty() || (charged && !objective.greatest && costly);
    // Lateness alone rules out an order only if little cost is allowed.
    constexpr Time kFewLateJobs = 4;
    const Time allowed = (cost - objective.base) / lightest;
    wanted[kLateness] = charged && (objective.greatest || !costly ||
                                    allowed < (objective.counts_jobs ? kFewLateJobs : makespan / 2));
    wanted[kMakespan] =
        objective.by_makespan || objective.deadline < kHuge<Time> || !(wanted[kCharges] || wanted[kLateness]);
    needs_heads &= charged && wanted[kCharges];
}

void CostPlan::choose_steps(Time makespan) {
    const Line& plain = relaxed.line;
    const Time total_rate = std::accumulate(rates.begin(), rates.end(), Time(0));
    Time longest_job = 0, longest_setup = 0, latest_start = 2 * working_time(makespan);
    for (int job = 0; job < line.n; ++job) {
        longest_job =
            std::max(longest_job, std::accumulate(plain.work(job), plain.work(job) + line.m, Time(0)));
        for (int k = 0; k < line.m; ++k) {
            latest_start = std::max({latest_start, plain.release[job], plain.setup(kNoJob, job, k)});
            for (int next = 0; next < line.n && plain.setups; ++next)
                longest_setup = std::max(longest_setup, plain.setup(job, next, k));
        }
    }
    // A sum has a time, a tail and a due date of up to twice the reach, each times the total rate.
    constexpr Time kMostRate = 1 << 11, kMostProduct = kFar / 8;
    const Time span = std::max(latest_start, line.n * (longest_job + longest_setup)) + 1;
    rate_step = total_rate / kMostRate + 1;
    time_step = span / (kMostProduct / (total_rate / rate_step + 1)) + 1;
    reach = span / time_step + 1;
    // The tolls and charges of a relaxed order may add up to more; an entry then stops at what it can hold.
    if (wanted[kCharges])
        rate_step = std::max(rate_step, line.objective.cost_limit(best_value) / kMostProduct / time_step + 1);
}

void CostPlan::join_limit_to_lateness() {
    const Objective& objective = line.objective;
    const Time time_limit = objective.time_limit(best_value - 1);
    if (wanted[kLateness] && time_limit < objective.latest) {
        // Where every job may be so much late, the end must be due that much sooner.
        const bool spare = objective.greatest && objective.by_makespan;
        last_due = coarse_date(time_limit) - (spare ? coarse(objective.most_cost) : 0);
        wanted[kMakespan] = allows_cost() || !objective.by_makespan;
    }
}

double CostPlan::table_bytes(const Classes& classes, int tracked) const {
    const TableShape shape(classes, tracked);
    const double rows = 4.0 * (classes.count() + 2) * (classes.count() + 2) * (line.m + 16);
    const double entries = CostTable::count_entries(shape) * (planes() * line.m + needs_heads);
    return (entries + rows + std::ldexp(2.0, shape.bits)) * sizeof(Coarse);
}

double CostPlan::table_work(const Classes& classes, int tracked) const {
    const TableShape shape(classes, tracked);
    const double live = classes.count() - shape.bits / 2.0;

    const double merges = shape.sets * live * (live / 8 + 1.5) * (line.m + 3) * work::kMergeWithCost;
    return merges * (planes() + needs_heads) + table_bytes(classes, tracked) * work::kByte;
}

}  // namespace blockshop
