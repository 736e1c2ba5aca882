#include "bounds/load_bound.hpp"

#include <numeric>

#include "bounds/entries.hpp"

namespace blockshop {

Time load_bound(const Line& line, const Budget& budget) {
    const int m = line.m;
    const Entries entries(line, budget);

    // A stage starts its first job, does all its work and setups, and its last job runs on to the end.
    // One job of each family pays the foreign setup; in the first job's family, that job pays none of these.
    std::vector<Time> start(m, kHuge<Time>), run_out(m, kHuge<Time>), left(m), zeros(m);
    // Jobs released at some time or later also pass each stage after that time, so they go latest first.
    Order jobs(line.n);
    std::iota(jobs.begin(), jobs.end(), 0);
    std::sort(jobs.begin(), jobs.end(), [&](int a, int b) { return line.release[a] > line.release[b]; });
    std::vector<Time> work(m), arrival(m, kHuge<Time>);
    Time bound = 0;
    for (int job : jobs) {
        const Time* p = line.work(job);
        const Time total = std::accumulate(p, p + m, Time(0));
        bound = std::max(bound, line.release[job] + total);
        line.advance(kNoJob, zeros.data(), job, left.data());
        Time before = 0;
        for (int k = 0; k < m; before += p[k++]) {
            const Time begins = std::max(k ? left[k - 1] : line.release[job], line.setup(kNoJob, job, k));
            start[k] = std::min(start[k], begins - entries.foreign(line.family[job], k));
            run_out[k] = std::min(run_out[k], total - before - p[k]);
            arrival[k] = std::min(arrival[k], line.release[job] + before);
            work[k] += p[k];
            bound = std::max(bound, arrival[k] + work[k] + run_out[k]);
        }
    }
    for (int k = 0; k < m; ++k) bound = std::max(bound, start[k] + entries.load(k) + run_out[k]);
    return bound;
}

}  // namespace blockshop
