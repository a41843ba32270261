#include "problem.hpp"

#include <algorithm>
#include <numeric>

#include "route/placement.hpp"
#include "route/surcharge.hpp"

namespace evrp::alns {
namespace {

constexpr int kListedNeighbours = 100;
constexpr int kRowsBetweenPolls = 64;

bool is_out_of_time(std::size_t row, const Deadline& deadline) {
    return (row + 1) % kRowsBetweenPolls == 0 && deadline.passed();
}

std::vector<int> nearest(const Problem& problem, const Day& day, int customer) {
    std::vector<std::pair<double, int>> others;
    for (int other : day.customers) {
        double distance = problem.distance(customer, other);
        if (!problem.symmetric) distance = std::min(distance, problem.distance(other, customer));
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

bool Bounds::fill(const VehicleClass& shortcuts, bool symmetric, const Deadline& deadline) {
    const auto add_rows = [&](std::vector<Bound>& bounds, bool by_target) {
        bounds.reserve(size_ * size_);
        for (int row = 0; row < int(size_); ++row) {
            if (is_out_of_time(row, deadline)) return false;
            for (int other = 0; other < int(size_); ++other) {
                const Arc arc = by_target ? shortcuts.arc(other, row) : shortcuts.arc(row, other);
                bounds.push_back({arc.cost, arc.time});
            }
        }
        return true;
    };
    size_ = shortcuts.first_station;
    return add_rows(by_origin_, false) && (symmetric || add_rows(by_target_, true));
}

std::vector<int> Problem::other_sizes(int vehicle) const {
    const auto size = [&](int of) {
        return has_shipments ? vehicles[of].hold : vehicles[of].capacity;
    };
    std::vector<int> others;
    for (int other = 0; other < count(vehicles); ++other) {
        const Vehicle &a = vehicles[vehicle], &b = vehicles[other];
        const bool has_same_times = guide(vehicle).time == guide(other).time &&
                                    a.hours.opens == b.hours.opens &&
                                    a.hours.closes == b.hours.closes;
        if (has_same_times && size(vehicle) != size(other) && !a.visits_stations &&
            !b.visits_stations)
            others.push_back(other);
    }
    std::ranges::stable_sort(others, {}, size);
    return others;
}

bool Problem::prepare(const Deadline& deadline) {
    layout = &guide(0);
    first_station = layout->first_station;
    for (const Day& day : days) has_shipments |= day.classes[0].guide->has_shipments;
    const std::vector<Views>& classes = days[0].classes;
    has_route_rule = classes[0].surcharge != nullptr;
    for (int vehicle = 0; vehicle < count(vehicles); ++vehicle) {
        const VehicleClass& own = *classes[vehicle].shortcuts;
        const auto twin = std::ranges::find_if(classes, [&](const Views& other) {
            return other.shortcuts->cost == own.cost && other.shortcuts->time == own.time;
        });
        vehicles[vehicle].sizes = other_sizes(vehicle);
        auto& bounds = vehicles[vehicle].bounds = vehicles[twin - classes.begin()].bounds;
        if (!bounds && !(bounds = std::make_shared<Bounds>())->fill(own, symmetric, deadline))
            return false;
    }
    const bool visited = std::ranges::any_of(
        classes, [&](const Views& views) { return count(views.guide->stops) > first_station; });
    for (int station = 0; visited && station < count(stations); ++station) {
        if (stations[station].is_decision) decisions.push_back(station);
    }
    for (const Depot& depot : depots) has_depot_capacity |= depot.capacity < kInfinity;
    ends.resize(first_station);
    for (Day& day : days) {
        for (const Stop& stop : std::span(day.classes[0].guide->stops).first(first_station)) {
            if (stop.partner != kNone)
                ends[day.demand.size()] = {stop.partner, !stop.is_pickup, stop.amount};
            day.demand.push_back(stop.demand);
            day.stays.push_back(stop);
        }
        day.neighbours.resize(first_station);
        for (int customer : day.customers) {
            if (is_out_of_time(customer, deadline)) return false;
            day.neighbours[customer] = nearest(*this, day, customer);
            has_carrier |= is_optional(customer);
        }
    }
    return true;
}

std::vector<int> Problem::customers(const IndexedRoute& route) const {
    std::vector<int> order;
    for (int number : route.visits) {
        if (visit(number).customer != kNone) order.push_back(visit(number).customer);
    }
    return order;
}

double Problem::cost(const IndexedRoute& route) const {
    const Views& views = days[route.day].classes[route.vehicle];
    const double driving = route_cost(*views.original, route.visits);
    if (!has_route_rule || driving == kInfinity) return driving;
    const std::vector<int> order = customers(route);
    return order.empty() ? driving : driving + (*views.surcharge)(order);
}

Rank Problem::rank(const std::vector<IndexedRoute>& routes) const {
    double total = 0;
    std::vector<int> fleet(types.size());
    std::vector<bool> used(stations.size()), is_open(depots.size());
    for (int day = 0; day < count(days); ++day) {
        std::vector<int> driven(types.size());
        std::vector<double> load(depots.size());
        std::vector<bool> served(first_station);
        for (const IndexedRoute& route : routes) {
            if (route.day != day) continue;
            const int type = vehicles[route.vehicle].type, depot = vehicles[route.vehicle].depot;
            fleet[type] = std::max(fleet[type], ++driven[type]);
            is_open[depot] = true;
            const double running = cost(route);
            if (running == kInfinity) return kNoPlan;
            total += days[day].weight * running;
            for (int number : route.visits) {
                if (const int customer = visit(number).customer; customer != kNone) {
                    served[customer] = true;
                    if ((load[depot] += days[day].demand[customer]) > depots[depot].capacity)
                        return kNoPlan;
                }
                if (visit(number).station != kNone) used[visit(number).station] = true;
            }
        }
        for (int customer : days[day].customers) {
            if (served[customer]) continue;
            if (!is_optional(customer)) return kNoPlan;
            total += days[day].weight * carrier_cost[customer];
        }
    }
    for (int type = 0; type < count(types); ++type) total += fleet[type] * types[type].fixed_cost;
    for (int depot = 0; depot < count(depots); ++depot)
        total += is_open[depot] * depots[depot].opening_cost;
    for (int station : decisions) total += used[station] * stations[station].opening_cost;
    return {fleet_first ? std::reduce(fleet.begin(), fleet.end()) : 0, total};
}

}  // namespace evrp::alns
