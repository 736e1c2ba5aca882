// Bounds from one machine at a time. They are weak, and ready at once for a line of any size.
#pragma once

#include "core/budget.hpp"
#include "core/line.hpp"

namespace blockshop {

Time load_bound(const Line& line, const Budget& budget);

}  // namespace blockshop
