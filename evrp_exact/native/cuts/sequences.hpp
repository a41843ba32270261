// Routes as the cuts see them: their customers in order.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cuts/rank1_cuts.hpp"
#include "pricing/ng_sets.hpp"

namespace evrp {

struct Sequences {
    std::span<const int> offsets;
    std::span<const int> customers;

    int size() const { return static_cast<int>(offsets.size()) - 1; }
    std::span<const int> operator[](int route) const {
        return customers.subspan(offsets[route], offsets[route + 1] - offsets[route]);
    }
};

// For each route and row, how many of its steps go from the row's tails to its heads. `tails` and
// `heads` have a line for each owner and a column for each row.
std::vector<std::int16_t> flow_coefficients(const Sequences& routes, const std::uint8_t* tails,
                                            const std::uint8_t* heads, std::size_t num_rows);

// For each step between two owners, the weights of the rows that count it. Here `tails` and `heads`
// have a line for each row.
std::vector<double> step_weights(const std::uint8_t* tails, const std::uint8_t* heads,
                                 std::span<const double> weights, std::size_t num_owners);

std::vector<std::int16_t> rank1_coefficients(const Sequences& routes, const Rank1Cuts& cuts);

// The sum of `step_cost`, a square matrix over owners, and of the cuts' penalties on each route.
std::vector<double> dual_costs(const Sequences& routes, const double* step_cost, int num_owners,
                               const Rank1Cuts& cuts);

std::vector<std::uint8_t> are_ng_routes(const Sequences& routes, const NgSets& ng_sets);

}  // namespace evrp
