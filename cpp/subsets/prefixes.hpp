// The exact search for any plant: all prefixes, on all routes, that no other dominates and no bound rules
// out.
//
// It goes layer by layer. A layer that would be wider than allowed keeps its most promising prefixes, so that
// a narrow search is a beam. The lowest bound that it drops is then a bound on all that it has not seen.
// Every choice rests on counts, so threads do not change the result.
#pragma once

#include "subsets/expander.hpp"

namespace blockshop::subsets {

class Prefixes {
  public:
    // Only jobs of these classes are ever placed.
    Prefixes(const Plant& plant, const JobSets& sets, Mask classes, Budget& budget);

    const Tables& tables() const { return tables_; }
    const Dominance& dominance() const { return dominance_; }
    void build_tails(const Goal& goal, Effort& effort);

    struct Outcome {
        Time bound;                 // No plan within the goal has a lower value. kHuge if there is none.
        std::vector<Placed> order;  // The best that was found, if any.
        Bounds figures;             // Its makespan and its cost.
    };
    static constexpr std::size_t kAnyWidth = std::size_t(1) << 30;
    Outcome search(Key jobs, const Goal& goal, std::size_t width, Effort& effort);

    // Calls `use` with each set of these jobs that keeps the goal's limits, if the others cost so much for
    // each job of each class. The bounds that it passes are exact for the goal's value, but for the order of
    // pinned jobs.
    void each_set(Key jobs, const Goal& goal, const std::vector<Time>& costs_elsewhere, Effort& effort,
                  const std::function<void(Key, Bounds)>& use);

    // About the most work and memory that a search takes for each unit of its width.
    double work_per_prefix() const;
    double bytes_per_prefix() const;

  private:
    Layer root(Key jobs, Mask next) const;
    // Lowers `least_dropped` to the bound of whatever is dropped for want of width.
    Layer extend(const Layer& parents, const Goal& goal, const std::vector<Time>* costs_elsewhere,
                 std::size_t width, Time& least_dropped, Effort& effort);
    std::vector<Key> cuts(const Layer& parents) const;
    Promise narrow(Layer& layer, std::size_t width) const;
    void make_expanders();

    const Plant& plant_;
    const JobSets& sets_;
    Budget& budget_;
    Tables tables_;
    const Dominance dominance_;
    std::vector<Expander> expanders_;  // [thread]
    Followed followed_;
};

}  // namespace blockshop::subsets
