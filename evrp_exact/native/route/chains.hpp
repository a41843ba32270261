// The Pareto-best chains of stations between two nodes, for a vehicle class with a Chainable model.
#pragma once

#include <optional>

#include "deadline.hpp"
#include "route/vehicle_class.hpp"

namespace evrp {

struct ChainProblem {
    const VehicleClass& vehicle;
    double battery_capacity;
    double time_per_energy;
    bool full_recharge;
    std::span<const double> lacks;  // the least energy that is missing on leaving a node
    std::span<const double> needs;  // the least energy that is needed on reaching it

    // By pair. The depot's `lacks` is exact.
    std::span<const bool> origin_charges;  // so the vehicle can leave it with a full battery
    std::span<const bool> target_charges;
    std::span<const int> origins;
    std::span<const int> targets;
    std::span<const double> spare_time;
};

struct ChainArcs {
    std::vector<int> pair;
    std::vector<int> chain;
    // For each arc: distance, cost, time, energy, energy to the first station and from the last.
    std::vector<double> figures;
    std::vector<std::vector<int>> chains;
};

// Nothing if the deadline passes.
std::optional<ChainArcs> find_chains(const ChainProblem& problem, const Deadline& deadline);

}  // namespace evrp
