// The resource for routes whose cost or speed depends on where they charge, or on when they return.
//
// What a prefix can achieve is then a convex region of (time, charge, cost), held as its corners.
// Later, emptier and dearer is always possible too. Suffixes are only relaxed, to the fastest
// charger at no premium: they give completion bounds, and every route is finished forwards.
#pragma once

#include <vector>

#include "resources.hpp"

namespace evrp {

struct Charger {
    double time_per_energy;
    double premium;
};

struct Corner {
    double time;
    double charge;
    double cost;  // of premiums
};

struct Frontier {
    static constexpr bool kHasBattery = true;
    static constexpr bool kHasSurcharge = true;

    PartialRecharge fastest;
    Recharge policy;
    double depot_premium;
    double time_cost;
    double depot_opens;

    // The base holds the best of each criterion over all corners. `paid` is the least surcharge so
    // far, which is the part that a label's cost includes.
    struct Forward : PartialRecharge::Forward {
        double paid;
        std::vector<Corner> corners;
    };
    struct Backward : PartialRecharge::Backward {
        double paid;
    };

    Forward leave_depot(double opens) const {
        return {fastest.leave_depot(opens), 0, {{opens, fastest.initial, 0}}};
    }
    Backward reach_depot(double closes) const { return {fastest.reach_depot(closes), 0}; }

    bool drive(Forward& state, double time, double energy) const;
    bool serve(Forward& state, const Stop& stop) const;
    bool charge(Forward& state, const Stop& stop, const Charger& charger) const;
    // Ends the route, so that `paid` is its whole surcharge.
    bool finish(Forward& state, double closes) const;

    bool drive(Backward& state, double time, double energy) const {
        state.paid += time_cost * time;
        return fastest.drive(state, time, energy);
    }
    bool serve(Backward& state, const Stop& stop) const {
        state.paid += time_cost * stop.service;
        return fastest.serve(state, stop);
    }
    bool charge(Backward& state, const Stop& stop, const Charger& /*charger*/) const {
        state.paid += time_cost * stop.service;
        return fastest.charge(state, stop);
    }

    // `slack` is by how much the label of `a` is cheaper than that of `b`.
    static bool dominates(const Forward& a, const Forward& b, double slack);
    static bool dominates(const Backward& a, const Backward& b, double /*slack*/) {
        return PartialRecharge::dominates(a, b);
    }
    // Necessary for a route, but not enough.
    static bool joins(const Forward& prefix, const Backward& suffix) {
        return PartialRecharge::joins(prefix, suffix);
    }

private:
    bool summarise(Forward& state) const;
};

struct PlannedStop {
    double time;  // these two are for the leg that leads to it
    double energy;
    Stop stop;
    std::vector<Charger> chargers;  // none where the vehicle does not charge
    bool keeps_charger;             // of the stop before
};

// The least surcharge of a route over all chargers and amounts; infinite if it is infeasible.
// The last stop is the depot.
double least_surcharge(const Frontier& frontier, const std::vector<PlannedStop>& stops);

}  // namespace evrp
