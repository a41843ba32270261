#include "plan.hpp"

#include "route/placement.hpp"

namespace evrp::consistent {

Judge::Judge(const Problem& problem)
    : problem(problem),
      max_fleet(problem.max_vehicles),
      starts_(problem.request_of.size() * problem.num_days) {}

void Judge::drive(Tour& tour, const Class& vehicle) const {
    const std::vector<int>& nodes = tour.nodes;
    const Order& depot = vehicle.orders[kDepot];
    const int end = tour.size() + 1;
    tour.timing.resize(nodes.size());
    tour.timing[0] = tour.timing[end] = {depot.opens, 0, depot.closes, 0};
    tour.score = {};
    tour.demand = tour.hidden_cost = 0;
    if (end == 1) return;

    double cost = 0, service = 0, demand = 0, aboard = 0, peak = 0, faults = 0;
    double time = depot.opens, late = 0;
    for (int k = 1; k <= end; ++k) {
        const Order& order = vehicle.orders[nodes[k]];
        const double arc = vehicle.cost(nodes[k - 1], nodes[k]);
        arc < kInfinity ? cost += arc : ++faults;
        time += vehicle.time(nodes[k - 1], nodes[k]);
        late += std::max(0.0, time - order.closes);
        time = std::max(std::min(time, order.closes), order.opens);
        tour.timing[k].start = time, tour.timing[k].late_before = late;
        time += order.service, service += order.service;
        demand += order.demand, aboard += order.amount;
        tour.timing[k].load_change = aboard - demand;
        peak = std::max(peak + order.demand, aboard);
    }
    for (int k = end - 1; k > 0; --k) {
        const Order& order = vehicle.orders[nodes[k]];
        const Timing& next = tour.timing[k + 1];
        const double latest = next.latest - vehicle.time(nodes[k], nodes[k + 1]) - order.service;
        tour.timing[k].latest = std::max(std::min(latest, order.closes), order.opens);
        tour.timing[k].late_after = next.late_after + std::max(0.0, order.opens - latest);
    }
    cost += vehicle.weight * vehicle.service_cost * service;
    tour.demand = demand;
    tour.score = {cost, {std::max(0.0, peak - vehicle.capacity), late, 0, faults}};
    if (vehicle.is_plain) return;

    const double exact =
        tour.score.is_feasible() ? route_cost(*vehicle.kernel, tour.visits()) : kInfinity;
    if (exact < kInfinity) {
        tour.score.cost = vehicle.weight * exact;
        tour.hidden_cost = std::max(0.0, tour.score.cost - cost);
    } else {
        tour.score.excess[kFaults] += tour.size();
    }
}

// A sum over pairs of days falls with each day that comes into line, as a range would not.
double Judge::clash(const Tour& tour, int day, int end) const {
    double excess = 0;
    for (int k = 1; k <= tour.size(); ++k) {
        const int node = tour.nodes[k];
        const double start = tour.timing[k].start, *others = &starts_[node * problem.num_days];
        for (const int other : problem.requests[problem.request_of[node]].days) {
            if (other >= end) break;
            if (other != day)
                excess += std::max(0.0, std::abs(start - others[other]) - problem.spread);
        }
    }
    return excess;
}

void Judge::add_up(Vehicle& vehicle) {
    vehicle.score = {};
    for (int day = 0; day < problem.num_days; ++day) {
        const Tour& tour = vehicle.tours[day];
        vehicle.score += tour.score;
        if (!problem.has_spread()) continue;
        vehicle.score.excess[kSpread] += clash(tour, day, day);
        for (int k = 1; k <= tour.size(); ++k)
            starts_[tour.nodes[k] * problem.num_days + day] = tour.timing[k].start;
    }
}

void Judge::drive_all(Vehicle& vehicle) {
    vehicle.tours.resize(problem.num_days);
    for (int day = 0; day < problem.num_days; ++day)
        drive(vehicle.tours[day], problem.class_of(vehicle.profile, day));
    add_up(vehicle);
}

void Judge::count(Plan& plan) const {
    plan.score = {};
    plan.fixed_cost = plan.fleet = 0;
    plan.of_type.assign(problem.types.size(), 0);
    plan.at_depot.assign(problem.depots.size(), 0);
    plan.depot_loads.assign(problem.depots.size() * problem.num_days, 0);
    for (const Vehicle& vehicle : plan.vehicles) {
        if (vehicle.cluster.empty()) continue;
        const auto [type, depot] = problem.profiles[vehicle.profile];
        plan.score += vehicle.score;
        plan.fixed_cost += problem.types[type].fixed_cost;
        ++plan.fleet, ++plan.of_type[type];
        if (plan.at_depot[depot]++ == 0) plan.fixed_cost += problem.depots[depot].opening_cost;
        if (problem.depots[depot].capacity == kInfinity) continue;
        for (int day = 0; day < problem.num_days; ++day)
            plan.depot_loads[depot * problem.num_days + day] += vehicle.tours[day].demand;
    }
    for (std::size_t k = 0; k < plan.depot_loads.size(); ++k) {
        const double capacity = problem.depots[k / problem.num_days].capacity;
        plan.score.excess[kOverload] += std::max(0.0, plan.depot_loads[k] - capacity);
    }
}

}  // namespace evrp::consistent
