// Simulated annealing over orders. Moves are screened a vector at a time, and checked exactly before they are
// made.
#pragma once

#include <memory>

#include "core/budget.hpp"
#include "core/line.hpp"
#include "search/work.hpp"

namespace blockshop {

template <class Plan>
struct WalkOf {
    Score last_score;
    Plan last;
    Score best_score;
    Plan best;
    double heat;        // How many of a job's possible shifts, on average, were taken though they did harm.
    double energy = 0;  // Of the last plan, from the annealers of costs.
};

using Walk = WalkOf<Order>;

// For a walk on a stretch of a longer order: so many jobs at the front stay where they are, and each tick at
// the end delays jobs that are left out, which costs `pressure`. Only the annealers of costs heed it.
struct Stretch {
    int fixed = 0;
    double pressure = 0;
};

// Counts a walk's work, and looks at the budget now and then.
struct Stint {
    const Budget& budget;
    const double work;
    double done = 0, polled = -1;

    Stint(const Budget& within, double most) : budget(within), work(most) {}

    bool goes_on() {
        if (done - polled < work::kBetweenPolls) return done < work;
        polled = done;
        return done < work && !budget.expired();
    }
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
    virtual Walk walk(const Order& order, double temperature, double work, Time enough, std::uint64_t seed,
                      Stretch stretch = {}) const = 0;
};

// For any objective, and under calendars.
std::unique_ptr<Annealer> make_cost_annealer(const Line& line, Budget& budget);

}  // namespace blockshop
