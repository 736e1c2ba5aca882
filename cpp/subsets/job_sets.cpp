#include "subsets/job_sets.hpp"

#include <map>

namespace blockshop::subsets {
namespace {

constexpr int kKeyBits = 62;
// The search tries every route of a job after every prefix, and goes one layer deeper for each job.
constexpr std::size_t kMostRoutes = 1024;
constexpr int kMostJobs = 1000;

// All that a plant knows of a job.
std::vector<Time> traits(const Plant& plant, int job, bool timeless) {
    std::vector<Time> found{job < plant.pinned ? job : -1, plant.family[job]};
    for (int k = 0; k < plant.m; ++k)
        found.push_back(timeless ? plant.time(job, k) == plant::kCannotRun : plant.time(job, k));
    if (timeless) return found;
    found.push_back(plant.release[job]);
    if (!plant.objective.due.empty())
        found.insert(found.end(), {plant.objective.due[job], plant.objective.weight[job]});
    return found;
}

}  // namespace

std::optional<JobSets> JobSets::find(const Plant& plant, bool timeless) {
    if (plant.n > kMostJobs) return {};
    JobSets sets;
    sets.timeless = timeless;
    std::map<std::vector<Time>, int> known;
    for (int job = 0; job < plant.n; ++job) {
        const auto [entry, added] = known.emplace(traits(plant, job, timeless), sets.count());
        if (added) sets.members.emplace_back();
        sets.members[entry->second].push_back(job);
        if (sets.count() > kKeyBits || (added && plant.routes(job, kMostRoutes).empty())) return {};
    }
    // A class is placed with the times of its first job, which must not add up to more than the real ones.
    auto size_of = [&](int job) {
        return std::accumulate(&plant.processing[std::size_t(job) * plant.m],
                               &plant.processing[std::size_t(job) * plant.m] + plant.m, Time(0));
    };
    for (std::vector<int>& jobs : sets.members)
        std::iter_swap(jobs.begin(), std::min_element(jobs.begin(), jobs.end(),
                                                      [&](int a, int b) { return size_of(a) < size_of(b); }));
    const auto larger = std::stable_partition(sets.members.begin(), sets.members.end(),
                                              [](const auto& jobs) { return jobs.size() == 1; });
    sets.singles_ = int(larger - sets.members.begin());
    sets.pinned_ = plant.pinned;
    sets.shift_ = {0};
    sets.stride = {1};
    for (int c = 0; c < sets.count(); ++c) {
        sets.shift_.push_back(sets.shift_[c] + std::bit_width(unsigned(sets.size(c))));
        if (sets.shift_.back() > kKeyBits) return {};
        sets.stride.push_back(sets.stride[c] * (sets.size(c) + 1));
        sets.borders_ |= sets.unit(c + 1);
    }
    sets.all = sets.whole(~Mask(0));
    return sets;
}

Key JobSets::key(std::size_t index) const {
    Key set = index & (unit(singles_) - 1);
    index >>= singles_;
    for (int c = singles_; c < count(); ++c) {
        set += index % (size(c) + 1) * unit(c);
        index /= size(c) + 1;
    }
    return set;
}

Key JobSets::whole(Mask classes) const {
    Key set = 0;
    for (int c = 0; c < count(); ++c) set += (classes >> c & 1) * size(c) * unit(c);
    return set;
}

void JobSets::list(Key set, std::vector<int>& jobs) const {
    jobs.clear();
    for_each_class(present(set), [&](int c) {
        jobs.insert(jobs.end(), members[c].begin(), members[c].begin() + held(set, c));
    });
}

plant::Plan JobSets::plan(const std::vector<Placed>& order) const {
    plant::Plan plan{order_as_given(pinned_), std::vector<Route>(order.size())};
    std::vector<int> used(count());
    for (const auto& [c, route] : order) {
        const int job = members[c][used[c]++];
        plan.routes[job] = route;
        if (job >= pinned_) plan.order.push_back(job);
    }
    return plan;
}

std::vector<std::vector<Route>> routes_of(const Plant& plant, const JobSets& sets, Mask classes) {
    std::vector<std::vector<Route>> routes(sets.count());
    for (int c = 0; c < sets.count(); ++c)
        if (classes >> c & 1) routes[c] = plant.routes(sets.job(c), kMostRoutes);
    return routes;
}

}  // namespace blockshop::subsets
