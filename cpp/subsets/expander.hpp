// One thread's part in making a layer from the one before.
#pragma once

#include "plant/placer.hpp"
#include "subsets/dominance.hpp"
#include "subsets/layer.hpp"
#include "subsets/outlook.hpp"

namespace blockshop::subsets {

// For each class, the places in a layer of the prefixes that it may follow.
using Followed = std::vector<PaidVector<std::uint32_t>>;

// What all threads need to know of the layer that is being made.
struct Expansion {
    const Layer& parents;
    const Followed& followed;
    Goal goal;
    // Given if the rest may also go elsewhere: what a job of each class costs at least, wherever it goes. No
    // other bound then holds.
    const std::vector<Time>* costs_elsewhere;
    Promise cutoff;  // Prefixes from here on are dropped.
};

// The children with some of the sets of jobs.
struct Brood {
    explicit Brood(Budget& budget) : prefixes(budget) {}

    PaidVector<Prefix> prefixes;
    Time least_dropped = kHuge<Time>;  // The lowest bound beyond the cutoff.
    std::uint64_t steps = 0;
    double work = 0;
};

class alignas(64) Expander {
  public:
    Expander(const Tables& tables, const Dominance& dominance, Budget& budget);

    Outlook outlook;

    // Makes the children whose jobs left have a key in [low, high).
    void expand(const Expansion& expansion, Key low, Key high, Arena<Time>& states, Brood& brood);

  private:
    struct Child {
        Dominance::Rank rank;
        std::uint32_t slot;  // In `rows_`.
        Origin origin;
    };

    Time most_cost(const Expansion& expansion, Key rest) const;
    void add_children(const Expansion& expansion, std::uint32_t parent, int c, Time most_cost, Brood& brood);
    void drop_dominated(Brood& brood);
    void keep_promising(const Expansion& expansion, Key rest, Arena<Time>& states, Brood& brood);

    Time* state(const Child& child) { return &rows_[std::size_t(child.slot) * 2 * width_]; }
    Time* signature(const Child& child) { return state(child) + width_; }

    const Tables& tables_;
    const Dominance& dominance_;
    const Budget& budget_;
    const int width_;
    plant::Placer placer_;
    Dominance::Future future_;
    PaidVector<Child> children_;  // All with the same jobs.
    PaidVector<Time> rows_;
};

}  // namespace blockshop::subsets
