// Depth-first branch and bound from both ends of the order (Gmys and others 2020), for plain lines.
//
// Its bounds see one machine at a time, so it is at its best where one or a few machines set the pace. A
// round looks at all orders below a target. It is cut into streams, which go on side by side for a counted
// slice of work, and trade news only between slices. So the result does not depend on the threads.
#pragma once

#include <memory>

#include "core/budget.hpp"
#include "core/incumbent.hpp"

namespace blockshop {

// A job for the end of the prefix; or its complement, ~job, for the start of the suffix.
using Move = int;
// For each depth, the moves that are still open. The last of each leads to the next depth.
using Stack = std::vector<std::vector<Move>>;
// Classes of interchangeable jobs. They need not cover all jobs.
using Twins = std::vector<std::vector<int>>;

constexpr int job_of(Move move) { return move < 0 ? ~move : move; }

class TwoEnded {
  public:
    static std::unique_ptr<TwoEnded> make(const Line& line, const Twins& twins, Incumbent& best,
                                          Budget& budget);
    static double bytes(const Line& line, Time makespan);
    static double setup_work(const Line& line);

    virtual ~TwoEnded() = default;

    // Begins a round: at the root, or with the stacks that a round of this target had left open.
    virtual void begin(Time target, const std::vector<Stack>& stacks) = 0;
    // Goes on for about this much work, and returns what it took. If it is stopped, the stacks stay whole.
    virtual double search(double work) = 0;
    // Once it is, no order is below the target or the best order's value, whichever is lower.
    virtual bool finished() const = 0;
    virtual std::vector<Stack> open_stacks() const = 0;
};

}  // namespace blockshop
