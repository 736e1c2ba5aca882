// The line as the two-ended search reads it, with one vector lane for each job. End 0 is the prefix.
#pragma once

#include "bounds/entries.hpp"
#include "ends/two_ended.hpp"

namespace blockshop {

// Tables go by [group of jobs][stage][lane].
template <class T>
struct EndTables {
    static constexpr int L = kLanes<T>;
    const Line& line;
    const int groups, span;
    const Entries entries;
    std::vector<int> stages;   // Those that are machines.
    std::vector<int> twin[2];  // [end][job]: the twin that may go to that end once this job has, or kNoJob.
    Buffer<T> work, release;
    Buffer<T> own_load;   // What the load loses if the job goes next: its work and its family's entry.
    Buffer<T> setups[2];  // [end][the family there; last, none]: between that and each job.

    EndTables(const Line& of, const Twins& twins, Budget& budget)
        : line(of),
          groups(padded<T>(line.n) / L),
          span(line.m * L),
          entries(line, budget),
          work(budget, groups * span),
          release(budget, groups * L),
          own_load(budget, work.size()) {
        for (int k = 0; k < line.m; ++k) {
            if (line.machine[k] >= 0) stages.push_back(k);
        }
        for (int end : {0, 1}) {
            twin[end].assign(line.n, kNoJob);
            setups[end] = Buffer<T>(budget, (rows() + 1) * work.size());
        }
        for (const auto& jobs : twins) {
            for (std::size_t at = 1; at < jobs.size(); ++at) {
                twin[0][jobs[at - 1]] = jobs[at];
                twin[1][jobs[at]] = jobs[at - 1];
            }
        }
        for (int job = 0; job < line.n; ++job) {
            budget.check();
            const int own = line.family[job];
            release[job] = clipped<T>(line.release[job]);
            for (int k = 0; k < line.m; ++k) {
                const int at = job / L * span + k * L + job % L;
                work[at] = clipped<T>(line.work(job)[k]);
                own_load[at] = clipped<T>(line.work(job)[k] + entries.foreign(own, k));
                setups[0][rows() * work.size() + at] = clipped<T>(line.setup(kNoJob, job, k));
                for (int other = 0; other < rows() && line.setups; ++other) {
                    setups[0][other * work.size() + at] = clipped<T>(line.changeover(other, own, k));
                    setups[1][other * work.size() + at] = clipped<T>(line.changeover(own, other, k));
                }
            }
        }
    }

    int rows() const { return line.setups ? line.families : 1; }
    const T* setups_beside(int end, int job) const {
        return &setups[end][(job == kNoJob ? rows() : line.setups ? line.family[job] : 0) * work.size()];
    }
};

}  // namespace blockshop
