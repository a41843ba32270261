// The network as the search reads it. Nodes and visits are numbered as in network/trip.py.
#pragma once

#include <compare>
#include <cstddef>
#include <vector>

#include "deadline.hpp"
#include "resources.hpp"

namespace evrp::alns {

// Differences of cost below this are rounding errors.
inline constexpr double kNoise = 1e-9;

template <class Container>
int count(const Container& items) {
    return static_cast<int>(items.size());
}

struct Leg {
    double distance;
    double time;
};

// Between all nodes. Stored by origin and by target, because an insertion reads one row of each.
class Legs {
public:
    Legs() = default;
    explicit Legs(std::size_t size) : size_(size) { by_origin_.reserve(size * size); }

    // Legs are added row by row. Unless they are symmetric, `mirror` must follow the last.
    void add(Leg leg) { by_origin_.push_back(leg); }
    // Returns whether it ran to the end.
    bool mirror(const Deadline& deadline);

    const Leg* from(int origin) const { return &by_origin_[origin * size_]; }
    const Leg* to(int target) const {
        return &(by_target_.empty() ? by_origin_ : by_target_)[target * size_];
    }

private:
    std::size_t size_ = 0;
    std::vector<Leg> by_origin_, by_target_;
};

struct Day {
    double weight;
    std::vector<int> customers;
    std::vector<double> demand;
    std::vector<Stop> stops;
    std::vector<std::vector<int>> neighbours;  // by customer: itself, then the nearest others
};

struct Vehicle {
    int count;
    Load load;  // of a whole route, so unlimited where there are reloads
    double hold;
    double fixed_cost;
    double distance_cost;
    bool has_battery;
    double battery_capacity;
    double initial_charge;
    double consumption;
    bool visits_stations;
};

struct Station {
    int host;
    bool is_decision;
    double opening_cost;
    bool charges;
    bool reloads;
    double stop_time;
    double least_stay;
    std::vector<int> rivals;  // at the same site

    bool serves(const Vehicle& vehicle) const {
        return reloads || (charges && vehicle.has_battery);
    }
};

struct Trip {
    int day;
    int vehicle;
    std::vector<int> visits;
};

// What plans are ranked by. `fleet` is 0 unless the objective puts it first.
struct Rank {
    int fleet = 0;
    double cost = 0;

    auto operator<=>(const Rank&) const = default;
    bool beats(const Rank& other) const { return Rank{fleet, cost + kNoise} < other; }
};
inline constexpr Rank kNoPlan{1 << 30, kInfinity};

struct Problem {
    int num_nodes;
    int first_station;
    std::vector<Day> days;
    std::vector<Vehicle> vehicles;
    std::vector<Station> stations;
    std::vector<double> carrier_cost;
    int max_vehicles;
    int max_open;
    double time_per_energy;
    bool full_recharge;
    bool fleet_first;
    bool has_reloads;
    bool has_surcharges;  // if so, distance only stands in for the cost
    bool metric;          // whether a detour never saves distance or time
    bool symmetric;

    // Derived by `prepare`.
    Legs direct;
    Legs through_stations;
    bool has_carrier = false;
    std::vector<int> decisions;

    // Takes the square matrices, by node. Returns whether it ran to the end.
    bool prepare(const double* distance, const double* time, const Deadline& deadline);

    const Leg& arc(int origin, int target) const { return direct.from(origin)[target]; }
    // A lower bound for vehicles that visit stations.
    const Legs& least_legs(const Vehicle& vehicle) const {
        return vehicle.visits_stations && !metric ? through_stations : direct;
    }
    bool is_optional(int customer) const { return carrier_cost[customer] < kInfinity; }
    bool is_served_at(int visit) const { return visit < first_station || visit >= num_nodes; }
    int node_of(int visit) const {
        return visit < num_nodes ? visit : stations[visit - num_nodes].host;
    }
    // The station that a visit charges at, or -1.
    int station_of(int visit) const {
        if (visit < first_station) return -1;
        return visit - (visit < num_nodes ? first_station : num_nodes);
    }
    double length(const std::vector<int>& visits) const;
    Rank rank(const std::vector<Trip>& trips) const;
};

}  // namespace evrp::alns
