// Which of two prefixes with the same jobs can be dropped.
//
// The step is monotone, so a prefix is as good as another if it is nowhere later, costs no more, and leaves
// the same family on each machine. Prefixes are compared by their signatures. A signature is a state without
// what cannot matter any more, and with identical machines and lines put in order.
#pragma once

#include "subsets/job_sets.hpp"

namespace blockshop::subsets {

// Whether the plant is the same with the machines of one list exchanged for those of the other, in turn.
// Their starting states may differ.
bool interchangeable(const Plant& plant, const JobSets& sets, const std::vector<std::vector<Route>>& routes,
                     const std::vector<int>& one, const std::vector<int>& other);

class Dominance {
  public:
    Dominance(const Plant& plant, const JobSets& sets, const std::vector<std::vector<Route>>& routes);

    // What prefixes with the same jobs left have in common.
    struct Future {
        std::vector<int> unused;  // The machines that none of those jobs can use.
        bool reads_makespan = false;
        // A prefix may be this much later for each unit by which it costs less.
        double lag_per_cost = 0;
    };
    void foresee(Key rest, const Goal& goal, Future& future) const;

    // A prefix comes after all that dominate it, and next to those with the same families.
    struct Rank {
        std::uint64_t families;  // A hash.
        Time cost;
        std::uint64_t total;  // Of its times.

        auto operator<=>(const Rank&) const = default;
    };
    Rank sign(const Time* state, const Future& future, Time* signature) const;

    // How much later a prefix may be than one that comes after it.
    static Time lag(const Rank& one, const Rank& other, const Future& future) {
        return Time(double(other.cost - one.cost) * future.lag_per_cost);
    }

    // Whether the first signature is nowhere more than `lag` later, and has the same families.
    BLOCKSHOP_INLINE bool covers(const Time* one, const Time* other, Time lag) const {
        const plant::Layout& at = plant_.at;
        Vec<Time> later{};
        // The last vector may reach the cost and the faults, which are 0, and a family.
        for (int k = 0; k < at.cost; k += kLanes<Time>) later |= load(one + k) - load(other + k) > splat(lag);
        return all_zero(later) && std::equal(one + at.families, one + at.width, other + at.families);
    }

  private:
    using Columns = std::vector<int>;  // The places in a state of some machines.

    void find_stand_ins();
    void add_twins(const std::vector<std::vector<Route>>& routes,
                   const std::vector<std::vector<int>>& blocks);
    Columns columns_of(const std::vector<int>& machines) const;

    const Plant& plant_;
    const JobSets& sets_;
    std::vector<Mask> users_;    // [machine]: the classes that can use it
    std::vector<int> stand_in_;  // [family + 1][machine]: one with the same changeovers after it
    std::vector<std::vector<Columns>>
        twins_;  // Each entry lists blocks of machines that are interchangeable.
};

}  // namespace blockshop::subsets
