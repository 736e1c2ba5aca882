// A bound from one machine's way through the families: its load, and the changeovers that it cannot avoid.
// With releases, a family may need several visits.
#pragma once

#include "core/budget.hpp"
#include "core/line.hpp"

namespace blockshop {

Time family_tour_bound(const Line& line, Budget& budget);

}  // namespace blockshop
