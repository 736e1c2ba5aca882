#include "bounds/load_bound.hpp"

#include <numeric>

namespace blockshop {
namespace {

// The least setup into each family: from any job at all, and from a job of another family.
struct Entries {
    std::vector<Time> any, foreign;  // [family][stage]

    // If the time runs out they stay 0, which is valid too.
    Entries(const Line& line, const std::vector<int>& jobs_in, const Budget& budget)
        : any(jobs_in.size() * line.m), foreign(any.size()) {
        if (!line.setups) return;
        const std::size_t families = line.families, machines = line.machines;
        std::vector<Time> least(families * machines, kHuge<Time>);
        for (std::size_t from = 0; from < families; ++from) {
            if (from % 64 == 63 && budget.expired()) return;
            const Time* row = line.setups + from * least.size();
            for (std::size_t to = 0; to < families && jobs_in[from]; ++to) {
                for (std::size_t at = to * machines; at < (to + 1) * machines && to != from; ++at)
                    least[at] = std::min(least[at], row[at]);
            }
        }
        for (int family = 0; family < line.families; ++family) {
            for (int k = 0; k < line.m; ++k) {
                if (line.machine[k] < 0) continue;
                const Time outside = least[family * machines + line.machine[k]];
                const Time inside = jobs_in[family] > 1 ? line.changeover(family, family, k) : kHuge<Time>;
                const std::size_t at = std::size_t(family) * line.m + k;
                any[at] = std::min(inside, outside) == kHuge<Time> ? 0 : std::min(inside, outside);
                foreign[at] = outside == kHuge<Time> ? any[at] : outside;
            }
        }
    }
};

}  // namespace

Time load_bound(const Line& line, const Budget& budget) {
    const int m = line.m;
    std::vector<int> jobs_in(
        1 + std::max(line.families, *std::max_element(line.family.begin(), line.family.end())));
    for (int family : line.family) ++jobs_in[family];
    const Entries entries(line, jobs_in, budget);

    // A stage starts its first job, does all its work and setups, and its last job runs on to the end.
    // One job of each family pays the foreign setup; in the first job's family, that job pays none of these.
    std::vector<Time> busy(m), start(m, kHuge<Time>), run_out(m, kHuge<Time>), left(m), zeros(m);
    for (std::size_t at = 0; at < entries.any.size(); ++at) {
        if (jobs_in[at / m]) busy[at % m] += entries.foreign[at] + (jobs_in[at / m] - 1) * entries.any[at];
    }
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
            start[k] = std::min(start[k], begins - entries.foreign[std::size_t(line.family[job]) * m + k]);
            run_out[k] = std::min(run_out[k], total - before - p[k]);
            arrival[k] = std::min(arrival[k], line.release[job] + before);
            work[k] += p[k];
            bound = std::max(bound, arrival[k] + work[k] + run_out[k]);
        }
    }
    for (int k = 0; k < m; ++k) bound = std::max(bound, start[k] + busy[k] + work[k] + run_out[k]);
    return bound;
}

}  // namespace blockshop
