// A bound from the mean over the machines of the least delay between the departures of nearby jobs.
//
// Close an order into a ring with one dummy job. An arc is `depth` + 1 jobs in a row, and belongs to the last
// but one. Its cost is the least time between the departures of the first and the last, so the costs around a
// ring add up to at most depth times its makespan. Arcs join contexts (`depth` jobs in a row), and potentials
// on the contexts cancel around any ring. So for any potentials, the jobs' cheapest arcs sum to a bound.
#pragma once

#include "bounds/scale.hpp"
#include "bounds/sinkhorn.hpp"

namespace blockshop {

class MeanDelays {
  public:
    // At depth 1 or 2, for two jobs or more. `makespan` is that of some order.
    MeanDelays(const Line& line, int depth, Time makespan, Budget& budget);

    static double bytes(const Line& line, int depth);

    // Returns the bound at the present potentials, and moves them. Heat is relative to the time per job.
    Time pass(double heat);
    // From depth 2 to depth 3, for three jobs or more. The potentials carry over.
    void deepen();

  private:
    std::int32_t scaled(Time time) const { return std::int32_t(scale_(time, top_)); }
    void fill_pairs();
    void fill_pairs(std::span<const int> jobs);
    Time sum_over_stages(const Time* times) const;
    Time opening(std::span<const int> jobs, Time* left) const;
    Time closing(std::span<const int> jobs, Time* tails) const;
    void fill_ends();
    float choose(int job, int turn, float temperature);
    // The context in which the arcs of `job` from that row begin, and the first of those in which they end.
    std::size_t source(int job, int row) const { return std::size_t(row) * width_ + job; }
    std::size_t targets(int job, int row) const {
        return depth_ == 1 ? 0 : (std::size_t(row % blocks()) * (dummy_ + 1) + job) * width_;
    }
    // A job's arcs end in this many rows of contexts.
    int blocks() const { return depth_ == 3 ? dummy_ + 1 : 1; }

    const Line& line_;
    Budget& budget_;
    int depth_, rows_;
    const int dummy_, width_;
    const std::int32_t top_;  // No scaled time is above this.
    const Scale scale_;
    std::vector<int> stages_;  // Those in the mean.
    double per_job_;
    Buffer<float> costs_;  // [job][row][next job]
    sinkhorn::Flows flows_;
};

}  // namespace blockshop
