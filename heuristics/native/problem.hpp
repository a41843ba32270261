// The network as the search reads it.
#pragma once

#include <compare>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "deadline.hpp"
#include "route/vehicle_class.hpp"

namespace evrp {
class Surcharge;
}

namespace evrp::alns {

// Differences of cost below this are rounding errors.
inline constexpr double kNoise = 1e-9;

// The names of the switches of settings.py that are on.
using Settings = std::set<std::string>;

template <class Container>
int count(const Container& items) {
    return static_cast<int>(items.size());
}

// The least that any way between two nodes takes.
struct Bound {
    double cost;
    double time;

    Leg leg() const { return {0, time, 0}; }
};

// Between the depot and customers. By origin and by target, as an insertion reads one row of each.
class Bounds {
public:
    // Returns whether it ran to the end.
    bool fill(const VehicleClass& shortcuts, bool symmetric, const Deadline& deadline);

    const Bound* from(int origin) const { return &by_origin_[origin * size_]; }
    const Bound* to(int target) const {
        return &(by_target_.empty() ? by_origin_ : by_target_)[target * size_];
    }

private:
    std::size_t size_ = 0;
    std::vector<Bound> by_origin_, by_target_;
};

// Views of one vehicle class. See kernel.py.
struct Views {
    const VehicleClass* original;
    const VehicleClass* exact;      // the same, but for the capacity and a limit on regions
    const VehicleClass* guide;      // moves are tried on this one, which has ResourcesOnly
                                    // if it visits stations
    const VehicleClass* shortcuts;  // the guide, with the best way through stations for each arc
    Surcharge* surcharge;           // null without a rule of the user's own
};

struct Day {
    double weight;
    std::vector<int> customers;
    std::vector<Views> classes;  // by vehicle
    std::vector<double> demand = {};
    std::vector<Stay> stays = {};
    std::vector<std::vector<int>> neighbours = {};  // by customer: itself, then the nearest others
};

struct Type {
    int count;
    double fixed_cost;
};

struct Depot {
    double opening_cost;
    double capacity;
};

// A type at a depot. Its classes differ in their days only, so they share their matrices.
struct Vehicle {
    int type;
    int depot;
    Stay hours;
    double capacity;  // of a whole route, so unlimited where there are reloads or shipments
    double hold;      // the capacity on any one leg
    bool has_labels;  // whether it has rules beyond time windows, capacity and shipments
    bool has_placer;  // whether its guide differs from it, and it has stations to place
    bool has_curves;  // whether moves are tried on its own model after all
    bool visits_stations;
    bool reloads;
    Parameters parameters;  // of its guide
    std::shared_ptr<Bounds> bounds = {};
    // The others that drive its routes at the same times and without stations, the smallest first.
    std::vector<int> sizes = {};
};

struct Station {
    bool is_decision;
    double opening_cost;
    std::vector<int> rivals = {};  // at the same site
};

// What a customer is to a shipment. The search lets the pickup stand for both ends.
struct End {
    int partner = kNone;
    bool is_delivery = false;
    double amount = 0;  // negative at a delivery
};

struct IndexedRoute {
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
    std::vector<Day> days;
    std::vector<Vehicle> vehicles;
    std::vector<Station> stations;
    std::vector<double> carrier_cost;
    int max_vehicles;
    int max_open;
    bool fleet_first;
    bool metric;  // whether a detour never saves enough cost or time to matter
    bool symmetric;
    std::vector<Type> types = {};
    std::vector<Depot> depots = {};

    // Derived by `prepare`.
    const VehicleClass* layout = nullptr;  // any class, for its visits and for who is near whom
    int first_station = 0;
    bool has_carrier = false;
    bool has_depot_capacity = false;
    bool has_shipments = false;
    bool has_route_rule = false;
    std::vector<End> ends = {};  // by customer
    std::vector<int> decisions = {};

    // Returns whether it ran to the end.
    bool prepare(const Deadline& deadline);
    std::vector<int> other_sizes(int vehicle) const;

    const VehicleClass& guide(int vehicle) const { return *days[0].classes[vehicle].guide; }
    const Visit& visit(int number) const { return layout->visits[number]; }
    double distance(int origin, int target) const {
        return layout->distance[origin * layout->num_nodes + target];
    }
    bool is_optional(int customer) const { return carrier_cost[customer] < kInfinity; }
    int partner(int customer) const { return ends[customer].partner; }
    int leader(int customer) const {
        return ends[customer].is_delivery ? partner(customer) : customer;
    }
    // Whether its absence counts, as that of a shipment does once.
    bool is_missed(int customer) const {
        return !is_optional(customer) && !ends[customer].is_delivery;
    }
    // With that of its partner.
    double demand(const Day& day, int customer) const {
        const int other = partner(customer);
        return day.demand[customer] + (other == kNone ? 0 : day.demand[other]);
    }

    std::vector<int> customers(const IndexedRoute& route) const;
    // With its surcharge, and before its day's weight.
    double cost(const IndexedRoute& route) const;
    Rank rank(const std::vector<IndexedRoute>& routes) const;
};

}  // namespace evrp::alns
