// The times at the two ends of an order, for the arcs of `MeanDelays` that pass through its dummy job.
//
// They are exact. A path between two jobs' departures stays near one stage, but at the ends it crosses the
// whole line, and each job more gives it more places at which to do so.
#pragma once

#include "bounds/scale.hpp"
#include "core/budget.hpp"

namespace blockshop {

class EndDelays {
  public:
    // For up to `depth` jobs at an end. No scaled time is above `top`.
    EndDelays(const Line& line, const std::vector<int>& stages, int depth, Scale scale, std::int32_t top,
              Budget& budget);

    // If these jobs go last: the time from the first of them leaving a stage to the end, summed over stages.
    Time closing(std::span<const int> jobs) const { return closing_[index(jobs)]; }
    // The sum of the departures of the last of these jobs, if they go first.
    Time opening(std::span<const int> jobs) const { return opening_[index(jobs)]; }

  private:
    std::size_t index(std::span<const int> jobs) const;
    std::int32_t total(const Time* times) const;
    // Each puts `job` next to the `count` jobs at its end of `jobs`, and goes on from there. `times` has a
    // row of tails or departures for each count.
    void prepend(int job, int count, Order& jobs, std::vector<Time>& times);
    void append(int job, int count, Order& jobs, std::vector<Time>& times);

    const Line& line_;
    const std::vector<int>& stages_;
    const int depth_;
    const Scale scale_;
    const std::int32_t top_;
    Buffer<std::int32_t> closing_, opening_;
};

}  // namespace blockshop
