// The shortest way to charge on a given sequence of customers, with no limit on stations.
#pragma once

#include <optional>

#include "deadline.hpp"
#include "problem.hpp"

namespace evrp::alns {

// Nothing if there is no feasible trip shorter than `bound`, or if the deadline passes.
std::optional<Trip> place_stations(const Problem& problem, int day, int vehicle,
                                   const std::vector<int>& customers,
                                   const std::vector<bool>& usable, double bound,
                                   const Deadline& deadline);

}  // namespace evrp::alns
