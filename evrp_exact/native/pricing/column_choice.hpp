// Which arcs a heuristic pricer looks at, and which of the routes found go to the master.
#pragma once

#include <vector>

#include "pricing/problem.hpp"

namespace evrp {

// Positions of the arcs to each vertex's most promising neighbours.
std::vector<int> promising_arcs(const PricingProblem& problem, const Heuristic& heuristic);

struct FoundRoute {
    double reduced_cost;
    double extra_cost;
    std::vector<int> arcs;
};

// The best route, and then good ones that spread over the customers.
RouteList varied_routes(const Graph& graph, std::vector<FoundRoute> found, int max_routes);

}  // namespace evrp
