#include "problem.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace evrp::alns {
namespace {

constexpr int kListedNeighbours = 100;
constexpr int kRowsBetweenPolls = 64;

bool is_out_of_time(std::size_t row, const Deadline& deadline) {
    return (row + 1) % kRowsBetweenPolls == 0 && deadline.passed();
}

// The method of Floyd and Warshall over the stations, a row at a time so that it stays in the
// cache.
bool find_shortcuts(const Problem& problem, Legs& legs, const Deadline& deadline) {
    const int size = problem.num_nodes;
    std::vector<std::vector<Leg>> onwards;  // from each station, through those before it
    const auto shortened = [&](int origin) {
        std::vector<Leg> row(problem.direct.from(origin), problem.direct.from(origin) + size);
        for (int via = 0; via < count(onwards); ++via) {
            const Leg first = row[problem.first_station + via], *second = onwards[via].data();
            for (int target = 0; target < size; ++target) {
                const Leg leg = row[target];
                row[target] = {std::min(leg.distance, first.distance + second[target].distance),
                               std::min(leg.time, first.time + second[target].time)};
            }
        }
        return row;
    };
    for (int station = problem.first_station; station < size; ++station) {
        if (is_out_of_time(onwards.size(), deadline)) return false;
        onwards.push_back(shortened(station));
    }
    legs = Legs(size);
    for (int origin = 0; origin < size; ++origin) {
        if (is_out_of_time(origin, deadline)) return false;
        for (const Leg leg : shortened(origin)) legs.add(leg);
    }
    return problem.symmetric || legs.mirror(deadline);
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

bool Legs::mirror(const Deadline& deadline) {
    by_target_.reserve(by_origin_.size());
    for (std::size_t target = 0; target < size_; ++target) {
        if (is_out_of_time(target, deadline)) return false;
        for (std::size_t origin = 0; origin < size_; ++origin)
            by_target_.push_back(by_origin_[origin * size_ + target]);
    }
    return true;
}

bool Problem::prepare(const double* distance, const double* time, const Deadline& deadline) {
    direct = Legs(num_nodes);
    for (int origin = 0; origin < num_nodes; ++origin) {
        if (is_out_of_time(origin, deadline)) return false;
        for (int target = 0; target < num_nodes; ++target) direct.add({*distance++, *time++});
    }
    if (!symmetric && !direct.mirror(deadline)) return false;
    const bool visited = std::ranges::any_of(vehicles, &Vehicle::visits_stations);
    if (visited && !metric && !find_shortcuts(*this, through_stations, deadline)) return false;
    for (int station = 0; visited && station < count(stations); ++station) {
        if (stations[station].is_decision) decisions.push_back(station);
    }
    for (Day& day : days) {
        day.neighbours.resize(first_station);
        for (int customer : day.customers) {
            if (is_out_of_time(customer, deadline)) return false;
            day.neighbours[customer] = nearest(*this, day, customer);
            has_carrier |= is_optional(customer);
        }
    }
    return true;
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
