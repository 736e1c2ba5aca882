#include "subsets/splits.hpp"

#include <cmath>

namespace blockshop::subsets {
namespace {

constexpr double kMostFailures = 1 << 19;
constexpr unsigned kVisitsBetweenChecks = 64;

bool costs_add_up(const Plant& plant) {
    return plant.counts_setups || (!plant.objective.due.empty() && !plant.objective.greatest);
}

// What a job of each class is charged if it goes first; or 0 where charges do not add up.
std::vector<Time> least_charges(const Plant& plant, const JobSets& sets, const Budget& budget) {
    const Objective& objective = plant.objective;
    std::vector<Time> charges(sets.count());
    if (objective.due.empty() || objective.greatest) return charges;
    const Demands demands(plant, budget);
    Capacity capacity(demands, 1);
    for (int c = 0; c < sets.count(); ++c) {
        capacity.focus({sets.job(c)});
        charges[c] = capacity.bounds(plant.start.data(), Goal::below(objective.ceiling, objective)).cost -
                     objective.base;
    }
    return charges;
}

}  // namespace

Splits::Splits(const Plant& plant, const JobSets& sets, plant::Incumbent& best, Budget& budget)
    : plant_(plant),
      sets_(sets),
      best_(best),
      budget_(budget),
      additive_(costs_add_up(plant)),
      kinds_(LikeLines::of(plant, sets, budget)),
      least_costs_(least_charges(plant, sets, budget)),
      strides_{1},
      prices_(plant, sets, kinds_, additive_, budget),
      failures_(budget, std::bit_ceil(std::size_t(std::min(kMostFailures, 4 * sets.sets())))) {
    for (const auto& kind : kinds_) {
        strides_.push_back(strides_.back() * (kind->copies.size() + 1));
        lines_ += int(kind->copies.size());
    }
}

// Where costs add up, each line should cost as little as it can in the time that is allowed.
Goal Splits::line_goal(Time value) const {
    Goal goal = sets_.goal_below(value, plant_.objective);
    const bool reachable = Bounds{plant_.least_makespan, plant_.objective.base}.within(goal);
    if (additive_) goal = {goal.makespan, goal.cost - plant_.objective.base, false};
    return reachable ? goal : Goal{-1, -1, goal.by_makespan};
}

void Splits::prove(Effort& effort) {
    // A subset's cost in less time says nothing of its cost in more, so there the limit may only fall.
    const bool may_leap = !(additive_ && plant_.objective.by_makespan);
    while (!best_.proved()) {
        const Time value = best_.value();
        const Goal loosest = line_goal(value);
        if (loosest.makespan < 0) return best_.raise_bound(value);
        for (; listed_ < kinds_.size(); ++listed_)
            kinds_[listed_]->list_subsets(loosest, least_costs_, effort);
        narrow_lists(loosest, effort);
        if (best_.proved()) return;
        const Time target = value - std::min(leap_, (value - best_.bound()) / 2);
        if (!find_split(target, effort)) {
            best_.raise_bound(target);
            leap_ = 0;
            continue;
        }
        offer_split();
        if (best_.value() >= target) {
            if (sets_.timeless) return;
            throw std::logic_error("a split misses its target");
        }
        // Each better plan costs a pass over the lists, so from a poor plan the targets fall ever faster.
        if (may_leap) leap_ = leap_ + value - best_.value();
    }
}

bool Splits::find_split(Time target, Effort& effort) {
    goal_ = line_goal(target);
    if (lines_ > 2) prices_.improve(goal_, effort);
    const Rest all = whole(goal_);
    if (goal_.makespan < 0 || ruled_out(all)) return false;
    shelve(all, effort);
    split_.clear();
    try {
        return complete(all, effort);
    } catch (const Overrun&) {
        if (lines_ > 2) raise_bound();
        throw;
    }
}

// Of two lines, one takes just what the other leaves. That says more than prices would.
Bounds Splits::with_partner(std::size_t kind, const Subset& subset) const {
    if (subset.jobs == sets_.all) return subset.least;
    const Subset* partner = kinds_[kinds_.size() - 1 - kind]->find(sets_.all - subset.jobs);
    if (!partner) return {kHuge<Time> + 1, kHuge<Time>};
    const Bounds &own = subset.least, &other = partner->least;
    return {std::max(own.makespan, other.makespan),
            additive_ ? own.cost + other.cost : std::max(own.cost, other.cost)};
}

void Splits::narrow_lists(const Goal& goal, Effort& effort) {
    const Objective& objective = plant_.objective;
    Time lowest = best_.value();
    for (std::size_t kind = 0; kind < kinds_.size(); ++kind) {
        effort.work += kLookUpWork * double(kinds_[kind]->subsets.size());
        kinds_[kind]->drop_if([&](const Subset& subset) {
            const Bounds least = lines_ == 2 ? with_partner(kind, subset) : subset.least;
            if (!least.within(goal)) return true;
            lowest = std::min(
                lowest, objective.by_makespan ? least.makespan : least.cost + additive_ * objective.base);
            return false;
        });
    }
    best_.raise_bound(lowest);
}

Splits::Rest Splits::whole(const Goal& goal) {
    Rest all{sets_.all, strides_.back() - 1, lines_, additive_ ? goal.cost : 0, prices_.of(sets_.all)};
    floors_.clear();
    for (int kind = 0; kind < int(kinds_.size()); ++kind) {
        floors_.push_back(prices_.floor(kind, goal));

        all.needed += lines_left(all, kind) * floors_.back();
    }
    tolerance_ = lines_ > 2 ? prices_.tolerance(goal) : HUGE_VAL;
    return all;
}

// The highest value that the present prices rule out.
void Splits::raise_bound() {
    Time proved = best_.bound(), open = best_.value();
    while (open - proved > 1 && !budget_.expired()) {
        const Time middle = proved + (open - proved) / 2;
        (ruled_out(whole(line_goal(middle))) ? proved : open) = middle;
    }
    best_.raise_bound(proved);
}

void Splits::shelve(const Rest& all, Effort& effort) {
    by_price_ = order_as_given(sets_.count());
    std::sort(by_price_.begin(), by_price_.end(), [&](int a, int b) {
        return std::pair(prices_.of_class(b), a) < std::pair(prices_.of_class(a), b);
    });
    shelves_.assign(kinds_.size() * sets_.count(), Shelf(budget_));
    const double slack = double(all.allowed) + tolerance_ - all.needed;
    PaidVector<std::pair<double, Key>> ranked(budget_);
    for (std::size_t kind = 0; kind < kinds_.size(); ++kind) {
        ranked.clear();
        for (const Subset& subset : kinds_[kind]->subsets) {
            if (!subset.least.within(goal_)) continue;
            if (lines_ == 2) {
                const Bounds both = with_partner(kind, subset);
                if (both.within(goal_) && dearest(subset.jobs) == by_price_[0])
                    ranked.emplace_back(double(both.value(goal_)), subset.jobs);
            } else if (const double excess = prices_.cost_less_price(subset) - floors_[kind];
                       excess <= slack) {
                ranked.emplace_back(excess, subset.jobs);
            }
        }
        budget_.check();
        std::sort(ranked.begin(), ranked.end());
        for (const auto& [excess, jobs] : ranked) {
            Shelf& shelf = shelves_[kind * sets_.count() + dearest(jobs)];
            shelf.jobs.push_back(jobs);
            shelf.excess.push_back(excess);
        }
        effort.work += kShelvingWork * double(ranked.size());
    }
}

int Splits::dearest(Key jobs) const {
    const Mask classes = sets_.present(jobs);
    return *std::find_if(by_price_.begin(), by_price_.end(), [&](int c) { return classes >> c & 1; });
}

// If the rest can be split, its subsets are added to `split_`.
bool Splits::complete(const Rest& rest, Effort& effort) {
    if (ruled_out(rest)) return false;
    if (rest.jobs == 0) return true;
    if (rest.count == 1) {
        int kind = 0;
        while (!lines_left(rest, kind)) ++kind;
        return take(rest, kind, rest.jobs, effort);
    }
    const std::uint64_t hash = (rest.jobs * 0x9e3779b97f4a7c15 + rest.lines) * 0xbf58476d1ce4e5b9;
    Failure& failure = failures_[hash >> 32 & (failures_.size() - 1)];
    const Bounds asked{goal_.makespan, additive_ ? rest.allowed : goal_.cost};
    if (failure.jobs == rest.jobs && failure.lines == rest.lines && asked.within(failure.goal)) return false;
    if (++visits_ % kVisitsBetweenChecks == 0) budget_.check();

    const double slack = double(rest.allowed) + tolerance_ - rest.needed;
    const int c = dearest(rest.jobs);
    for (int kind = 0; kind < int(kinds_.size()); ++kind) {
        if (!lines_left(rest, kind)) continue;
        const Shelf& shelf = shelves_[kind * sets_.count() + c];
        const std::size_t count =
            std::upper_bound(shelf.excess.begin(), shelf.excess.end(), slack) - shelf.excess.begin();
        effort.spend(kShelfWork + kPassingWork * double(count));
        for (Key jobs : std::span(shelf.jobs.data(), count))
            if (sets_.contains(rest.jobs, jobs) && take(rest, kind, jobs, effort)) return true;
    }
    failure = {rest.jobs, rest.lines, {asked.makespan, asked.cost, false}};
    return false;
}

bool Splits::take(const Rest& rest, int kind, Key jobs, Effort& effort) {
    effort.work += kLookUpWork;
    Subset* const subset = kinds_[kind]->find(jobs);
    if (!subset) return false;
    const std::size_t taken = split_.size();
    auto cost = [&] { return additive_ ? subset->least.cost : 0; };
    // Solving the subset may raise its cost, and then the others must do with less.
    while (subset->least.within(goal_) && cost() <= rest.allowed) {
        const Time expected = cost();
        const Rest others{rest.jobs - jobs, rest.lines - strides_[kind], rest.count - 1,
                          rest.allowed - expected, rest.needed - prices_.of(jobs) - floors_[kind]};
        if (!complete(others, effort)) break;
        const bool possible = kinds_[kind]->settle(*subset, goal_, effort);
        if (possible && cost() == expected) {
            split_.emplace_back(kind, subset);
            return true;
        }
        split_.resize(taken);
    }
    return false;
}

void Splits::offer_split() {
    std::vector<Placed> order;
    std::vector<int> used(kinds_.size());
    for (const auto& [kind, subset] : split_)
        for (Placed& placed : kinds_[kind]->order_of(*subset, used[kind]++))
            order.push_back(std::move(placed));
    best_.offer(sets_.plan(order));
}

}  // namespace blockshop::subsets
