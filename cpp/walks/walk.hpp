// What the annealers of lines and of plants have in common.
#pragma once

#include "core/budget.hpp"
#include "core/objective.hpp"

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

// For a walk on a stretch of a longer order: so many jobs at the front stay where they are, and each tick at
// the end delays jobs that are left out, which costs `pressure`. Only the annealers of costs heed it.
struct Stretch {
    int fixed = 0;
    double pressure = 0;
    Time ramp = 1;  // See `Clock`.
};

// Counts a walk's work, and looks at the budget now and then.
struct Stint {
    static constexpr double kBetweenPolls = 2e-4;

    const Budget& budget;
    const double work;
    double done = 0, polled = -1;

    Stint(const Budget& within, double most) : budget(within), work(most) {}

    bool goes_on() {
        if (done - polled < kBetweenPolls) return done < work;
        polled = done;
        return done < work && !budget.expired();
    }
};

}  // namespace blockshop
