// A bound from the mean over the machines of the least delay between the departures of nearby jobs.
//
// Close an order into a ring with one extra job, the gate. An arc is `depth` + 1 jobs in a row, and belongs
// to the last but one. Its cost is the least time between the departures of the first and the last, so the
// costs around a ring add up to at most depth times its makespan. Arcs join contexts (`depth` jobs in a row),
// and potentials on the contexts cancel around any ring. So the sum of each job's cheapest arc is a bound,
// whatever the potentials. They are found as in Sinkhorn's method: jobs choose arcs softly, and each pass
// evens out the flow into and out of every context, and cools.
#pragma once

#include "bounds/scale.hpp"
#include "core/budget.hpp"

namespace blockshop {

class MeanDelays {
  public:
    // At depth 1 or 2, for two jobs or more. `makespan` is that of some order.
    MeanDelays(const Line& line, int depth, Time makespan, Budget& budget);

    static double bytes(const Line& line, int depth);
    static double setup_work(const Line& line, int depth);
    static double pass_work(const Line& line, int depth);

    // Returns the bound at the present potentials, and moves them. Heat is relative to the time per job.
    Time pass(double heat);
    // From depth 2 to depth 3, for three jobs or more. The potentials carry over.
    void deepen();

  private:
    // For one stage and one neighbour of a job: a time for its leaving the stage before, this, and the next.
    struct Links {
        std::int32_t before, same, after;
    };

    std::int32_t scaled(Time time) const { return std::int32_t(scale_(time, top_)); }
    Time delay(int from, int job, int stage) const;
    Links reach(int from, int job, int stage) const;
    Links onward(int job, int to, int stage) const;
    void fill_pairs();
    void fill_pairs(std::span<const int> jobs);
    void fill_triples(int job);
    void fill_ends();
    float choose(int job, int turn, float temperature);
    // The context in which the arcs of `job` from that row begin, and the first of those in which they end.
    std::size_t source(int job, int row) const { return std::size_t(row) * width_ + job; }
    std::size_t targets(int job, int row) const {
        return depth_ == 1 ? 0 : (std::size_t(row % blocks()) * (gate_ + 1) + job) * width_;
    }
    // A job's arcs end in this many rows of contexts.
    int blocks() const { return depth_ == 3 ? gate_ + 1 : 1; }

    const Line& line_;
    Budget& budget_;
    int depth_, rows_;
    const int gate_, width_;
    const std::int32_t top_;  // No scaled time is above this.
    const Scale scale_;
    std::vector<int> stages_;  // Those in the mean.
    double per_job_;
    // Costs and potentials are whole numbers within 2^22, so that their sums are exact.
    Buffer<float> costs_, potentials_, entering_, leaving_;
    Buffer<float> drift_;  // Each potential's last step.
};

}  // namespace blockshop
