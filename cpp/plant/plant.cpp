#include "plant/plant.hpp"

#include <map>
#include <set>

#include "plant/placer.hpp"

namespace blockshop::plant {

Plant::Plant(Description description) : Description(std::move(description)) {
    auto any = [](const auto& values) { return std::any_of(values.begin(), values.end(), std::identity()); };
    if (!any(calendars)) calendars.clear();
    has_faults = any(forbidden) || any(not_first);
    gone.resize(m);
    for (const Link& link : links) {
        has_together |= link.together;
        if (link.longest_wait == kAnyWait) continue;
        has_waits = true;
        if (link.transport > link.longest_wait) throw std::invalid_argument("a transport outlasts its wait");
    }
    find_choices();
    lay_out_states();
    find_queues();
}

void Plant::find_choices() {
    std::map<std::vector<bool>, int> known;
    for (int job = 0; job < n; ++job) {
        std::vector<bool> runs(m);
        for (int k = 0; k < m; ++k) runs[k] = time(job, k) != kCannotRun;
        const auto [entry, added] = known.emplace(runs, int(known.size()));
        pattern_.push_back(entry->second);
        if (!added) continue;

        std::map<int, std::vector<int>> by_stage;
        for (int k = 0; k < m; ++k)
            if (runs[k]) by_stage[stage[k]].push_back(k);
        std::vector<Choices>& found = choices_.emplace_back();
        for (std::size_t line = 0; line < lines.size(); line += m) {
            Choices on_line;
            for (const auto& in_stage : by_stage) {
                std::vector<int> machines = in_stage.second;
                std::erase_if(machines, [&](int k) { return !lines[line + k]; });
                if (!machines.empty()) on_line.push_back(std::move(machines));
            }
            const bool whole = !on_line.empty() && on_line.size() == by_stage.size();
            if (whole && std::find(found.begin(), found.end(), on_line) == found.end())
                found.push_back(on_line);
        }
        if (found.empty()) throw std::invalid_argument("a job has no route");
    }
}

void Plant::lay_out_states() {
    start = free;
    for (int k = 0; k < m; ++k) {
        if (buffers[k] >= n + int(gone[k].size()) && buffers[k] > 0) buffers[k] = kUnlimited;
        const int places = std::max(0, buffers[k]);
        std::vector<Time> times = gone[k];
        times.resize(times.size() + places, 0);
        std::sort(times.begin(), times.end());
        at.places.push_back(int(start.size()));
        start.insert(start.end(), times.end() - places, times.end());
    }
    at.places.push_back(int(start.size()));
    at.makespan = at.places.back();
    at.cost = at.makespan + 1;
    at.faults = at.cost + 1;
    at.families = at.faults + 1;
    at.width = at.families + m;
    start.insert(start.end(), {least_makespan, objective.base, 0});
    start.resize(at.width, kNoFamily);
    no_tails.assign(at.families, 0);
    no_tails.resize(at.width, kNoFamily);
}

// A buffer is a queue if all its jobs go on to one machine, and take equally long to get there.
void Plant::find_queues() {
    std::vector<std::set<std::pair<int, Time>>> exits(m);
    for (int job = 0; job < n; ++job)
        for (const Choices& line : choices(job))
            for (std::size_t step = 0; step + 1 < line.size(); ++step)
                for (int k : line[step])
                    if (buffers[k] > 0 && exits[k].size() < 2)
                        for (int next : line[step + 1]) exits[k].emplace(next, link(job, k).transport);
    queues.assign(m, false);
    mirrors = calendars.empty();
    for (int k = 0; k < m; ++k) {
        if (exits[k].empty()) continue;
        const auto [next, transport] = *exits[k].begin();
        const Time last_gone = start[at.places[k + 1] - 1];
        queues[k] = exits[k].size() == 1 && (last_gone == 0 || last_gone + transport <= free[next]);
        mirrors = mirrors && queues[k];
    }
}

bool Plant::allows(int job, std::span<const int> route) const {
    auto among = [](int machine, const std::vector<int>& machines) {
        return std::find(machines.begin(), machines.end(), machine) != machines.end();
    };
    return std::any_of(choices(job).begin(), choices(job).end(), [&](const Choices& line) {
        return std::equal(route.begin(), route.end(), line.begin(), line.end(), among);
    });
}

std::vector<Route> Plant::routes(int job, std::size_t most) const {
    std::vector<Route> all;
    for (const Choices& line : choices(job)) {
        std::vector<Route> begun(1);
        for (const std::vector<int>& machines : line) {
            if (all.size() + begun.size() * machines.size() > most) return {};
            std::vector<Route> longer;
            for (const Route& route : begun)
                for (int machine : machines) longer.emplace_back(route).push_back(machine);
            begun = std::move(longer);
        }
        all.insert(all.end(), begun.begin(), begun.end());
    }
    std::sort(all.begin(), all.end());
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
}

Score Plant::score(const Plan& plan) const {
    Placer placer(*this);
    State state = start;
    for (int job : plan.order) placer.place(state.data(), job, plan.routes[job]);
    return score(state.data());
}

std::vector<Time> Plant::finishes(const Plan& plan) const {
    Placer placer(*this);
    State state = start;
    std::vector<Time> finish;
    for (int job : plan.order) finish.push_back(placer.place(state.data(), job, plan.routes[job]));
    return finish;
}

Plan Plant::quickest_plan(const Order& order) const {
    Placer placer(*this);
    State state = start;
    Plan plan{order, std::vector<Route>(n)};
    for (int job : order) {
        plan.routes[job] = placer.quickest_route(state.data(), job);
        placer.place(state.data(), job, plan.routes[job]);
    }
    return plan;
}

void Incumbent::check(const Plant& plant, const Plan& plan) {
    check_permutation(plan.order, plant.n);
    for (int job = 0; job < plant.pinned; ++job)
        if (plan.order[job] != job) throw std::logic_error("an order moves a pinned job");
    for (int job = 0; job < plant.n; ++job)
        if (job >= int(plan.routes.size()) || !plant.allows(job, plan.routes[job]))
            throw std::logic_error("a job is on a route that it cannot take");
}

}  // namespace blockshop::plant
