#include "subsets/expander.hpp"

namespace blockshop::subsets {
namespace {

// So many steps or comparisons take about a millisecond.
constexpr std::uint64_t kBetweenChecks = 1 << 13;

}  // namespace

Expander::Expander(const Tables& tables, const Dominance& dominance, Budget& budget)
    : outlook(tables),
      tables_(tables),
      dominance_(dominance),
      budget_(budget),
      width_(tables.plant.at.width),
      placer_(tables.plant),
      children_(budget),
      rows_(budget) {}

// The parents of each class are in the order of their children's keys, so the lists are merged.
void Expander::expand(const Expansion& expansion, Key low, Key high, Arena<Time>& states, Brood& brood) {
    const JobSets& sets = tables_.sets;
    const Plant& plant = tables_.plant;
    auto rest_after = [&](std::uint32_t parent, int c) {
        return expansion.parents.prefixes[parent].rest - sets.unit(c);
    };
    struct Cursor {
        Key rest;
        int c;
        const std::uint32_t *parent, *end;
    } cursors[64];
    int count = 0;
    for (int c = 0; c < sets.count(); ++c) {
        const std::uint32_t* const begin = expansion.followed[c].data();
        const std::uint32_t* const end = begin + expansion.followed[c].size();
        const auto first = std::partition_point(begin, end, [&](auto at) { return rest_after(at, c) < low; });
        if (first != end) cursors[count++] = {rest_after(*first, c), c, first, end};
    }
    const std::span lists(cursors, count);
    for (;;) {
        Key rest = high;
        for (const Cursor& cursor : lists) rest = std::min(rest, cursor.rest);
        if (rest == high) break;
        dominance_.foresee(rest, expansion.goal, future_);
        children_.clear();
        const Time cost = most_cost(expansion, rest);
        for (Cursor& cursor : lists)
            while (cursor.rest == rest) {
                if (cursor.end - cursor.parent > 1)
                    prefetch(expansion.parents.prefixes[cursor.parent[1]].state, width_ * sizeof(Time));
                add_children(expansion, *cursor.parent++, cursor.c, cost, brood);
                cursor.rest = cursor.parent == cursor.end ? high : rest_after(*cursor.parent, cursor.c);
            }
        if (children_.empty()) continue;
        drop_dominated(brood);
        keep_promising(expansion, rest, states, brood);
    }
    const double step = (kStepWork + kMachineWork * plant.m) * (plant.calendars.empty() ? 1 : 2);
    brood.work += step * double(brood.steps) + outlook.take_work();
}

Time Expander::most_cost(const Expansion& expansion, Key rest) const {
    const JobSets& sets = tables_.sets;
    Time cost = expansion.goal.cost;
    if (expansion.costs_elsewhere)
        for_each_class(sets.present(rest),
                       [&](int c) { cost -= sets.held(rest, c) * (*expansion.costs_elsewhere)[c]; });
    return cost;
}

void Expander::add_children(const Expansion& expansion, std::uint32_t parent, int c, Time most_cost,
                            Brood& brood) {
    const Time* const before = expansion.parents.prefixes[parent].state;
    const std::vector<Route>& routes = tables_.routes[c];
    const int job = tables_.sets.job(c);
    for (std::size_t route = 0; route < routes.size(); ++route) {
        if (++brood.steps % kBetweenChecks == 0) budget_.check();
        const Time finish = placer_.try_out(before, job, routes[route]);
        if (placer_.faults() || finish > expansion.goal.makespan) continue;
        Child child{{}, std::uint32_t(children_.size()), {parent, std::uint16_t(c), std::uint16_t(route)}};
        if (const std::size_t size = (children_.size() + 1) * 2 * width_; rows_.size() < size)
            rows_.resize(2 * size);
        Time* const after = state(child);
        std::copy_n(before, width_, after);
        placer_.commit(after, job);
        if (after[tables_.plant.at.cost] > most_cost) continue;
        child.rank = dominance_.sign(after, future_, signature(child));
        children_.push_back(child);
    }
}

void Expander::drop_dominated(Brood& brood) {
    std::sort(children_.begin(), children_.end(), [](const Child& a, const Child& b) {
        return std::tie(a.rank, a.slot) < std::tie(b.rank, b.slot);
    });
    std::size_t kept = 0, first_alike = 0;
    std::uint64_t compared = 0, checked = 0;
    for (const Child child : children_) {
        if (kept && children_[kept - 1].rank.families != child.rank.families) first_alike = kept;
        const Time* const own = signature(child);
        bool dominated = false;
        for (std::size_t rival = kept; rival-- > first_alike && !dominated; ++compared) {
            const Time lag = Dominance::lag(children_[rival].rank, child.rank, future_);
            dominated = dominance_.covers(signature(children_[rival]), own, lag);
        }
        if (!dominated) children_[kept++] = child;
        if (compared / kBetweenChecks > std::exchange(checked, compared / kBetweenChecks)) budget_.check();
    }
    children_.resize(kept);
    brood.work += kComparisonWork * double(compared) * tables_.plant.at.cost;
}

void Expander::keep_promising(const Expansion& expansion, Key rest, Arena<Time>& states, Brood& brood) {
    const JobSets& sets = tables_.sets;
    const bool bounded = !expansion.costs_elsewhere;
    if (bounded) outlook.focus(rest, expansion.goal);
    const Outlook::Prospect unbounded{0, sets.present(rest)};
    std::uint64_t judged = 0;
    for (const Child& child : children_) {
        if (++judged % (kBetweenChecks / 16) == 0) budget_.check();
        const auto prospect = bounded ? outlook.of(state(child), child.origin.job_class) : unbounded;
        if (!prospect) continue;
        const Promise promise{prospect->value, child.rank.total};
        if (promise < expansion.cutoff) {
            brood.prefixes.push_back(
                {rest, prospect->next, promise, child.origin, states.copy(state(child), width_)});
        } else {
            brood.least_dropped = std::min(brood.least_dropped, prospect->value);
        }
    }
}

}  // namespace blockshop::subsets
