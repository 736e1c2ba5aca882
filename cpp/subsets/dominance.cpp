#include "subsets/dominance.hpp"

#include <map>

namespace blockshop::subsets {
namespace {

using plant::kNoFamily;

// A product of doubles, times this, is below the true one.
constexpr double kRoundedDown = 1 - 1e-9;

// The setups from a family to each class, with -1 for those that are forbidden.
std::vector<Time> changeovers(const Plant& plant, const JobSets& sets, int from, int machine) {
    std::vector<Time> row;
    for (int c = 0; c < sets.count(); ++c) {
        const int to = plant.family[sets.job(c)];
        if (plant.time(sets.job(c), machine) != plant::kCannotRun)
            row.push_back(plant.forbids(from, to, machine) ? -1 : plant.setup(from, to, machine));
    }
    return row;
}

bool identical(const Plant& plant, const JobSets& sets, int a, int b) {
    const Calendar *one = calendar_of(plant, a), *other = calendar_of(plant, b);
    if (plant.stage[a] != plant.stage[b] || plant.buffers[a] != plant.buffers[b]) return false;
    if (!same_hours(one, other) || (one && one->unbroken != other->unbroken)) return false;
    auto terms = [&](int job, int k) {
        const plant::Link& link = plant.link(job, k);
        return std::tuple(plant.time(job, k), link.transport, link.longest_wait, link.held, link.together);
    };
    for (int job = 0; job < plant.n; ++job)
        if (terms(job, a) != terms(job, b)) return false;
    for (int c = 0; c <= sets.count(); ++c) {
        const int from = c < sets.count() ? plant.family[sets.job(c)] : kNoFamily;
        if (changeovers(plant, sets, from, a) != changeovers(plant, sets, from, b)) return false;
    }
    return true;
}

// For each line, the machines that are in no other.
std::vector<std::vector<int>> own_machines(const Plant& plant) {
    std::vector<std::vector<int>> own(plant.lines.size() / plant.m);
    for (int k = 0; k < plant.m; ++k) {
        std::vector<int> lines;
        for (int line = 0; line < int(own.size()); ++line)
            if (plant.lines[std::size_t(line) * plant.m + k]) lines.push_back(line);
        if (lines.size() == 1) own[lines[0]].push_back(k);
    }
    for (std::vector<int>& machines : own) sort_by_stage(plant, machines);
    return own;
}

}  // namespace

bool interchangeable(const Plant& plant, const JobSets& sets, const std::vector<std::vector<Route>>& routes,
                     const std::vector<int>& one, const std::vector<int>& other) {
    if (one.size() != other.size()) return false;
    std::vector<int> image = order_as_given(plant.m);
    for (std::size_t at = 0; at < one.size(); ++at) {
        if (!identical(plant, sets, one[at], other[at])) return false;
        std::swap(image[one[at]], image[other[at]]);
    }
    for (const std::vector<Route>& allowed : routes)
        for (Route route : allowed) {
            for (int& machine : route) machine = image[machine];
            if (!std::binary_search(allowed.begin(), allowed.end(), route)) return false;
        }
    return true;
}

Dominance::Dominance(const Plant& plant, const JobSets& sets, const std::vector<std::vector<Route>>& routes)
    : plant_(plant), sets_(sets), users_(plant.m) {
    for (int c = 0; c < sets.count(); ++c)
        for (const Route& route : routes[c])
            for (int k : route) users_[k] |= Mask(1) << c;
    find_stand_ins();
    std::vector<std::vector<int>> machines;
    for (int k = 0; k < plant.m; ++k) machines.push_back({k});
    add_twins(routes, machines);
    add_twins(routes, own_machines(plant));
}

void Dominance::find_stand_ins() {
    stand_in_.assign(std::size_t(plant_.families + 1) * plant_.m, kNoFamily);
    for (int k = 0; k < plant_.m; ++k) {
        std::map<std::vector<Time>, int> known{{changeovers(plant_, sets_, kNoFamily, k), kNoFamily}};
        for (int c = 0; c < sets_.count(); ++c) {
            const int family = plant_.family[sets_.job(c)];
            stand_in_[std::size_t(family + 1) * plant_.m + k] =
                known.emplace(changeovers(plant_, sets_, family, k), family).first->second;
        }
    }
}

void Dominance::add_twins(const std::vector<std::vector<Route>>& routes,
                          const std::vector<std::vector<int>>& blocks) {
    std::vector<bool> taken(blocks.size());
    for (std::size_t first = 0; first < blocks.size(); ++first) {
        if (taken[first] || blocks[first].empty()) continue;
        std::vector<Columns> twins{columns_of(blocks[first])};
        for (std::size_t other = first + 1; other < blocks.size(); ++other) {
            if (taken[other] || !interchangeable(plant_, sets_, routes, blocks[first], blocks[other]))
                continue;
            taken[other] = true;
            twins.push_back(columns_of(blocks[other]));
        }
        if (twins.size() > 1) twins_.push_back(std::move(twins));
    }
}

// Families come first, so that twins are sorted by them.
Dominance::Columns Dominance::columns_of(const std::vector<int>& machines) const {
    const plant::Layout& at = plant_.at;
    Columns columns;
    for (int k : machines) columns.push_back(at.families + k);
    for (int k : machines) {
        columns.push_back(k);
        for (int place = at.places[k]; place < at.places[k + 1]; ++place) columns.push_back(place);
    }
    return columns;
}

void Dominance::foresee(Key rest, const Goal& goal, Future& future) const {
    const Objective& objective = plant_.objective;
    const Mask classes = sets_.present(rest);
    future.unused.clear();
    for (int k = 0; k < plant_.m; ++k)
        if (!(users_[k] & classes)) future.unused.push_back(k);
    future.reads_makespan = goal.by_makespan;
    // Without calendars, a lag delays each later job by no more than itself.
    future.lag_per_cost = 0;
    const bool time_is_free =
        !goal.by_makespan && goal.makespan >= objective.latest && plant_.calendars.empty();
    if (!time_is_free || objective.due.empty() || objective.counts_jobs || objective.greatest) return;
    Time weight = 0;
    for_each_class(classes, [&](int c) { weight += sets_.held(rest, c) * objective.weight[sets_.job(c)]; });
    future.lag_per_cost = kRoundedDown / double(std::max<Time>(1, weight));
}

Dominance::Rank Dominance::sign(const Time* state, const Future& future, Time* signature) const {
    const plant::Layout& at = plant_.at;
    const int m = plant_.m;
    Time* const families = signature + at.families;
    for (int k = 0; k < m; ++k) {
        signature[k] = state[k];
        families[k] = stand_in_[(state[at.families + k] + 1) * m + k];
        // No later job ends on the machine before it is free, so an earlier place in its buffer is no better.
        for (int place = at.places[k]; place < at.places[k + 1]; ++place)
            signature[place] = std::max(state[place], state[k]);
    }
    signature[at.makespan] = future.reads_makespan ? state[at.makespan] : 0;
    signature[at.cost] = signature[at.faults] = 0;
    for (int k : future.unused) {
        signature[k] = families[k] = 0;
        std::fill(signature + at.places[k], signature + at.places[k + 1], 0);
    }
    if (sets_.timeless) std::fill(signature, signature + at.cost, 0);

    auto before = [&](const Columns& one, const Columns& other) {
        for (std::size_t column = 0; column < one.size(); ++column)
            if (signature[one[column]] != signature[other[column]])
                return signature[one[column]] < signature[other[column]];
        return false;
    };
    for (const std::vector<Columns>& blocks : twins_)
        for (std::size_t next = 1; next < blocks.size(); ++next)
            for (std::size_t block = next; block > 0 && before(blocks[block], blocks[block - 1]); --block)
                for (std::size_t column = 0; column < blocks[block].size(); ++column)
                    std::swap(signature[blocks[block][column]], signature[blocks[block - 1][column]]);

    // Where the greatest charge is only a limit, all prefixes within it are alike.
    Rank rank{0, plant_.objective.greatest && future.reads_makespan ? 0 : state[at.cost], 0};
    for (int k = 0; k < m; ++k) rank.families = std::rotl(rank.families, 7) + std::uint64_t(families[k]);
    for (int column = 0; column < at.cost; ++column) rank.total += signature[column];
    return rank;
}

}  // namespace blockshop::subsets
