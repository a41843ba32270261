// The schedule of a vehicle whose chargers all have one rate g and one price.
#pragma once

#include <algorithm>
#include <array>

#include "route/stop.hpp"

namespace evrp {

enum class Recharge { kFull, kPartial };

// Call t - g q the "empty time" of being somewhere at time t with charge q. Charging leaves it as
// it is, so a prefix and a suffix are each a region of (t, q) with three straight borders.

// Reaches every t >= time and q <= charge whose empty time is at least `empty_time`.
struct BatteryForward {
    double time;
    double charge;
    double empty_time;
};
// Accepts every t <= time and q >= charge whose empty time is at most `empty_time`.
struct BatteryBackward {
    double time;
    double charge;
    double empty_time;
};

template <Recharge kPolicy>
struct Battery {
    static constexpr bool kExactBackward = true;
    using Forward = BatteryForward;
    using Backward = BatteryBackward;

    double capacity;
    double initial;
    double time_per_energy;

    explicit Battery(const Parameters& parameters)
        : capacity(parameters.at("battery_capacity")),
          initial(parameters.at("initial_charge")),
          time_per_energy(parameters.at("time_per_energy")) {}

    Forward start(double opens) const { return {opens, initial, opens - time_for(initial)}; }
    Backward end(double closes) const { return {closes, 0, closes}; }

    bool drive(Forward& state, const Leg& leg) const {
        state.charge -= leg.energy;
        state.empty_time += leg.time + time_for(leg.energy);
        state.time = std::max(state.time + leg.time, state.empty_time);
        return state.charge >= 0;
    }
    bool drive(Backward& state, const Leg& leg) const {
        state.charge += leg.energy;
        state.empty_time -= leg.time + time_for(leg.energy);
        state.time = std::min(state.time - leg.time, state.empty_time + time_for(capacity));
        return state.charge <= capacity;
    }

    bool visit(auto& state, const Stop& stop) const {
        return stop.charges ? charge(state, stop) : serve(state, stop);
    }

    bool serve(Forward& state, const Stop& stop) const {
        if (state.time > stop.closes) return false;
        if constexpr (kPolicy == Recharge::kPartial) {
            // The window's end limits how long the vehicle can have charged before.
            const double spare = stop.closes - state.empty_time;
            if (spare < time_for(state.charge)) state.charge = spare / time_per_energy;
        }
        const double begins = std::max(state.time, stop.opens);
        state.empty_time =
            std::max(state.empty_time, begins - time_for(state.charge)) + stop.service;
        state.time = begins + stop.service;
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

    // Serves a stop while charging throughout the stay.
    bool charge(Forward& state, const Stop& stop) const {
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
    bool charge(Backward& state, const Stop& stop) const {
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

    // At least as good as any way along the leg, directly or through stations.
    void drive_relaxed(Forward& state, const Leg& leg) const {
        state = {state.time + leg.time, capacity,
                 state.empty_time + leg.time + time_for(leg.energy)};
    }

    static std::array<double, 3> resources(const auto& state) {
        return {state.time, -state.charge, state.empty_time};
    }
    static void assign(auto& state, const double* resources) {
        state = {resources[0], -resources[1], resources[2]};
    }

    double time_for(double energy) const { return time_per_energy * energy; }
};

using FullRecharge = Battery<Recharge::kFull>;
using PartialRecharge = Battery<Recharge::kPartial>;

}  // namespace evrp
