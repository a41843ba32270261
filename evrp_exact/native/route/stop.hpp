// What a route is made of: legs and stops.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <string>

namespace evrp {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr int kDepot = 0;  // a vehicle class numbers its own depot first
inline constexpr int kNone = -1;

// Without this allowance, rounding errors would pile up corners that lie on one line or plane, and
// let cycles through stations beat their own start.
// On huge values, such as Unix times, it stays below the rules' tolerance.
inline double noise(double value) {
    const double size = 1 + std::abs(value);
    return std::min(1e-13 * size, 1e-7 + 4e-15 * size);
}

// The figures of a vehicle class, by the names in `VehicleClass.parameters`.
using Parameters = std::map<std::string, double>;

struct Leg {
    double distance;
    double time;
    double energy;
    int cell = 0;  // in the matrices of its class, for those that the above are only the least of
};

// A leg through one or more stations. Its time leaves out the charging.
struct Chain : Leg {
    double energy_to_first;
    double energy_from_last;
};

struct Charger {
    double time_per_energy;
    double premium;  // on the price of energy
};

// `opens` and `closes` bound the start of service.
struct Stay {
    double opens;
    double closes;
    double service;

    // With time running backwards.
    Stay mirrored() const { return {-closes - service, -opens - service, service}; }
};

// A vehicle that charges does so throughout its stay, from `plug_time` after it arrives.
struct Stop : Stay {
    double demand;
    double plug_time;
    Charger charger;
    bool charges;
    bool reloads;
    bool serves;  // a customer
    bool is_pickup;
    int charger_number;  // among those of its class
    int partner;         // the node at the other end of its shipment, or kNone
    double amount;       // of that shipment, and negative at its delivery
    double aboard;       // all shipments, on leaving; only the vertices of a graph know that
};

}  // namespace evrp
