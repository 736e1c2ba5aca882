#include "subsets/lines.hpp"

namespace blockshop::subsets {
namespace {

// The columns of a table, by machine, for some of the machines.
template <class T>
std::vector<T> only(std::span<const T> table, int m, const std::vector<int>& machines) {
    std::vector<T> kept;
    for (std::size_t row = 0; row < table.size(); row += m)
        for (int k : machines) kept.push_back(table[row + k]);
    return kept;
}

// The plant of one line, with the costs of its own jobs alone. It keeps all jobs, and so their classes. One
// that the line cannot make gets a time on its first machine, and is never placed.
plant::Description line_of(const Plant& whole, const JobSets& sets, const std::vector<int>& machines,
                           Mask classes, const std::vector<Time>& setups) {
    plant::Description line = whole;
    auto cut = [&]<class... T>(std::vector<T>&... tables) {
        ((tables = only<T>(tables, whole.m, machines)), ...);
    };
    cut(line.processing, line.stage, line.lines, line.buffers, line.forbidden, line.links, line.free,
        line.first, line.not_first, line.gone, line.calendars);
    line.m = int(machines.size());
    line.setups = setups.empty() ? nullptr : setups.data();
    line.least_makespan = line.objective.base = 0;
    for (int c = 0; c < sets.count(); ++c) {
        if (classes >> c & 1) continue;
        for (int job : sets.members[c]) {
            std::fill_n(&line.processing[std::size_t(job) * line.m], line.m, plant::kCannotRun);
            line.processing[std::size_t(job) * line.m] = 0;
        }
    }
    return line;
}

bool start_alike(const Plant& plant, const std::vector<int>& one, const std::vector<int>& other) {
    const auto places = [&](int k) { return plant.start.begin() + plant.at.places[k]; };
    return std::equal(one.begin(), one.end(), other.begin(), [&](int a, int b) {
        return plant.start[a] == plant.start[b] && std::equal(places(a), places(a + 1), places(b));
    });
}

}  // namespace

std::vector<std::vector<int>> LikeLines::machines_of(const Plant& plant, const JobSets& sets) {
    std::vector<int> line = order_as_given(plant.m);
    std::vector<bool> used(plant.m);
    for (const std::vector<Route>& routes : routes_of(plant, sets))
        for (const Route& route : routes)
            for (int k : route) {
                used[k] = true;
                std::replace(line.begin(), line.end(), int(line[k]), int(line[route[0]]));
            }
    std::vector<std::vector<int>> machines(plant.m);
    for (int k = 0; k < plant.m; ++k)
        if (used[k]) machines[line[k]].push_back(k);
    std::erase(machines, std::vector<int>());
    for (std::vector<int>& own : machines) sort_by_stage(plant, own);
    return machines;
}

std::vector<std::unique_ptr<LikeLines>> LikeLines::of(const Plant& plant, const JobSets& sets,
                                                      Budget& budget) {
    const std::vector<std::vector<Route>> routes = routes_of(plant, sets);
    std::vector<std::unique_ptr<LikeLines>> kinds;
    for (const std::vector<int>& machines : machines_of(plant, sets)) {
        const auto alike = std::find_if(kinds.begin(), kinds.end(), [&](const auto& kind) {
            return interchangeable(plant, sets, routes, kind->copies[0], machines) &&
                   start_alike(plant, kind->copies[0], machines);
        });
        if (alike != kinds.end()) {
            (*alike)->copies.push_back(machines);
            continue;
        }
        Mask classes = 0;
        for (int c = 0; c < sets.count(); ++c)
            for (const Route& route : routes[c])
                classes |= Mask(std::count(machines.begin(), machines.end(), route[0])) << c;
        kinds.push_back(std::make_unique<LikeLines>(plant, sets, machines, classes, budget));
    }
    return kinds;
}

LikeLines::LikeLines(const Plant& whole, const JobSets& sets, const std::vector<int>& machines, Mask classes,
                     Budget& budget)
    : copies{machines},
      subsets(budget),
      sets_(sets),
      classes_(classes),
      budget_(budget),
      setups_(only<Time>(
          {whole.setups, whole.setups ? std::size_t(whole.families) * whole.families * whole.m : 0}, whole.m,
          machines)),
      plant_(line_of(whole, sets, machines, classes, setups_)),
      prefixes_(plant_, sets, classes, budget) {}

// For the makespan alone the tails bound every set at once. Otherwise one search solves them all.
void LikeLines::list_subsets(const Goal& goal, const std::vector<Time>& least_costs, Effort& effort) {
    subsets.clear();
    places_ = {};
    places_ = Buffer<std::uint32_t>(budget_, std::size_t(sets_.sets()));
    auto note = [&](Key jobs, Bounds least) {
        if (!least.within(goal)) return;
        if (subsets.size() % kSubsetsBetweenChecks == 0) budget_.check();
        subsets.push_back({jobs, least});
        places_[sets_.index(jobs)] = std::uint32_t(subsets.size());
    };
    const bool has_costs = !plant_.objective.due.empty() || plant_.counts_setups;
    if (!has_costs && prefixes_.tables().tails_wanted(goal)) {
        prefixes_.build_tails(goal, effort);
        prefixes_.tables().lengths->for_each_set([&](Key jobs, Time makespan) { note(jobs, {makespan, 0}); });
    } else {
        // A makespan that is being minimised must count in dominance, since its limit will fall.
        const Goal listed{goal.makespan, goal.cost, plant_.objective.by_makespan};
        prefixes_.each_set(sets_.whole(classes_), listed, least_costs, effort, note);
    }
}

bool LikeLines::settle(Subset& subset, const Goal& goal, Effort& effort) {
    if (const auto known = settled_.find(subset.jobs); known != settled_.end()) {
        if (known->second.figures.within(goal)) return true;
        settled_.erase(known);
    }
    Prefixes::Outcome outcome = prefixes_.search(subset.jobs, goal, Prefixes::kAnyWidth, effort);
    (goal.by_makespan ? subset.least.makespan : subset.least.cost) =
        std::min(outcome.bound, goal.limit() + 1);
    if (outcome.order.empty()) return false;
    settled_.emplace(subset.jobs, std::move(outcome));
    return true;
}

std::vector<Placed> LikeLines::order_of(const Subset& subset, int line) const {
    std::vector<Placed> order = settled_.at(subset.jobs).order;
    for (Placed& placed : order)
        for (int& machine : placed.route) machine = copies[line][machine];
    return order;
}

}  // namespace blockshop::subsets
