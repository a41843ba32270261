// Drives a given sequence of visits, stations included.
#pragma once

#include "problem.hpp"

namespace evrp::alns {

template <class Resource>
bool drive(const Resource& resource, const Vehicle& vehicle, auto& state, const Leg& leg) {
    return leg.distance < kInfinity &&
           resource.drive(state, leg.time, vehicle.consumption * leg.distance);
}

template <class Resource>
bool replay(const Problem& problem, const Day& day, const Vehicle& vehicle,
            const std::vector<int>& visits) {
    const auto battery = problem.battery<Resource>(vehicle);
    auto state = battery.leave_depot(day.stops[0].opens);
    int at = 0;
    for (int visit : visits) {
        const int node = problem.node_of(visit);
        if (!drive(battery, vehicle, state, problem.arc(at, node))) return false;
        const Stop stop = problem.is_served_at(visit) ? day.stops[node] : Stop{};
        const bool charges = problem.station_of(visit) >= 0;
        if (!(charges ? battery.charge(state, stop) : battery.serve(state, stop))) return false;
        at = node;
    }
    return drive(battery, vehicle, state, problem.arc(at, 0)) && state.time <= day.stops[0].closes;
}

// Labeling charges wherever that is free, which would open stations for nothing.
template <class Resource>
void drop_needless_charging(const Problem& problem, const Day& day, const Vehicle& vehicle,
                            std::vector<int>& visits) {
    std::vector<int> without;
    for (int index = count(visits) - 1; index >= 0; --index) {
        const int visit = visits[index];
        if (problem.station_of(visit) < 0) continue;
        without = visits;
        if (problem.is_served_at(visit)) {
            without[index] = problem.node_of(visit);
        } else {
            without.erase(without.begin() + index);
        }
        if (replay<Resource>(problem, day, vehicle, without) &&
            problem.length(without) <= problem.length(visits) + kNoise) {
            visits.swap(without);
        }
    }
}

}  // namespace evrp::alns
