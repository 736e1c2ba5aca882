// Simulated annealing over orders. Moves are screened a vector at a time, and checked exactly before they are
// made.
#pragma once

#include <memory>

#include "core/budget.hpp"
#include "core/line.hpp"

namespace blockshop {

struct Walk {
    Score last_score;
    Order last;
    Score best_score;
    Order best;
    double heat;  // How many of a job's possible shifts, on average, were taken though they did harm.
};

class Annealer {
  public:
    // For orders no longer than `makespan`. Threads may share one annealer.
    static std::unique_ptr<Annealer> make(const Line& line, Time makespan, Budget& budget);
    virtual ~Annealer() = default;

    // Whether `make` would give the same annealer for this makespan.
    virtual bool suits(Time makespan) const = 0;

    // Walks from `order` at a temperature in ticks. Ends after `work`, on reaching a value of `enough`, or
    // when the budget runs out.
    virtual Walk walk(const Order& order, double temperature, double work, Time enough,
                      std::uint64_t seed) const = 0;
};

}  // namespace blockshop
