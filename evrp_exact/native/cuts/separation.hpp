// Heuristic searches for violated cuts. They only propose sets: the rows are made in Python.
#pragma once

#include <span>
#include <vector>

#include "cuts/sequences.hpp"
#include "deadline.hpp"

namespace evrp {

struct CapacityProblem {
    int num_customer_nodes;
    std::span<const int> customers;
    std::span<const double> flow;        // square, both directions summed
    std::span<const double> demand;      // by customer node
    std::span<const double> outsourced;  // by customer node
    double capacity;
};

// Sets of customers that too few vehicles enter, the most violated first.
std::vector<std::vector<int>> violated_capacity_sets(const CapacityProblem& problem,
                                                     double min_violation,
                                                     const Deadline& deadline);

struct Rank1Proposal {
    double violation;
    std::vector<int> customers;
    std::vector<int> numerators;
    int denominator;
    std::vector<int> memory;  // enough to keep the violation
};

struct Rank1Request {
    int num_customer_nodes;
    int max_rows;
    int max_cuts;
    int max_per_customer;
    double min_violation;
};

std::vector<Rank1Proposal> violated_rank1_cuts(const Sequences& routes,
                                               std::span<const double> values,
                                               const Rank1Request& request,
                                               const Deadline& deadline);

}  // namespace evrp
