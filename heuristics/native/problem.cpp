#include "problem.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace evrp::alns {
namespace {

constexpr int kListedNeighbours = 100;

std::vector<Leg> shortcuts(const Problem& problem) {
    std::vector<Leg> legs = problem.arcs;
    const std::size_t size = problem.num_nodes;
    for (std::size_t via = problem.first_station; via < size; ++via) {
        for (std::size_t origin = 0; origin < size; ++origin) {
            const Leg first = legs[origin * size + via];
            for (std::size_t target = 0; target < size; ++target) {
                const Leg second = legs[via * size + target];
                Leg& leg = legs[origin * size + target];
                leg.distance = std::min(leg.distance, first.distance + second.distance);
                leg.time = std::min(leg.time, first.time + second.time);
            }
        }
    }
    return legs;
}

std::vector<int> nearest(const Problem& problem, const Day& day, int customer) {
    const Leg* out = problem.direct.from(customer);
    const Leg* in = problem.direct.to(customer);
    std::vector<std::pair<double, int>> others;
    for (int other : day.customers) {
        const double distance = std::min(out[other].distance, in[other].distance);
        others.emplace_back(other == customer ? -1 : distance, other);
    }
    const int kept = std::min(kListedNeighbours, count(others));
    std::nth_element(others.begin(), others.begin() + kept - 1, others.end());
    std::sort(others.begin(), others.begin() + kept);
    std::vector<int> result(kept);
    for (int index = 0; index < kept; ++index) result[index] = others[index].second;
    return result;
}

}  // namespace

Legs::Legs(const std::vector<Leg>& square, std::size_t stride, std::size_t size)
    : size_(size), by_origin_(size * size), by_target_(size * size) {
    for (std::size_t origin = 0; origin < size; ++origin) {
        for (std::size_t target = 0; target < size; ++target) {
            by_origin_[origin * size + target] = square[origin * stride + target];
            by_target_[target * size + origin] = square[origin * stride + target];
        }
    }
}

void Problem::prepare() {
    direct = Legs(arcs, num_nodes, first_station);
    const bool visited = std::ranges::any_of(vehicles, &Vehicle::visits_stations);
    if (visited && !metric) through_stations = Legs(shortcuts(*this), num_nodes, first_station);
    for (int station = 0; visited && station < count(stations); ++station) {
        if (stations[station].is_decision) decisions.push_back(station);
    }
    for (Day& day : days) {
        day.neighbours.resize(first_station);
        for (int customer : day.customers) {
            day.neighbours[customer] = nearest(*this, day, customer);
            has_carrier |= is_optional(customer);
        }
    }
}

double Problem::length(const std::vector<int>& visits) const {
    double total = 0;
    int at = 0;
    for (int visit : visits) {
        total += arc(at, node_of(visit)).distance;
        at = node_of(visit);
    }
    return total + arc(at, 0).distance;
}

Rank Problem::rank(const std::vector<Trip>& trips) const {
    double cost = 0;
    std::vector<int> fleet(vehicles.size());
    std::vector<bool> used(stations.size());
    for (int day = 0; day < count(days); ++day) {
        std::vector<int> routes(vehicles.size());
        std::vector<bool> served(first_station);
        for (const Trip& trip : trips) {
            if (trip.day != day) continue;
            fleet[trip.vehicle] = std::max(fleet[trip.vehicle], ++routes[trip.vehicle]);
            cost += days[day].weight * vehicles[trip.vehicle].distance_cost * length(trip.visits);
            for (int visit : trip.visits) {
                if (is_served_at(visit)) served[node_of(visit)] = true;
                if (station_of(visit) >= 0) used[station_of(visit)] = true;
            }
        }
        for (int customer : days[day].customers) {
            if (served[customer]) continue;
            if (!is_optional(customer)) return kNoPlan;
            cost += days[day].weight * carrier_cost[customer];
        }
    }
    for (int type = 0; type < count(vehicles); ++type)
        cost += fleet[type] * vehicles[type].fixed_cost;
    for (int station : decisions) cost += used[station] * stations[station].opening_cost;
    return {fleet_first ? std::reduce(fleet.begin(), fleet.end()) : 0, cost};
}

}  // namespace evrp::alns
