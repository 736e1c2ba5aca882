// Identical jobs form a class. The exact methods order and split classes, so that twins do not multiply them.
#pragma once

#include <bit>
#include <optional>

#include "plant/plant.hpp"
#include "subsets/clocks.hpp"
#include "subsets/work.hpp"

namespace blockshop::subsets {

using plant::Plant;
using plant::Route;

// A set of jobs: how many it has of each class, as bit fields.
using Key = std::uint64_t;
// A bit for each class.
using Mask = std::uint64_t;

template <class Use>
BLOCKSHOP_INLINE void for_each_class(Mask classes, Use use) {
    for (; classes; classes &= classes - 1) use(std::countr_zero(classes));
}

// What a search looks for: plans within both limits, and of those the best by one of the two.
struct Goal {
    Time makespan, cost;
    bool by_makespan;

    // Plans of a value below `value`.
    static Goal below(Time value, const Objective& objective) {
        return {std::min(objective.time_limit(value - 1), objective.latest), objective.cost_limit(value - 1),
                objective.by_makespan};
    }
    Time limit() const { return by_makespan ? makespan : cost; }
};

// No plan that goes on from some state does better than this.
struct Bounds {
    Time makespan, cost;

    bool within(const Goal& goal) const { return makespan <= goal.makespan && cost <= goal.cost; }
    Time value(const Goal& goal) const { return goal.by_makespan ? makespan : cost; }
};

// One job of a plan.
struct Placed {
    int job_class;
    Route route;
};

class JobSets {
  public:
    // Nothing if the sets do not fit in a key, or a job has too many routes to try them all.
    static std::optional<JobSets> find(const Plant& plant, bool timeless);

    std::vector<std::vector<int>> members;  // [class]. Pinned jobs come first, then other classes of one job.
    std::vector<double> stride;             // [class + 1]: what one job adds to a set's index
    Key all = 0;
    // Whether jobs and prefixes that differ only in their times count as identical. That is sound only for a
    // goal that leaves times free, and for a cost that does not read them.
    bool timeless = false;

    Goal goal_below(Time value, const Objective& objective) const {
        const Goal goal = Goal::below(value, objective);
        return timeless ? Goal{kHuge<Time>, goal.cost, goal.by_makespan} : goal;
    }

    int count() const { return int(members.size()); }
    int size(int c) const { return int(members[c].size()); }
    int job(int c) const { return members[c].front(); }
    double sets() const { return stride.back(); }

    Key unit(int c) const { return Key(1) << shift_[c]; }
    int held(Key set, int c) const { return int((set & (unit(c + 1) - 1)) >> shift_[c]); }

    Mask present(Key set) const {
        Mask classes = set & (unit(singles_) - 1);
        for (int c = singles_; c < count(); ++c) classes |= Mask(held(set, c) > 0) << c;
        return classes;
    }

    // The subtraction borrows from the next field exactly where a class has too few.
    bool contains(Key outer, Key inner) const { return !((outer ^ inner ^ (outer - inner)) & borders_); }

    // The classes that may go ahead of all these. Pinned jobs keep their order, before all others.
    Mask may_precede(Mask classes) const {
        const Mask pinned = classes & (unit(pinned_) - 1);
        return pinned ? (pinned & -pinned) - 1 : ~Mask(0);
    }
    Mask may_go_first(Mask classes) const { return classes & (may_precede(classes) * 2 + 1); }

    // The sets, numbered without gaps. This is only for as many as a table can hold.
    std::size_t index(Key set) const {
        std::size_t at = set & (unit(singles_) - 1);
        for (int c = singles_; c < count(); ++c) at += held(set, c) * std::size_t(stride[c]);
        return at;
    }
    Key key(std::size_t index) const;

    // All the jobs of these classes.
    Key whole(Mask classes) const;
    // Jobs that stand for a set.
    void list(Key set, std::vector<int>& jobs) const;
    // The plan that places all jobs in this order, but the pinned ones first.
    plant::Plan plan(const std::vector<Placed>& order) const;

  private:
    std::vector<int> shift_;  // [class + 1]
    int singles_ = 0, pinned_ = 0;
    Key borders_ = 0;
};

// Each class's routes on a plant, and none for a class outside `classes`.
std::vector<std::vector<Route>> routes_of(const Plant& plant, const JobSets& sets, Mask classes = ~Mask(0));

inline void sort_by_stage(const Plant& plant, std::vector<int>& machines) {
    std::sort(machines.begin(), machines.end(),
              [&](int a, int b) { return std::pair(plant.stage[a], a) < std::pair(plant.stage[b], b); });
}

}  // namespace blockshop::subsets
