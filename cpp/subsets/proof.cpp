#include "subsets/proof.hpp"

#include "subsets/splits.hpp"

namespace blockshop::subsets {

Proof::Proof(const JobSets& sets, plant::Incumbent& best, Budget& budget)
    : sets_(sets), best_(best), prefixes_(std::make_unique<Prefixes>(best.plant(), sets, ~Mask(0), budget)) {}

Proof::~Proof() = default;

Goal Proof::goal() const { return sets_.goal_below(best_.value(), best_.plant().objective); }

double Proof::tails_work() const {
    return prefixes_->tables().tails_wanted(goal()) * Tails::most_work(best_.plant(), sets_);
}

double Proof::tails_bytes() const {
    return prefixes_->tables().tails_wanted(goal()) * Tails::most_bytes(best_.plant(), sets_);
}

double Proof::build_tails() {
    Effort effort;
    prefixes_->build_tails(goal(), effort);
    return effort.work;
}

double Proof::work_per_prefix() const { return prefixes_->work_per_prefix(); }

double Proof::bytes_per_prefix() const { return prefixes_->bytes_per_prefix(); }

double Proof::search(std::size_t width, double most_work) {
    Effort effort{.most_work = most_work};
    const Time value = best_.value();
    const Goal sought = goal();
    Prefixes::Outcome outcome{};
    try {
        outcome = prefixes_->search(sets_.all, sought, std::clamp<std::size_t>(width, 1, Prefixes::kAnyWidth),
                                    effort);
    } catch (const Overrun&) {
    }
    best_.count(effort.steps);
    if (!outcome.order.empty()) best_.offer(sets_.plan(outcome.order));
    complete = outcome.bound >= (outcome.order.empty() ? value : outcome.figures.value(sought));
    best_.raise_bound(std::min(outcome.bound, value));
    return effort.work;
}

Proof::Reached Proof::reach(const Order& order, const std::vector<Route>& routes) const {
    const Plant& plant = best_.plant();
    plant::Placer placer(plant);
    State state = plant.start;
    Key rest = sets_.all;
    int last = sets_.count();
    for (int job : order) {
        if (!plant.allows(job, routes.at(job))) throw std::logic_error("a job cannot take its route");
        placer.place(state.data(), job, routes[job]);
        last = 0;
        while (!std::count(sets_.members[last].begin(), sets_.members[last].end(), job)) ++last;
        rest -= sets_.unit(last);
    }
    return {state, rest, last};
}

std::vector<std::pair<int, int>> Proof::dominating(const std::vector<Steps>& prefixes) const {
    const Plant& plant = best_.plant();
    const Dominance& dominance = prefixes_->dominance();
    Dominance::Future future;
    std::vector<std::tuple<Dominance::Rank, int, State>> kept;
    for (int at = 0; at < int(prefixes.size()); ++at) {
        const auto [state, rest, last] = reach(prefixes[at].first, prefixes[at].second);
        if (state[plant.at.faults] || !Bounds{state[plant.at.makespan], state[plant.at.cost]}.within(goal()))
            continue;
        dominance.foresee(rest, goal(), future);
        State signature(state.size() + kLanes<Time>);
        const Dominance::Rank rank = dominance.sign(state.data(), future, signature.data());
        kept.emplace_back(rank, at, signature);
    }
    std::vector<std::pair<int, int>> pairs;
    for (const auto& [rank, at, signature] : kept)
        for (const auto& [other_rank, other, other_signature] : kept)
            if (rank <= other_rank && dominance.covers(signature.data(), other_signature.data(),
                                                       Dominance::lag(rank, other_rank, future)))
                pairs.emplace_back(at, other);
    return pairs;
}

std::optional<Time> Proof::bound_after(const Order& order, const std::vector<Route>& routes) const {
    const auto [state, rest, last] = reach(order, routes);
    Outlook outlook(prefixes_->tables());
    outlook.focus(rest, goal());
    const auto prospect = outlook.of(state.data(), last);
    return prospect ? std::optional(prospect->value) : std::nullopt;
}

int LinesProof::count_lines(const Plant& plant, const JobSets& sets) {
    return int(LikeLines::machines_of(plant, sets).size());
}

LinesProof::LinesProof(const JobSets& sets, plant::Incumbent& best, Budget& budget)
    : best_(best), splits_(std::make_unique<Splits>(best.plant(), sets, best, budget)) {}

LinesProof::~LinesProof() = default;

double LinesProof::search(double most_work) {
    Effort effort{.most_work = most_work};
    try {
        splits_->prove(effort);
        complete = true;
    } catch (const Overrun&) {
    }
    best_.count(effort.steps);
    return effort.work;
}

}  // namespace blockshop::subsets
