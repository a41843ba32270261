// The graph that labeling runs on. See network/graph.py for its meaning.
#pragma once

#include <cstdint>
#include <vector>

#include "frontier.hpp"

namespace evrp {

inline constexpr int kSource = 0;
inline constexpr int kSink = 1;

struct Vertex {
    int owner;
    int visit;
    bool serves;
    bool charges;
    Stop stop;
    double demand;
    bool reloads;
    Charger charger;
};

struct Arc {
    int tail;
    int head;
    int chain;  // -1 for a direct arc
    double distance;
    Chain trip;
};

// Routes as lists of visits, in compressed rows.
struct RouteList {
    std::vector<int> offsets{0};
    std::vector<int> visits;
    std::vector<double> cost;
    std::vector<double> reduced_cost;

    std::size_t size() const { return cost.size(); }
};

struct RouteGraph {
    int num_owners;
    std::vector<Vertex> vertices;
    std::vector<Arc> arcs;
    std::vector<std::vector<int>> chains;

    double capacity;
    double distance_cost;
    bool has_reloads;
    bool has_battery;
    bool needs_frontier;
    Frontier frontier;  // its `fastest` is the battery of the plain case

    // Where nothing closes and time is free, labels need not differ in it.
    void stop_clock() {
        for (Vertex& vertex : vertices) vertex.stop = {.opens = 0};
        for (Arc& arc : arcs) arc.trip.time = 0;
        frontier.fastest.time_per_energy = 0;
    }

    void append_route(const std::vector<int>& path, double surcharge, double reduced_cost,
                      RouteList& routes) const {
        double distance = 0;
        for (const int id : path) {
            const Arc& arc = arcs[id];
            distance += arc.distance;
            if (arc.chain >= 0) {
                const auto& stations = chains[arc.chain];
                routes.visits.insert(routes.visits.end(), stations.begin(), stations.end());
            }
            if (arc.head != kSink) routes.visits.push_back(vertices[arc.head].visit);
        }
        routes.offsets.push_back(static_cast<int>(routes.visits.size()));
        routes.cost.push_back(distance_cost * distance + surcharge);
        routes.reduced_cost.push_back(reduced_cost);
    }
};

}  // namespace evrp
