#include "paper/heuristics.hpp"

namespace blockshop::paper {
namespace {

// For each family and stage, the least changeover into it from another job. Empty if there is no time for it.
std::vector<Time> least_changeovers(const Line& line, const Budget& budget) {
    if (!line.setups || line.n == 1) return {};
    std::vector<int> members(line.families, 0);
    for (int family : line.family) ++members[family];
    std::vector<Time> least(std::size_t(line.families) * line.m, kHuge<Time>);
    for (int from = 0; from < line.families; ++from) {
        if (budget.expired()) return {};
        for (int to = 0; to < line.families; ++to) {
            if (members[from] <= (from == to)) continue;
            Time* into = &least[std::size_t(to) * line.m];
            for (int k = 0; k < line.m; ++k) into[k] = std::min(into[k], line.changeover(from, to, k));
        }
    }
    return least;
}

}  // namespace

Time load_bound(const Line& line, const Budget& budget) {
    const int m = line.m;
    const std::vector<Time> changeovers = least_changeovers(line, budget), empty(m, 0);
    std::vector<Time> load(m, 0), before(m, kHuge<Time>), after(m, kHuge<Time>), left(m);
    Time bound = 0;
    for (int job = 0; job < line.n; ++job) {
        line.advance(kNoJob, empty.data(), job, left.data());
        Time rest = 0;
        for (int k = m - 1; k >= 0; --k) {
            const Time setup = changeovers.empty() ? 0 : changeovers[std::size_t(line.family[job]) * m + k];
            const Time work = line.work(job)[k];
            load[k] += setup + work;
            // The first job's share of the load is replaced by the time at which it really leaves.
            before[k] = std::min(before[k], left[k] - setup - work);
            after[k] = std::min(after[k], rest);
            rest += work;
        }
        bound = std::max(bound, line.release[job] + rest);
    }
    for (int k = 0; k < m; ++k) bound = std::max(bound, before[k] + load[k] + after[k]);
    return bound;
}

}  // namespace blockshop::paper
