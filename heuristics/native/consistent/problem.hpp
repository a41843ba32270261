// A network with consistency, as its search reads it.
#pragma once

#include <vector>

#include "route/vehicle_class.hpp"

namespace evrp::consistent {

struct Order : Stay {
    double demand;
    double amount;  // of its shipment, and negative at the delivery
};

// A vehicle class. Unless it `is_plain`, its arcs and times are only bounds, and `kernel` judges.
struct Class {
    const VehicleClass* kernel;
    const double *costs, *times;
    std::vector<Order> orders;  // by node
    double weight;
    double capacity;
    double service_cost;  // for a unit of time
    bool is_plain;

    double cost(int from, int to) const {
        const double cost = costs[from * orders.size() + to];
        return cost < kInfinity ? weight * cost : cost;
    }
    // A missing arc has a penalty instead.
    double time(int from, int to) const {
        const double time = times[from * orders.size() + to];
        return time < kInfinity ? time : 0;
    }
};

// What a vehicle keeps on all days.
struct Profile {
    int type;
    int depot;
};

// What joins a cluster as a whole: a customer, or the two ends of a shipment.
struct Request {
    int first;
    int second;  // or kNone
    std::vector<int> days;
    double size;                  // its load over all days
    std::vector<int> neighbours;  // itself, and then the nearest requests
};

struct VehicleType {
    int count;
    double fixed_cost;
};

struct Depot {
    double opening_cost;
    double capacity;
};

struct Problem {
    int num_days;
    std::vector<Class> classes;  // day by day, one for each profile
    std::vector<Profile> profiles;
    std::vector<Request> requests;
    std::vector<int> request_of;  // by node
    std::vector<VehicleType> types;
    std::vector<Depot> depots;
    int max_vehicles;
    bool fleet_first;
    double spread;
    double usual_load, usual_time;  // of an order and of a leg

    const Class& class_of(int profile, int day) const {
        return classes[day * profiles.size() + profile];
    }
    bool has_spread() const { return spread < kInfinity; }
};

}  // namespace evrp::consistent
