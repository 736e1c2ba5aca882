#include "subsets/demands.hpp"

#include <cmath>
#include <map>

namespace blockshop::subsets {
namespace {

using plant::Held;
using plant::kNoFamily;

// Beside a whole stage, the pools are the sets of its machines to which the most jobs are confined.
constexpr std::size_t kMostPartsOfStage = 8;
// Steps towards the speeds that balance a pool, and the share by which each is shorter than the last.
constexpr int kBalancingSteps = 60;
constexpr double kFirstSpeedStep = 0.3, kSpeedStepDecay = 0.92;

}  // namespace

Demands::Demands(const Plant& of, const Budget& budget) : plant(of), visits_(std::size_t(of.n) * of.m) {
    std::map<int, std::vector<int>> by_stage;
    for (int k = 0; k < plant.m; ++k) {
        by_stage[plant.stage[k]].push_back(k);
        int first = 0;
        while (!same_hours(calendar_of(plant, first), calendar_of(plant, k))) ++first;
        hours_.push_back(first);
    }
    for (int job = 0; job < plant.n; ++job)
        for (const plant::Choices& line : plant.choices(job)) find_visits(job, line);
    find_changeovers(budget);
    for (const auto& [stage, machines] : by_stage) {
        budget.check();
        stages.push_back(machines);
        add_pools(machines);
    }
}

// Backwards along a line. Each figure is the least over the machines of a stage, taken on its own.
void Demands::find_visits(int job, const plant::Choices& line) {
    struct Step {
        Time work, hold, tail;
        Time after_start, after_end;  // Up to the finish.
    };
    Step next{};
    for (int stage = int(line.size()) - 1; stage >= 0; --stage) {
        Step least{kHuge<Time>, kHuge<Time>, kHuge<Time>, kHuge<Time>, kHuge<Time>};
        for (int k : line[stage]) {
            const Time work = plant.time(job, k);
            Step step{work, work, 0, work, 0};
            if (stage + 1 < int(line.size())) {
                const plant::Link& link = plant.link(job, k);
                step.tail = step.after_end =
                    link.together ? next.after_end : link.transport + next.after_start;
                step.after_start = std::max(work + step.after_end, next.after_start);
                // The next step takes up this machine's open time only if it has the same hours.
                const bool counts = std::all_of(
                    line[stage + 1].begin(), line[stage + 1].end(),
                    [&](int then) { return !calendar_of(plant, k) || hours_[then] == hours_[k]; });
                const Time until_next = work + (calendar_of(plant, k) ? 0 : link.transport);
                if (counts && link.together) {
                    step.hold = std::max(work, next.hold);
                    step.tail = next.tail;
                } else if (counts && link.held == Held::until_departure) {
                    step.hold = until_next + next.hold;
                    step.tail = next.tail;
                } else if (counts && link.held == Held::until_end) {
                    step.hold = until_next + next.work;
                    step.tail = next.after_end;
                }
            }
            Visit& visit = visits_[std::size_t(job) * plant.m + k];
            visit = {std::min(visit.hold, step.hold), std::min(visit.tail, step.tail)};
            least = {std::min(least.work, work), std::min(least.hold, step.hold),
                     std::min(least.tail, step.tail), std::min(least.after_start, step.after_start),
                     std::min(least.after_end, step.after_end)};
        }
        next = least;
    }
}

void Demands::find_changeovers(const Budget& budget) {
    const int m = plant.m;
    changeovers_.resize(std::size_t(plant.families + 1) * m);
    std::vector<int> jobs(changeovers_.size());  // [family + 1][machine]: how many can run there
    std::fill_n(jobs.begin(), m, 1);
    std::vector<int> families = plant.family;
    std::sort(families.begin(), families.end());
    families.erase(std::unique(families.begin(), families.end()), families.end());
    auto at = [&](int family, int k) { return std::size_t(family + 1) * m + k; };
    for (int job = 0; job < plant.n; ++job)
        for (int k = 0; k < m; ++k) jobs[at(plant.family[job], k)] += visit(job, k).possible();

    auto note = [&](int from, int to) {
        for (int k = 0; k < m; ++k) {
            if (!jobs[at(from, k)] || !jobs[at(to, k)] || plant.forbids(from, to, k)) continue;
            Time &out_of = changeovers_[at(from, k)].out_of, &into = changeovers_[at(to, k)].into;
            out_of = std::min(out_of, plant.setup(from, to, k));
            if (from != kNoFamily) into = std::min(into, plant.setup(from, to, k));
        }
    };
    const bool all_free = !plant.setups && plant.forbidden.empty();
    for (int from : families) {
        budget.check();
        note(kNoFamily, from);
        if (all_free) {
            std::fill_n(&changeovers_[at(from, 0)], m, Changeover{0, 0, 0, 0});
            continue;
        }
        for (int to : families)
            if (to != from) note(from, to);
    }
    for (int family : families)
        for (int k = 0; k < m; ++k) {
            Changeover& own = changeovers_[at(family, k)];
            const bool repeats = jobs[at(family, k)] > 1 && !plant.forbids(family, family, k);
            own.least = std::min(own.into, repeats ? plant.setup(family, family, k) : kHuge<Time>);
            if (own.least == kHuge<Time>) own.least = 0;
            own.entry = own.into == kHuge<Time> ? own.least : own.into;
        }
}

void Demands::add_pools(const std::vector<int>& stage) {
    std::map<std::vector<int>, std::vector<int>> confined;  // The jobs, by the machines that they can use.
    for (int job = 0; job < plant.n; ++job) {
        std::vector<int> machines = stage;
        std::erase_if(machines, [&](int k) { return !visit(job, k).possible(); });
        if (!machines.empty()) confined[machines].push_back(job);
    }
    std::multimap<double, const std::vector<int>*> parts{{-HUGE_VAL, &stage}};
    for (const auto& [machines, jobs] : confined)
        if (machines != stage) parts.emplace(-double(jobs.size()) / double(machines.size()), &machines);
    while (parts.size() > kMostPartsOfStage + 1) parts.erase(std::prev(parts.end()));
    for (const auto& [rank, machines] : parts) {
        std::vector<int> jobs;
        for (const auto& [own, its_jobs] : confined)
            if (std::includes(machines->begin(), machines->end(), own.begin(), own.end()))
                jobs.insert(jobs.end(), its_jobs.begin(), its_jobs.end());
        if (!jobs.empty()) add_pool(*machines, jobs);
    }
}

void Demands::add_pool(const std::vector<int>& machines, const std::vector<int>& jobs) {
    Pool pool{.machines = machines,
              .speed = balanced_speeds(machines, jobs),
              .load = std::vector<double>(plant.n, -1),
              .tail = std::vector<Time>(plant.n, kHuge<Time>),
              .family_load = std::vector<double>(plant.families, HUGE_VAL)};
    for (int job : jobs) pool.load[job] = HUGE_VAL;
    for (std::size_t at = 0; at < machines.size(); ++at) {
        const int k = machines[at];
        const double speed = pool.speed[at] * kShrunk;
        pool.same_hours = pool.same_hours && hours_[k] == hours_[machines[0]];
        for (int job : jobs) {
            if (!visit(job, k).possible()) continue;
            const Changeover& own = changeover(plant.family[job], k);
            double& family_load = pool.family_load[plant.family[job]];
            family_load = std::min(family_load, speed * double(own.entry - own.least));
            pool.load[job] = std::min(pool.load[job], speed * time_taken(job, k));
            pool.tail[job] = std::min(pool.tail[job], visit(job, k).tail);
        }
    }
    pools.push_back(std::move(pool));
}

// Each job goes where its load is least. A machine that gets more than its share then counts as faster.
std::vector<double> Demands::balanced_speeds(const std::vector<int>& machines,
                                             const std::vector<int>& jobs) const {
    const std::size_t count = machines.size();
    std::vector<double> speed(count, 1), best = speed, open(count, 1), busy(count);
    if (count == 1) return best;
    // Each machine's share of open time, up to about when the jobs could be done.
    double work = 1;
    for (int job : jobs)
        for (int k : machines)
            work += visit(job, k).possible() ? time_taken(job, k) / double(count * count) : 0;
    for (std::size_t at = 0; at < count; ++at)
        open[at] =
            std::ceil(work) / double(wall_time(calendar_of(plant, machines[at]), Time(std::ceil(work))));

    double highest = 0, length = kFirstSpeedStep;
    for (int step = 0; step < kBalancingSteps; ++step, length *= kSpeedStepDecay) {
        std::fill(busy.begin(), busy.end(), 0);
        double load = 0, capacity = 0;
        for (int job : jobs) {
            std::pair<double, std::size_t> least{HUGE_VAL, 0};
            for (std::size_t at = 0; at < count; ++at)
                if (visit(job, machines[at]).possible())
                    least = std::min(least, {speed[at] * time_taken(job, machines[at]), at});
            load += least.first;
            busy[least.second] += least.first / speed[least.second] / open[least.second];
        }
        if (load == 0) break;
        for (std::size_t at = 0; at < count; ++at) capacity += speed[at] * open[at];
        const double span = load / capacity;
        if (span > highest) {
            highest = span;
            best = speed;
        }
        for (std::size_t at = 0; at < count; ++at)
            speed[at] *= 1 + length * std::min(1.0, busy[at] / span - 1);
    }
    return best;
}

}  // namespace blockshop::subsets
