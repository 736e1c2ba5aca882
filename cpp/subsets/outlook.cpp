#include "subsets/outlook.hpp"

namespace blockshop::subsets {
namespace {

// At each prefix. More pools or slices cost more time than they save.
constexpr int kPools = 4, kSlices = 12;

}  // namespace

Tables::Tables(const Plant& of, const JobSets& job_sets, Mask classes, Budget& budget)
    : plant(of),
      sets(job_sets),
      routes(routes_of(of, job_sets, classes)),
      demands(of, budget),
      budget_(budget) {}

// A job that finishes after its deadline passes one of the goal's limits by itself.
std::vector<Time> Tables::deadlines_for(const Goal& goal) const {
    const Objective& objective = plant.objective;
    std::vector<Time> latest(sets.count(), std::max<Time>(0, goal.makespan));
    const Time allowed = goal.cost - (objective.greatest ? 0 : objective.base);
    for (int c = 0; c < sets.count() && !objective.due.empty(); ++c) {
        const Time due = objective.due[sets.job(c)], weight = objective.weight[sets.job(c)];
        if (weight == 0 || (objective.counts_jobs && weight <= allowed)) continue;
        latest[c] = std::clamp<Time>(objective.counts_jobs ? due : due + allowed / weight, 0, latest[c]);
    }
    return latest;
}

bool Tables::wants_deadlines(const Goal& goal) const {
    const std::vector<Time> latest = deadlines_for(goal);
    const Time first = *std::min_element(latest.begin(), latest.end());
    return first < (goal.by_makespan ? goal.makespan : plant.objective.latest);
}

int Tables::tails_wanted(const Goal& goal) const {
    return !sets.timeless && Tails::possible(sets, routes) ? wants_lengths(goal) + wants_deadlines(goal) : 0;
}

double Tables::build_tails(const Goal& goal) {
    lengths.reset();
    deadlines.reset();
    if (!tails_wanted(goal)) return 0;
    double work = 0;
    auto build = [&](std::optional<Tails>& table, const std::vector<Time>& latest) {
        work += table.emplace(sets, ShortLine(plant, sets, routes, latest), budget_).work;
    };
    if (wants_lengths(goal)) build(lengths, std::vector(sets.count(), std::max<Time>(0, goal.makespan)));
    if (wants_deadlines(goal)) build(deadlines, deadlines_for(goal));
    return work;
}

Outlook::Outlook(const Tables& tables) : tables_(tables), capacity_(tables.demands, kSlices) {
    const Plant& plant = tables.plant;
    if (tables.lengths) lengths_.emplace(*tables.lengths);
    if (tables.deadlines) deadlines_.emplace(*tables.deadlines);
    // For the makespan alone, the tails know all that the capacity does, unless they leave out closed time.
    asks_capacity_ =
        !lengths_ || !plant.objective.due.empty() || plant.counts_setups || !plant.calendars.empty();
    if (!asks_capacity_) return;
    capacity_.focus(order_as_given(plant.n));
    capacity_.keep_busiest(kPools, plant.start.data());
    capacity_.work = 0;  // Or the work would depend on the number of threads.
}

void Outlook::focus(Key rest, const Goal& goal) {
    goal_ = goal;
    next_ = tables_.sets.may_go_first(tables_.sets.present(rest));
    if (deadlines_) deadlines_->focus(rest);
    if (lengths_) {
        lengths_->focus(rest);
        longest_ = tables_.lengths->line.from_wall(std::max<Time>(0, goal.makespan));
    }
    if (asks_capacity_) {
        tables_.sets.list(rest, jobs_);
        capacity_.focus(jobs_);
    }
}

std::optional<Outlook::Prospect> Outlook::of(const Time* state, int last) {
    const plant::Layout& at = tables_.plant.at;
    Bounds bounds{state[at.makespan], state[at.cost]};
    Mask next = next_;
    if (next) {
        capacity_.work += kJoinWork * at.makespan * (lengths_.has_value() + deadlines_.has_value());
        if (deadlines_) deadlines_->join(state, last, tables_.deadlines->line.horizon, next);
        const Short length = lengths_ ? lengths_->join(state, last, longest_, next) : 0;
        if (!next) return {};
        if (tables_.sets.timeless) {
            bounds.cost += capacity_.least_setups(state);
        } else if (asks_capacity_) {
            bounds = capacity_.bounds(state, goal_);
        }
        if (lengths_) bounds.makespan = std::max(bounds.makespan, tables_.lengths->line.to_wall(length));
    }
    if (!bounds.within(goal_)) return {};
    return Prospect{bounds.value(goal_), next};
}

}  // namespace blockshop::subsets
