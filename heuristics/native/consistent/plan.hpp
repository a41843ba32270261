// Plans that keep each customer with one vehicle. They may break any other rule, at a price.
#pragma once

#include <array>

#include "problem.hpp"

namespace evrp::consistent {

// A fault is a missing arc, or a stop on a route that the route model rejects.
enum Breach { kOverload, kLateness, kSpread, kFaults, kBreaches };
using ByBreach = std::array<double, kBreaches>;

struct Score {
    double cost = 0;
    ByBreach excess = {};

    void operator+=(const Score& other) {
        cost += other.cost;
        for (int k = 0; k < kBreaches; ++k) excess[k] += other.excess[k];
    }
    bool is_feasible() const { return excess == ByBreach{}; }
};

// A vehicle that is late goes back in time to the end of the window, and pays for that
// (Nagata, Bräysy, Dullaert 2010).
struct Timing {
    double start, late_before;  // of service, and the lateness up to and at this stop
    double latest, late_after;  // the last start that adds none to the lateness of the rest
    double load_change = 0;     // since the depot, on leaving
};

// What one vehicle does on one day.
struct Tour {
    std::vector<int> nodes = {kDepot, kDepot};
    std::vector<Timing> timing;
    Score score;
    double demand = 0;
    double hidden_cost = 0;  // what only the route model sees

    int size() const { return static_cast<int>(nodes.size()) - 2; }
    std::span<const int> visits() const { return std::span(nodes).subspan(1, size()); }
};

struct Vehicle {
    int profile = 0;
    std::vector<int> cluster;  // of requests; a vehicle without any is not in the fleet
    std::vector<Tour> tours;   // by day
    Score score;
    bool is_changed = false;  // in this iteration
};

struct Plan {
    std::vector<Vehicle> vehicles;
    std::vector<int> vehicle_of;  // by request, or kNone

    // See Judge::count.
    Score score;  // without the fixed costs
    double fixed_cost = 0;
    int fleet = 0;
    std::vector<int> of_type, at_depot;
    std::vector<double> depot_loads;  // depot by depot, for each day
};

// Scores tours, vehicles and plans, and holds the prices of their breaches.
class Judge {
public:
    explicit Judge(const Problem& problem);

    void drive(Tour& tour, const Class& vehicle) const;
    // From the scores of its tours. It also notes their times, for `clash`.
    void add_up(Vehicle& vehicle);
    void drive_all(Vehicle& vehicle);
    void count(Plan& plan) const;

    // By how much the tour's times miss the spread with those noted for each other day before
    // `end`.
    double clash(const Tour& tour, int day, int end) const;

    double value(const Score& score) const {
        double value = score.cost;
        for (int k = 0; k < kBreaches; ++k) value += prices[k] * score.excess[k];
        return value;
    }
    // An infeasible plan saves no fixed costs below those of any feasible one so far. If it did,
    // a dear vehicle would be dropped at once whenever prices suit the routing.
    double value(const Plan& plan) const {
        const double least = plan.score.is_feasible() ? 0 : least_fixed_cost;
        return value(plan.score) + std::max(plan.fixed_cost, least);
    }
    double arc(const Class& vehicle, int from, int to) const {
        if (from == to) return 0;
        const double cost = vehicle.cost(from, to);
        return cost < kInfinity ? cost : prices[kFaults];
    }
    // Whether the fleet has room for one more vehicle of the type, given room for one of any.
    bool has_spare(const Plan& plan, int type) const {
        return plan.of_type[type] < problem.types[type].count;
    }

    const Problem& problem;
    ByBreach prices = {};
    double least_fixed_cost = 0;
    int max_fleet;

private:
    std::vector<double> starts_;  // node by node, for each day
};

}  // namespace evrp::consistent
