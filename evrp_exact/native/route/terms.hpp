// What the schedules with curves share: the figures of their class, and a relaxed suffix.
#pragma once

#include <memory>

#include "route/battery.hpp"
#include "route/shift.hpp"
#include "route/traffic.hpp"

namespace evrp {

// What a class has beyond single figures. The matrices are its own, by cell.
struct Tables {
    Traffic traffic;
    const double* empty_energy = nullptr;  // these two only where energy depends on the load
    const double* energy_per_load = nullptr;
    std::vector<Curve> chargers;  // the time from an empty battery to each charge
};

// A route as one direction sees it. Against the driving direction, all times are negated, and
// the room that may be left in the battery takes the place of its charge. Each step is then alike.
struct Direction {
    Traffic traffic;
    std::vector<Curve> chargers;

    // Takes `price` off the curve for the time on the road.
    void drive(Curve& curve, const Leg& leg, double price) const {
        traffic.exists() ? traffic.drive(curve, leg.cell, price)
                         : curve.shift(leg.time, -price * leg.time);
    }
};

struct Terms : WorkingTime {
    Terms(const Parameters& parameters, const Tables& tables);

    // The fastest charger at no premium, with the least times and energies, and without a cap on
    // what a leg gives back.
    bool drive_relaxed(BatteryBackward& state, const Leg& leg) const {
        if (!fastest.drive(state, leg)) return false;
        state.charge = std::max(0.0, state.charge);
        return true;
    }

    bool relaxed_covers(const BatteryBackward& a, const BatteryBackward& b) const {
        const double late =
            noise(std::isfinite(b.time) ? b.time : 0) + fastest.time_for(charge_noise());
        return a.time >= b.time - late && a.empty_time >= b.empty_time - late &&
               a.charge <= b.charge + charge_noise();
    }

    bool chooses_amounts() const { return has_battery && !full_recharge; }
    double charge_noise() const { return noise(fastest.capacity); }

    // For the filter over labels. A charge is counted from far below, lest floats tell apart what
    // differs by noise.
    std::array<double, 3> resources(const auto& state) const {
        return {state.time, 2 * fastest.capacity - state.charge, state.empty_time};
    }

    // What a stop costs, less the wage for its duration.
    double refund(const Stop& stop) const { return time_cost * (paid_stay(stop) - stop.service); }

    PartialRecharge fastest;
    Odometer odometer;
    bool has_battery, full_recharge;
    bool has_windows;  // other than the depot's
    bool load_can_help;
    double driving_cost, energy_price, depot_premium;
    double opens, closes;
    double last_change;  // of a window's opening or of the traffic
    double horizon;      // some best plan is back by then
    double max_regions;
    const double *empty_energy, *energy_per_load;
    Direction ahead, back;
};

// The part of a state that those schedules have in common. `extra_cost` never falls, and `rest` is
// the part of it that does not depend on the timing.
template <class Resources, class Driven>
struct CurveState : Resources {
    double extra_cost;
    double rest;
    Driven odometer;
    const Terms* terms;

    std::array<double, 4> resources() const {
        const auto [time, charge, empty_time] = terms->resources(*this);
        return {time, charge, empty_time, odometer.driven};
    }

    void pay_for_timing(double cost) { extra_cost = std::max(extra_cost, rest + cost); }

    // What is left of a saving for the timing, given that nothing else speaks against this state.
    double allowance(const CurveState& other, double saving) const {
        return saving + (extra_cost - rest) - (other.extra_cost - other.rest) -
               Odometer::handicap(odometer, other.odometer) + noise(other.extra_cost - other.rest);
    }

    // Given what the timing of the whole route costs.
    double cost_of_joining(const auto& suffix, double timing) const {
        const double paid = (extra_cost - rest) + (suffix.extra_cost - suffix.rest);
        return std::max(0.0, timing - paid) + Odometer::joining_cost(odometer, suffix.odometer);
    }
};

}  // namespace evrp
