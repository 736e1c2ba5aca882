#include "bounds/entries.hpp"

#include <numeric>

namespace blockshop {

Entries::Entries(const Line& line, const Budget& budget)
    : m_(line.m),
      jobs_in_(std::max(line.families, 1 + *std::max_element(line.family.begin(), line.family.end()))),
      any_(jobs_in_.size() * m_),
      foreign_(any_.size()),
      load_(m_) {
    for (int family : line.family) ++jobs_in_[family];
    if (line.setups) find_least(line, budget);
    std::vector<bool> entered(families());
    for (int job = 0; job < line.n; ++job) {
        const int family = line.family[job];
        for (int k = 0; k < m_; ++k)
            load_[k] += line.work(job)[k] + (entered[family] ? any(family, k) : foreign(family, k));
        entered[family] = true;
    }
}

void Entries::find_least(const Line& line, const Budget& budget) {
    const std::size_t families = line.families, machines = line.machines;
    std::vector<Time> least(families * machines, kHuge<Time>);
    for (std::size_t from = 0; from < families; ++from) {
        if (from % 64 == 63 && budget.expired()) return;
        const Time* row = line.setups + from * least.size();
        for (std::size_t to = 0; to < families && jobs_in_[from]; ++to) {
            for (std::size_t at = to * machines; at < (to + 1) * machines && to != from; ++at)
                least[at] = std::min(least[at], row[at]);
        }
    }
    for (int family = 0; family < line.families; ++family) {
        for (int k = 0; k < m_; ++k) {
            if (line.machine[k] < 0) continue;
            const Time outside = least[family * machines + line.machine[k]];
            const Time inside = jobs_in_[family] > 1 ? line.changeover(family, family, k) : kHuge<Time>;
            const std::size_t at = std::size_t(family) * m_ + k;
            any_[at] = std::min(inside, outside) == kHuge<Time> ? 0 : std::min(inside, outside);
            foreign_[at] = outside == kHuge<Time> ? any_[at] : outside;
        }
    }
}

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
