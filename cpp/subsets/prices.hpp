// A bound on splitting jobs among separate lines, from a price on each job.
//
// Every split pays the prices of all jobs once. A line takes at best the subset whose cost lies furthest
// below its price, which gives the bound. Where costs do not add up they count as 0, and the bound says only
// whether the lines can hold all the prices. Any prices are valid, and subgradient steps look for good ones.
#pragma once

#include "subsets/lines.hpp"

namespace blockshop::subsets {

using Kinds = std::vector<std::unique_ptr<LikeLines>>;

class Prices {
  public:
    Prices(const Plant& plant, const JobSets& sets, const Kinds& kinds, bool additive, const Budget& budget);

    // Raises the bound, for the subsets within the goal, towards more than the cost that the goal allows.
    void improve(const Goal& goal, Effort& effort);

    double of_class(int c) const { return prices_[c]; }
    double of(Key jobs) const {
        const std::size_t index = sets_.index(jobs);
        return low_[index % low_.size()] + high_[index / low_.size()];
    }
    double cost_less_price(const Subset& subset) const {
        return (additive_ ? double(subset.least.cost) : 0) - of(subset.jobs);
    }
    // The least of that on a line of some kind, which may also stay empty.
    double floor(int kind, const Goal& goal) const;
    // More than sums of these figures can be off.
    double tolerance(const Goal& goal) const;

  private:
    struct Offer {
        double cost;
        std::uint32_t low, high;  // The parts of its index.
    };
    using Offers = std::vector<std::vector<Offer>>;  // [kind]

    void tabulate();
    void descend(const Offers& offers, double step, Effort& effort);

    const JobSets& sets_;
    const Kinds& kinds_;
    const bool additive_;
    const Budget& budget_;
    std::vector<double> prices_;      // [class]
    std::vector<double> low_, high_;  // The prices of the sets of the first classes, and of the others.
    int low_classes_ = 0;
    bool scaled_ = false;  // Whether the prices are in the units of the cost yet.
};

}  // namespace blockshop::subsets
