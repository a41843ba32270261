// Moves between two routes, each priced by joining a prefix to a suffix.
#pragma once

#include "day_plan.hpp"

namespace evrp::alns {

// Makes improving moves that put one of `customers` beside a near neighbour.
void descend(DayPlan& plan, const std::vector<int>& customers);

}  // namespace evrp::alns
