// What the drivers for the sanitizers share.
#pragma once

#include <cstdio>
#include <cstdlib>

#include "core/budget.hpp"

namespace blockshop {

inline void require(bool holds, const char* what, int seed) {
    if (holds) return;
    std::printf("seed %d: %s\n", seed, what);
    std::exit(1);
}

void drive_plants(Budget& budget);

}  // namespace blockshop
