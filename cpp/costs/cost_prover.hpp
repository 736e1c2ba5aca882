// The exact search for any objective, and under calendars.
#pragma once

#include "costs/cost_plan.hpp"
#include "exact/prover.hpp"

namespace blockshop {

// As `Prover::make`.
std::unique_ptr<Prover> make_cost_prover(const CostPlan& plan, const Classes& classes, int tracked,
                                         const std::vector<double>& prices, Incumbent& best, Budget& budget);

}  // namespace blockshop
