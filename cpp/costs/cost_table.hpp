// Merged tails for costs: for each set of jobs and each first job, vectors below the tails of all its orders.
//
// Every plane is the tail step, and the componentwise minimum over the next job. For the charges, times are
// multiplied by the rates of the jobs that they delay. For lateness, a due date is a floor on the tail.
#pragma once

#include "costs/cost_plan.hpp"

namespace blockshop {

class CostTable {
  public:
    const CostPlan& plan;
    const TableShape shape;
    // [class]. Loose classes share their least, so that a set's index tells its sum.
    std::vector<Coarse> rate;
    std::vector<Time> penalty;  // [class]: in the makespan's plane, for each use of a loose job.

    CostTable(const CostPlan& of, const TableShape& layout, const std::vector<double>& prices,
              Budget& budget);

    static double count_entries(const TableShape& shape) {
        return shape.sets * (shape.classes.count() - shape.bits / 2.0);
    }

    // A set's entries lie together: one for each of its classes with a bit, then one for each without.
    std::size_t first_entry(std::size_t set) const {
        const std::size_t low = std::size_t(1) << shape.bits;
        return (set >> shape.bits) * ones_below_[low] + ones_below_[set & (low - 1)] +
               set * (shape.classes.count() - shape.bits);
    }
    int slot(std::size_t set, int c) const {
        const int below = std::min(c, shape.bits);
        return std::popcount(set & ((std::size_t(1) << below) - 1)) + c - below;
    }
    std::size_t entry(std::size_t set, int c) const { return first_entry(set) + slot(set, c); }
    const Coarse* tails(Plane plane, std::size_t entry) const { return &planes_[plane][entry * plan.line.m]; }

  private:
    Buffer<std::size_t> ones_below_;  // [x]: the set bits in all numbers below x
    Buffer<Coarse> planes_[kPlanes];
};

}  // namespace blockshop
