// The cost of a given route, and the best stations for a given order of customers.
#pragma once

#include <functional>
#include <optional>

#include "route/vehicle_class.hpp"

namespace evrp {

// Whether each shipment of the visits has both its ends among them, the pickup first, and fits on
// board beside the demands. Route models see neither, so the two functions below ask this first.
bool carries_shipments(const VehicleClass& vehicle, std::span<const int> visits);

// The least over all chargers, amounts, departures and roads; infinite if the route is infeasible.
double route_cost(const VehicleClass& vehicle, std::span<const int> visits);

// Leaves out each station that the route can do without at no more cost.
void drop_needless_stations(const VehicleClass& vehicle, std::vector<int>& visits);

// The visits of the cheapest route below `bound` through the `usable` stations, any number of
// times. Nothing if there is none, or if `gives_up`, which is asked before each label is extended.
std::optional<std::vector<int>> place_stations(const VehicleClass& vehicle,
                                               std::span<const int> customers,
                                               std::span<const bool> usable, double bound,
                                               const std::function<bool()>& gives_up);

}  // namespace evrp
