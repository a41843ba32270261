// The Pareto-best chains of stations between two nodes.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "deadline.hpp"

namespace evrp {

struct ChainProblem {
    int num_nodes;
    int first_station;
    std::span<const double> distance;  // square, by node
    std::span<const double> time;
    double battery_capacity;
    double consumption;
    double time_per_energy;
    bool full_recharge;
    std::span<const double> lacks;  // the least energy that is missing on leaving a node
    std::span<const double> needs;  // the least energy that is needed on reaching it

    // By pair. Node 0 is the depot, whose `lacks` is exact.
    std::span<const int> origins;
    std::span<const int> targets;
    std::span<const double> spare_time;
};

struct ChainArcs {
    std::vector<int> pair;
    std::vector<double> distance;
    std::vector<double> time;
    std::vector<int> chain;
    std::vector<double> distance_to_first;
    std::vector<double> distance_from_last;
    std::vector<std::vector<int>> chains;
};

// Nothing if the deadline passes.
std::optional<ChainArcs> find_chains(const ChainProblem& problem, const Deadline& deadline);

}  // namespace evrp
