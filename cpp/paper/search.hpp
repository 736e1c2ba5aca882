// The depth-first branch and bound of Takano and Nagano (2017).
#pragma once

#include "core/budget.hpp"
#include "core/incumbent.hpp"

namespace blockshop::paper {

enum class Bound { tn1, tn2, tn3, tn4 };

// Improves `best` until it is proved. At a limit it throws Stopped or std::bad_alloc, leaving a valid bound.
void search(const Line& line, Bound bound, bool dominance, Incumbent& best, Budget& budget);

// The search's own bound on each machine after a prefix of at least one job. For tests.
std::vector<Time> machine_bounds(const Line& line, Bound bound, const Order& prefix, Budget& budget);

}  // namespace blockshop::paper
