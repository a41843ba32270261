// What a route may do with its load, clock and battery. Labeling and the ALNS both build on this.
//
// A resource type has a Forward state, which is all that a prefix can achieve, and a Backward
// state, which is all that a suffix demands. Each step changes a state in place and returns whether
// it is still feasible. Comparisons are exact: the limits that come in already hold the tolerance.
#pragma once

#include <algorithm>
#include <limits>

namespace evrp {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

// `opens` and `closes` bound the start of service. The default is a station's.
struct Stop {
    double opens = -kInfinity;
    double closes = kInfinity;
    double service = 0;
    double plug_time = 0;  // from arrival until charging can start
};

// A trip through one or more stations. Time and energy leave out the charging.
struct Chain {
    double time;
    double energy;
    double energy_to_first;
    double energy_from_last;
};

struct Load {
    double capacity;

    bool fits(double load) const { return load <= capacity; }
};

// Time alone, for vehicles without a battery.
struct Clock {
    static constexpr bool kHasBattery = false;
    static constexpr bool kHasSurcharge = false;

    struct Forward {
        double time;
    };
    struct Backward {
        double time;
    };

    Forward leave_depot(double opens) const { return {opens}; }
    Backward reach_depot(double closes) const { return {closes}; }

    bool drive(Forward& state, double time, double /*energy*/) const {
        state.time += time;
        return true;
    }
    bool drive(Backward& state, double time, double /*energy*/) const {
        state.time -= time;
        return true;
    }

    bool serve(Forward& state, const Stop& stop) const {
        if (state.time > stop.closes) return false;
        state.time = std::max(state.time, stop.opens) + stop.service;
        return true;
    }
    bool serve(Backward& state, const Stop& stop) const {
        state.time = std::min(state.time - stop.service, stop.closes);
        return state.time >= stop.opens;
    }

    static bool dominates(const Forward& a, const Forward& b) { return a.time <= b.time; }
    static bool dominates(const Backward& a, const Backward& b) { return a.time >= b.time; }
    static bool joins(const Forward& prefix, const Backward& suffix) {
        return prefix.time <= suffix.time;
    }
};

enum class Recharge { kFull, kPartial };

// Time and charge, with one charging rate g.
//
// Call t - g q the "empty time" of being somewhere at time t with charge q. Charging leaves it as
// it is, so a prefix and a suffix are each a region of (t, q) with three straight borders.
template <Recharge kPolicy>
struct Battery {
    static constexpr bool kHasBattery = true;
    static constexpr bool kHasSurcharge = false;

    double capacity;
    double initial;
    double time_per_energy;

    // Reaches every t >= time and q <= charge whose empty time is at least `empty_time`.
    struct Forward {
        double time;
        double charge;
        double empty_time;
    };
    // Accepts every t <= time and q >= charge whose empty time is at most `empty_time`.
    struct Backward {
        double time;
        double charge;
        double empty_time;
    };

    Forward leave_depot(double opens) const { return {opens, initial, opens - time_for(initial)}; }
    Backward reach_depot(double closes) const { return {closes, 0, closes}; }

    bool drive(Forward& state, double time, double energy) const {
        state.charge -= energy;
        state.empty_time += time + time_for(energy);
        state.time = std::max(state.time + time, state.empty_time);
        return state.charge >= 0;
    }
    bool drive(Backward& state, double time, double energy) const {
        state.charge += energy;
        state.empty_time -= time + time_for(energy);
        state.time = std::min(state.time - time, state.empty_time + time_for(capacity));
        return state.charge <= capacity;
    }

    bool serve(Forward& state, const Stop& stop) const {
        if (state.time > stop.closes) return false;
        if constexpr (kPolicy == Recharge::kPartial) {
            // The window's end limits how long the vehicle can have charged before.
            const double spare = stop.closes - state.empty_time;
            if (spare < time_for(state.charge)) state.charge = spare / time_per_energy;
        }
        const double start = std::max(state.time, stop.opens);
        state.empty_time =
            std::max(state.empty_time, start - time_for(state.charge)) + stop.service;
        state.time = start + stop.service;
        return true;
    }
    bool serve(Backward& state, const Stop& stop) const {
        state.time = std::min(state.time - stop.service, stop.closes);
        if (state.time < stop.opens) return false;
        state.empty_time -= stop.service;
        // Service cannot start before the window, so charge must make up for the lost time.
        const double shortfall = stop.opens - state.empty_time;
        if (time_per_energy > 0 && shortfall > time_for(state.charge)) {
            state.charge = shortfall / time_per_energy;
        }
        state.empty_time = std::min(state.empty_time, state.time - time_for(state.charge));
        return state.charge <= capacity;
    }

    // Serves a stop while charging throughout the stay. With the default Stop, visits a station.
    bool charge(Forward& state, const Stop& stop = {}) const {
        if (state.time > stop.closes) return false;
        state.time =
            std::max(std::max(state.time, stop.opens) + stop.service, state.time + stop.plug_time);
        state.empty_time += stop.plug_time;
        if constexpr (kPolicy == Recharge::kFull) {
            state.time = std::max(state.time, state.empty_time + time_for(capacity));
        }
        state.charge = capacity;
        state.empty_time = std::max(state.empty_time, state.time - time_for(capacity));
        return true;
    }
    bool charge(Backward& state, const Stop& stop = {}) const {
        if constexpr (kPolicy == Recharge::kFull) {
            state.empty_time = std::min(state.empty_time, state.time - time_for(capacity));
        }
        state.charge = 0;
        const double latest_start = std::min(state.time - stop.service, stop.closes);
        state.time = std::min(latest_start, state.time - stop.plug_time);
        state.empty_time = std::min(state.empty_time - stop.plug_time, state.time);
        return latest_start >= stop.opens;
    }

    // The same as driving and charging along the chain, whose inner legs must be within range.
    bool drive(Forward& state, const Chain& chain) const {
        if (state.charge < chain.energy_to_first) return false;
        state.charge = capacity - chain.energy_from_last;
        state.empty_time += chain.time + time_for(chain.energy);
        const double forced = kPolicy == Recharge::kFull ? time_for(state.charge) : 0;
        state.time = std::max(state.time + chain.time, state.empty_time + forced);
        return true;
    }
    bool drive(Backward& state, const Chain& chain) const {
        const double on_arrival = capacity - chain.energy_from_last;
        if (state.charge > on_arrival) return false;
        if constexpr (kPolicy == Recharge::kFull) {
            state.empty_time = std::min(state.empty_time, state.time - time_for(on_arrival));
        }
        state.charge = chain.energy_to_first;
        state.empty_time -= chain.time + time_for(chain.energy);
        state.time = std::min(state.time - chain.time, state.empty_time + time_for(capacity));
        return true;
    }

    static bool dominates(const Forward& a, const Forward& b) {
        return a.time <= b.time && a.charge >= b.charge && a.empty_time <= b.empty_time;
    }
    static bool dominates(const Backward& a, const Backward& b) {
        return a.time >= b.time && a.charge <= b.charge && a.empty_time >= b.empty_time;
    }
    // Both states must be at the same point of the route.
    static bool joins(const Forward& prefix, const Backward& suffix) {
        return prefix.time <= suffix.time && prefix.charge >= suffix.charge &&
               prefix.empty_time <= suffix.empty_time;
    }

    double time_for(double energy) const { return time_per_energy * energy; }
};

using FullRecharge = Battery<Recharge::kFull>;
using PartialRecharge = Battery<Recharge::kPartial>;

}  // namespace evrp
