// A bound for lines too large to prove: merged tails that forget which jobs are left, and price them instead.
//
// A state is the number of jobs left and the next `depth` of them. A relaxed order may repeat jobs, and earns
// a job's price each time; all prices are added back at the end, so any prices give a valid bound.
// Subgradient steps raise it: a job that the relaxed order uses too often earns less in the next pass.
#pragma once

#include "bounds/scale.hpp"
#include "core/budget.hpp"

namespace blockshop {

class PricedTails {
  public:
    // `makespan` is that of some order; `prices` has one entry a job, in ticks.
    PricedTails(const Line& line, int depth, std::vector<double> prices, Time makespan, Budget& budget);

    static double bytes(const Line& line, int depth);

    // One pass and one step. Returns the bound of the pass.
    Time pass();

    // The prices of the best pass so far.
    const std::vector<double>& prices() const { return best_prices_; }
    // Steps shrink while the bound stalls. This is the current one, relative to the first.
    double pace() const { return pace_; }

  private:
    struct State {
        std::size_t context;  // The jobs after the first, as digits, the nearest lowest.
        int job, stage;
    };

    Short scaled(Time time) const { return Short(scale_(time, kHuge<Short>)); }
    Short* tails(int left, std::size_t context, int group) const;
    Short tail(int left, std::size_t context, int job, int stage) const;
    const Short* setups(int next, int group) const {
        return &setups_[(std::size_t(next) * groups_ + group) * span_];
    }
    std::pair<std::size_t, int> successor(std::size_t context, int added) const;
    bool possible(int left, std::size_t context) const;
    template <class Blocks>
    void fill(int left, std::size_t context, int group, Blocks blocks);
    std::vector<int> uses(State state) const;
    void move_prices(Time bound, const std::vector<int>& uses);

    const Line& line_;
    Budget& budget_;
    const int depth_, groups_, span_;
    const std::size_t contexts_;
    const Scale scale_;
    Buffer<Short> work_, setups_, tails_;
    std::vector<Short> penalty_;
    std::vector<double> prices_, best_prices_, direction_;
    Time best_ = -1;
    double step_, pace_ = 1;
    int stalled_ = 0;
};

}  // namespace blockshop
