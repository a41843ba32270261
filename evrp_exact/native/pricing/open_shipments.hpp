// Gives a graph a copy of each vertex for each set of shipments that can be on board there. Paths
// of that graph keep shipments paired, so labeling need not know of them.
#pragma once

#include <optional>
#include <span>

#include "deadline.hpp"
#include "pricing/graph.hpp"

namespace evrp {

struct Pairing {
    std::span<const Stop> customers;     // by node, from the depot on
    std::span<const bool> is_paired;     // by the same; the others pass for plain customers
    std::span<const int> node;           // by vertex
    std::span<const double> least_time;  // of any way between two nodes
    std::size_t num_nodes;
    double capacity;
    std::size_t max_size;  // in arcs, of which a vertex counts as four
};

// The source and the sink keep their numbers.
struct PairedGraph {
    std::vector<int> vertex;     // the original of each
    std::vector<double> aboard;  // on leaving
    std::vector<double> opens;
    std::vector<double> closes;
    std::vector<int> arc;  // the original of each; those of one tail follow each other, in order
    std::vector<int> tail;
    std::vector<int> head;
};

// Nothing if it is too large, or if the deadline passes.
std::optional<PairedGraph> with_open_shipments(const Graph& graph, const Pairing& pairing,
                                               const Deadline& deadline);

}  // namespace evrp
