// The graph that labeling runs on. See network/graph.py for its meaning.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "route/model.hpp"

namespace evrp {

inline constexpr int kSource = 0;
inline constexpr int kSink = 1;

struct Vertex {
    Stop stop;
    int customer;  // that it serves or, for a waypoint, follows
    int visit;
    bool serves;
};

struct GraphArc {
    int tail;
    int head;
    int chain;  // kNone for a direct arc
    double cost;
    Chain leg;
};

// Routes as lists of visits, in compressed rows.
struct RouteList {
    std::vector<int> offsets{0};
    std::vector<int> visits;
    std::vector<double> cost;

    std::size_t size() const { return cost.size(); }
};

struct Graph {
    int num_customer_nodes;
    std::vector<Vertex> vertices;
    std::vector<GraphArc> arcs;
    std::vector<std::vector<int>> chains;
    bool has_arc_costs = false;
    bool load_adds_up = true;
    bool is_mirrored = false;

    // For a mirrored model: each path then leads from the end of its route to the start.
    void mirror() {
        is_mirrored = true;
        for (Vertex& vertex : vertices) static_cast<Stay&>(vertex.stop) = vertex.stop.mirrored();
        for (GraphArc& arc : arcs) std::tie(arc.tail, arc.head) = as_driven(arc);
    }

    // An arc's tail and head in the direction of driving.
    std::pair<int, int> as_driven(const GraphArc& arc) const {
        if (!is_mirrored) return {arc.tail, arc.head};
        return {arc.head == kSink ? kSource : arc.head, arc.tail == kSource ? kSink : arc.tail};
    }

    void append_route(const std::vector<int>& path, double extra_cost, RouteList& routes) const {
        double cost = 0;
        for (const int id : path) {
            const GraphArc& arc = arcs[id];
            cost += arc.cost;
            if (arc.chain != kNone) {
                const auto& stations = chains[arc.chain];
                routes.visits.insert(routes.visits.end(), stations.begin(), stations.end());
            }
            if (arc.head != kSink) routes.visits.push_back(vertices[arc.head].visit);
        }
        if (is_mirrored)
            std::reverse(routes.visits.begin() + routes.offsets.back(), routes.visits.end());
        routes.offsets.push_back(static_cast<int>(routes.visits.size()));
        routes.cost.push_back(cost + extra_cost);
    }
};

}  // namespace evrp
