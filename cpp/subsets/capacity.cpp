#include "subsets/capacity.hpp"

#include <cmath>

namespace blockshop::subsets {
namespace {

constexpr Time kNever = kHuge<Time>;
// For a whole plan. Finer slices add less than a percent.
constexpr int kSlicesOfPlan = 1000;
// The makespan is also bounded by the jobs that are released last: this share of them, and so on.
constexpr double kShareOfLater = 0.7;

Time rounded_up(double value) { return Time(std::ceil(std::min(value, double(kNever)))); }

}  // namespace

Time capacity_bound(const Plant& plant, const Budget& budget) {
    const Objective& objective = plant.objective;
    const Goal goal = Goal::below(objective.ceiling, objective);
    const Demands demands(plant, budget);
    Capacity capacity(demands, kSlicesOfPlan);
    std::vector<int> jobs = order_as_given(plant.n);
    std::sort(jobs.begin(), jobs.end(), [&](int a, int b) { return plant.release[a] > plant.release[b]; });
    Time bound = 0;
    do {
        capacity.focus(jobs);
        const Bounds found = capacity.bounds(plant.start.data(), goal);
        bound = std::max(bound, found.within(goal) ? found.value(goal) : objective.ceiling);
        jobs.resize(std::size_t(double(jobs.size()) * kShareOfLater));
    } while (!jobs.empty() && plant.release[jobs[0]] > 0 && !plant.counts_setups && !budget.expired());
    return bound;
}

Capacity::Capacity(const Demands& demands, int slices)
    : demands_(demands), plant_(demands.plant), slices_(slices), finish_(plant_.n), seen_(plant_.families) {
    for (const Pool& pool : demands.pools) shares_.push_back({&pool});
}

void Capacity::focus(const std::vector<int>& jobs) {
    jobs_ = jobs;
    for (Share& share : shares_) {
        const Pool& pool = *share.pool;
        share.jobs.clear();
        share.load = 0;
        share.tail = kNever;
        ++pass_;
        for (int job : jobs) {
            if (pool.load[job] < 0) continue;
            share.jobs.push_back(job);
            share.load += pool.load[job] + (first_of_family(job) ? pool.family_load[plant_.family[job]] : 0);
            share.tail = std::min(share.tail, pool.tail[job]);
        }
    }
}

void Capacity::keep_busiest(std::size_t count, const Time* state) {
    each_alone(state);
    for (std::size_t kept = 0; kept < std::min(count, shares_.size()); ++kept)
        std::iter_swap(shares_.begin() + kept,
                       std::max_element(shares_.begin() + kept, shares_.end(),
                                        [&](auto& a, auto& b) { return finish_of(a) < finish_of(b); }));
    if (shares_.size() > count) shares_.erase(shares_.begin() + count, shares_.end());
}

Bounds Capacity::bounds(const Time* state, const Goal& goal) {
    Bounds found = each_alone(state);
    if (!found.within(goal)) return found;
    if (plant_.counts_setups) found.cost += least_setups(state);
    for (const Share& share : shares_) found.makespan = std::max(found.makespan, finish_of(share));
    const Time alone = found.cost;
    for (const Share& share : shares_)
        if (!plant_.objective.due.empty() && found.within(goal))
            found.cost = std::max(found.cost, cost_with(share, alone));
    return found;
}

Bounds Capacity::each_alone(const Time* state) {
    const Objective& objective = plant_.objective;
    Bounds found{state[plant_.at.makespan], state[plant_.at.cost]};
    opening_.assign(plant_.m, kNever);
    family_opening_.assign(plant_.m, kNever);
    for (int job : jobs_) {
        Time finish = kNever;
        for (const plant::Choices& line : plant_.choices(job))
            finish = std::min(finish, earliest_finish(state, job, line));
        finish_[job] = finish;
        found.makespan = std::max(found.makespan, finish);
        found.cost = objective.combine(found.cost, objective.charge(job, std::min(finish, objective.latest)));
    }
    return found;
}

// As if the job could take the best of each machine of a stage, and never had to be put off.
Time Capacity::earliest_finish(const Time* state, int job, const plant::Choices& line) {
    const int family = plant_.family[job];
    Time arrival = plant_.release[job], finish = 0;
    for (const std::vector<int>& machines : line) {
        Time least_arrival = kNever, least_end = kNever;
        for (int k : machines) {
            const Time setup = demands_.way_between(int(state[plant_.at.families + k]), family, k);
            if (setup == kNever) continue;
            const Calendar* calendar = calendar_of(plant_, k);
            const Time length = plant_.time(job, k);
            Time start = std::max(
                arrival, calendar ? calendar->work(state[k], setup, false).second : state[k] + setup);
            Time end = start + length;
            if (calendar) std::tie(start, end) = calendar->work(start, length, calendar->unbroken);
            end = std::max(end, finish);
            const plant::Link& link = plant_.link(job, k);
            least_arrival = std::min(least_arrival, link.together ? start : end + link.transport);
            least_end = std::min(least_end, end);

            const Changeover& own = demands_.changeover(family, k);
            const Time worked = working_time(calendar, start);
            opening_[k] = std::min(opening_[k], worked - own.least);
            family_opening_[k] = std::min(family_opening_[k], worked - own.entry);
        }
        work += kVisitWork * double(machines.size());
        if (least_end == kNever) return kNever;
        arrival = least_arrival;
        finish = least_end;
    }
    return finish;
}

Time Capacity::finish_of(const Share& share) const {
    return share.jobs.empty() ? 0 : time_for(*share.pool, family_opening_, share.load) + share.tail;
}

double Capacity::load_by(const Pool& pool, const std::vector<Time>& opening, Time time) const {
    double load = 0;
    Time worked = 0;
    for (std::size_t at = 0; at < pool.machines.size(); ++at) {
        const int k = pool.machines[at];
        if (at == 0 || !pool.same_hours) worked = working_time(calendar_of(plant_, k), time);
        load += pool.speed[at] * double(std::max<Time>(0, worked - opening[k]));
    }
    return load;
}

Time Capacity::time_for(const Pool& pool, const std::vector<Time>& opening, double load) const {
    Time first = kNever;
    for (int k : pool.machines) first = std::min(first, opening[k]);
    if (first == kNever) return kNever;
    // The level to which the load fills the machines. One that opens above the level takes none of it.
    double level = HUGE_VAL;
    for (;;) {
        double below = load, speed = 0;
        for (std::size_t at = 0; at < pool.machines.size(); ++at) {
            const Time opens = opening[pool.machines[at]];
            if (opens == kNever || double(opens - first) > level) continue;
            below += pool.speed[at] * double(opens - first) * kShrunk;
            speed += pool.speed[at];
        }
        if (below / speed >= level) break;
        level = below / speed;
    }
    const Time worked = std::clamp<Time>(first + rounded_up(level), 0, kNever);
    if (pool.same_hours) return std::min(kNever, wall_time(calendar_of(plant_, pool.machines[0]), worked));
    Time too_early = worked - 1, enough = std::min(plant_.objective.latest + 1, kNever);
    while (enough - too_early > 1) {
        const Time middle = too_early + (enough - too_early) / 2;
        (load_by(pool, opening, middle) < load ? too_early : enough) = middle;
    }
    return enough;
}

// A job's least setup and its family's entry are paid for by all but the first job of each machine.
Time Capacity::least_setups(const Time* state) {
    Time total = 0;
    std::vector<Time> leasts, entries, refunds;
    for (const std::vector<int>& stage : demands_.stages) {
        leasts.clear();
        entries.assign(plant_.families, kNever);
        refunds.assign(stage.size(), 0);
        for (int job : jobs_) {
            Time least = kNever;
            for (int k : stage) {
                if (!demands_.visit(job, k).possible()) continue;
                const Changeover& own = demands_.changeover(plant_.family[job], k);
                least = std::min(least, own.least);
                entries[plant_.family[job]] = std::min(entries[plant_.family[job]], own.entry - own.least);
            }
            leasts.push_back(least);
        }
        // What a machine's first job saves at most against those figures.
        for (std::size_t place = 0; place < jobs_.size(); ++place)
            for (std::size_t at = 0; at < stage.size(); ++at) {
                const int job = jobs_[place], family = plant_.family[job], k = stage[at];
                if (!demands_.visit(job, k).possible()) continue;
                const Time paid = plant_.setup(int(state[plant_.at.families + k]), family, k);
                refunds[at] = std::max(refunds[at], leasts[place] + entries[family] - paid);
            }
        Time all = 0, dearest = 0;
        for (std::vector<Time>* figures : {&leasts, &entries}) {
            std::erase(*figures, kNever);
            std::sort(figures->begin(), figures->end());
            all = std::accumulate(figures->begin(), figures->end(), all);
            dearest = std::accumulate(figures->end() - std::min(figures->size(), stage.size()),
                                      figures->end(), dearest);
        }
        total += all - std::min(dearest, std::accumulate(refunds.begin(), refunds.end(), Time(0)));
    }
    work += kVisitWork * double(jobs_.size() * plant_.m);
    return total;
}

}  // namespace blockshop::subsets
