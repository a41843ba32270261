// Routes as the cuts see them: their customers in order.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cuts/rank1_cuts.hpp"
#include "pricing/ng_sets.hpp"
#include "route/stop.hpp"

namespace evrp {

struct Sequences {
    std::span<const int> offsets;
    std::span<const int> customers;

    int size() const { return static_cast<int>(offsets.size()) - 1; }
    std::span<const int> operator[](int route) const {
        return customers.subspan(offsets[route], offsets[route + 1] - offsets[route]);
    }
};

// For each route and row, how many of its arcs go from the row's tails to its heads. `tails` and
// `heads` have a line for each customer node and a column for each row.
std::vector<std::int16_t> flow_coefficients(const Sequences& routes, const std::uint8_t* tails,
                                            const std::uint8_t* heads, std::size_t num_rows);

// For each arc between two customer nodes, the weights of the rows that count it. Here `tails` and
// `heads` have a line for each row.
std::vector<double> arc_weights(const std::uint8_t* tails, const std::uint8_t* heads,
                                std::span<const double> weights, std::size_t num_customer_nodes);

std::vector<std::int16_t> rank1_coefficients(const Sequences& routes, const Rank1Cuts& cuts);

// The sum of `arc_cost`, a square over customer nodes, and of the cuts' penalties on each route.
std::vector<double> dual_costs(const Sequences& routes, const double* arc_cost,
                               int num_customer_nodes, const Rank1Cuts& cuts);

std::vector<std::uint8_t> are_ng_routes(const Sequences& routes, const NgSets& ng_sets);

}  // namespace evrp
