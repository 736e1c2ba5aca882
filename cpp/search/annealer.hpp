// Simulated annealing over orders. Moves are screened a vector at a time, and checked exactly before they are
// made.
#pragma once

#include <memory>

#include "core/line.hpp"
#include "walks/walk.hpp"

namespace blockshop {

using Walk = WalkOf<Order>;

class Annealer {
  public:
    // For orders no longer than `makespan`. Threads may share one annealer.
    static std::unique_ptr<Annealer> make(const Line& line, Time makespan, Budget& budget);
    virtual ~Annealer() = default;

    // Whether `make` would give the same annealer for this makespan.
    virtual bool suits(Time makespan) const = 0;

    // Walks from `order` at a temperature in ticks. Ends after `work`, on reaching a value of `enough`, or
    // when the budget runs out.
    virtual Walk walk(const Order& order, double temperature, double work, Time enough, std::uint64_t seed,
                      Stretch stretch = {}) const = 0;
};

// For any objective, and under calendars.
std::unique_ptr<Annealer> make_cost_annealer(const Line& line, Budget& budget);

}  // namespace blockshop
