#include "plant/sections.hpp"

#include <set>

#include "plant/placer.hpp"

namespace blockshop::plant {

Sections::Sections(const Plant& plant) : of_machine_(plant.m, -1) {
    std::set<const std::vector<Choices>*> patterns;
    for (int job = 0; job < plant.n; ++job) patterns.insert(&plant.choices(job));
    // Each machine bears the lowest number among those that it is connected to.
    std::vector<int> group = order_as_given(plant.m);
    std::vector<bool> used(plant.m), ends_route(plant.m);
    for (const std::vector<Choices>* lines : patterns) {
        for (const Choices& line : *lines) {
            for (int k : line.back()) ends_route[k] = true;
            for (const std::vector<int>& machines : line) {
                for (int k : machines) {
                    used[k] = true;
                    const int one = group[k], other = group[line[0][0]];
                    if (one != other)
                        std::replace(group.begin(), group.end(), std::max(one, other), std::min(one, other));
                }
            }
        }
    }
    for (int k = 0; k < plant.m; ++k) {
        if (!used[k]) continue;
        if (group[k] == k) emplace_back();
        of_machine_[k] = group[k] == k ? int(size()) - 1 : of_machine_[group[k]];
        Section& section = at(of_machine_[k]);
        section.machines.push_back(k);
        if (ends_route[k]) section.exits.push_back(k);
    }
    for (Section& section : *this) {
        std::vector<int>& machines = section.machines;
        std::stable_sort(machines.begin(), machines.end(),
                         [&](int a, int b) { return plant.stage[a] < plant.stage[b]; });
        section.entries = machines;
        for (int k : machines) section.entries.push_back(plant.at.families + k);
        for (int k : machines)
            for (int place = plant.at.places[k]; place < plant.at.places[k + 1]; ++place)
                section.entries.push_back(place);
    }
}

std::vector<Order> Sections::split(const Plan& plan) const {
    std::vector<Order> orders(size());
    for (int job : plan.order) orders[of_machine(plan.routes[job][0])].push_back(job);
    return orders;
}

Order merged(const Plant& plant, const std::vector<Order>& orders, const std::vector<Route>& routes) {
    Placer placer(plant);
    State state = plant.start;
    std::vector<Time> begins(plant.n);
    Order all;
    for (const Order& order : orders) {
        Time latest = 0;
        for (int job : order) {
            placer.place(state.data(), job, routes[job]);
            latest = std::max(latest, placer.steps()[0].start);
            begins[job] = job < plant.pinned ? job - plant.pinned : latest;
            all.push_back(job);
        }
    }
    std::stable_sort(all.begin(), all.end(), [&](int a, int b) { return begins[a] < begins[b]; });
    return all;
}

}  // namespace blockshop::plant
