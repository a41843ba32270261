// The true cost of a cluster: its best tours on all days, within the arrival spread.
#pragma once

#include "clusters/tour_search.hpp"

namespace evrp {

struct ClusterOrders {
    const VehicleClass* vehicle;
    double weight;
    double wage;                 // for a unit of service time
    std::vector<int> customers;  // at least one, and both ends of each shipment
};

struct ClusterTours {
    double cost;                          // without `tours`, a lower bound of at least `below`
    std::vector<std::vector<int>> tours;  // by day
    Pruned pruned{};
};

// Nothing if the deadline passes or the memory does not suffice.
std::optional<ClusterTours> best_tours(const std::vector<ClusterOrders>& days, double spread,
                                       double below, double max_bytes, const Deadline& deadline);

}  // namespace evrp
