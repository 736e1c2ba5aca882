// Annealing for any objective, and under calendars.
#pragma once

#include "search/annealer.hpp"

namespace blockshop {

std::unique_ptr<Annealer> make_cost_annealer(const Line& line, Budget& budget);

}  // namespace blockshop
