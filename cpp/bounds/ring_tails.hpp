// A bound for lines whose critical path moves between machines, as it does when products differ.
//
// Close an order into a ring with one dummy job. A context is the next `depth` jobs and the stage
// at which the path meets the first of them; its potential stands for the tail from there. An arc leads on by
// one job, and the path takes whichever stage is worth most there. Potentials cancel around the ring, so the
// sum of each job's cheapest arc is a bound, whatever they are. Every family must be entered, so each entry
// earns a reward, and all rewards are added back. Both are found by Sinkhorn's method.
#pragma once

#include "bounds/scale.hpp"
#include "bounds/sinkhorn.hpp"

namespace blockshop {

class RingTails {
  public:
    // At depth 1. `makespan` is that of some order.
    RingTails(const Line& line, Time makespan, Budget& budget);

    // Jobs of one family with the same times are one kind, and cost no more than one job.
    static int count_kinds(const Line& line);
    static double bytes(int kinds, int stages, int depth);

    // Returns the bound at the present potentials, and moves them. Heat is relative to the time per job.
    Time pass(double heat);
    // Looks one job further ahead, up to 3 or all jobs, with potentials that keep the bound.
    void deepen();

  private:
    struct Arcs;
    struct Scratch;

    void begin_on_busiest_stage();
    Arcs arcs_of(int row, int job);
    void time_arcs(const Arcs& arcs, int to, Scratch& scratch) const;
    void spread(const Arcs& arcs, int to, Scratch& scratch) const;
    bool list_next(int row, int job, std::vector<float>& extra) const;
    float choose(int job, float temperature);
    void move_rewards(float temperature);

    // Tables by context go by [row][stage][last job]. A row is the jobs before that one, as digits.
    std::size_t context(int row, int stage, int job) const {
        return (std::size_t(row) * line_.m + stage) * width_ + job;
    }

    const Line& line_;
    Budget& budget_;
    const std::vector<Order> kinds_;  // From here on, a job stands for its kind.
    const int dummy_, width_;
    const Scale scale_;
    const double per_job_;
    int depth_ = 1, rows_ = 1;
    std::vector<int> family_;      // [job]; the dummy has one of its own.
    std::vector<float> copies_;    // [job]
    std::vector<float> cheapest_;  // [job]: its cheapest arc in the last pass.
    std::vector<float> work_;      // [job][stage]
    std::vector<float> rewards_;   // [family]
    Buffer<float> setups_;         // [family before][stage][job]
    sinkhorn::Flows flows_;        // At depth 1, each job has its own copy of the entering flow.
};

}  // namespace blockshop
