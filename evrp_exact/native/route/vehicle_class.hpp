// A vehicle class as the kernels read it. See network/vehicle_class.py.
#pragma once

#include <span>
#include <vector>

#include "route/model.hpp"

namespace evrp {

struct Visit {
    int node;
    int customer;  // that it serves, or kNone
    int station;   // that it uses, counted from 0, or kNone
    int begin;     // these two span its stops
    int end;
};

struct Arc : Leg {
    double cost;

    Arc operator+(const Arc& b) const {
        return {{distance + b.distance, time + b.time, energy + b.energy}, cost + b.cost};
    }
};

// Square, by node. A missing arc has infinite cost.
struct Road {
    const double *distance, *cost, *time;
};

struct VehicleClass {
    AnyModel model;
    std::size_t num_nodes;
    int first_station;
    bool is_metric;  // whether no detour saves cost, time or energy
    // Like a Road, with the least of each over the `roads`. Without a battery there is no energy.
    const double *distance, *cost, *time, *energy;
    std::vector<Visit> visits;
    std::vector<Stop> stops;       // the depot's and the customers' come first, by node
    std::vector<Road> roads = {};  // none unless there is a choice
    double capacity = kInfinity;
    bool has_shipments = false;
    bool is_mirrored = false;  // as its model is; so are its stops, and its arcs lead back

    Arc arc(int origin, int target) const {
        const int at = cell(origin, target);
        return {{distance[at], time[at], energy ? energy[at] : 0, at}, cost[at]};
    }

    int cell(int origin, int target) const {
        return static_cast<int>(is_mirrored ? target * num_nodes + origin
                                            : origin * num_nodes + target);
    }

    // From the order in which they are driven to that of the model, or back.
    std::vector<int> directed(std::span<const int> visits) const {
        if (is_mirrored) return {visits.rbegin(), visits.rend()};
        return {visits.begin(), visits.end()};
    }

    // Calls `take(arc)` for each road that has the arc.
    void for_each_road(int origin, int target, auto&& take) const {
        const int at = cell(origin, target);
        if (roads.empty() && cost[at] < kInfinity) take(arc(origin, target));
        for (const Road& road : roads) {
            if (road.cost[at] < kInfinity)
                take(Arc{{road.distance[at], road.time[at], 0}, road.cost[at]});
        }
    }

    // One for each charger, the fastest first. None if the class has no use for the station.
    std::span<const Stop> stops_of(int visit) const {
        return {stops.data() + visits[visit].begin, stops.data() + visits[visit].end};
    }

    // Takes a state along an arc, if that exists.
    bool drive(const auto& with, auto& state, int origin, int target) const {
        const Arc way = arc(origin, target);
        return way.cost < kInfinity && with.drive(state, static_cast<const Leg&>(way));
    }
};

}  // namespace evrp
