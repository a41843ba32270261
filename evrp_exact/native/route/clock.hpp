// The schedule of a vehicle without a battery: time alone.
#pragma once

#include <algorithm>
#include <array>

#include "route/stop.hpp"

namespace evrp {

struct Clock {
    static constexpr bool kExactBackward = true;

    struct Forward {
        double time;  // the earliest
    };
    struct Backward {
        double time;  // the latest
    };

    static Forward start(double opens) { return {opens}; }
    static Backward end(double closes) { return {closes}; }

    static bool drive(Forward& state, const Leg& leg) {
        state.time += leg.time;
        return true;
    }
    static bool drive(Backward& state, const Leg& leg) {
        state.time -= leg.time;
        return true;
    }

    static bool visit(Forward& state, const Stay& stay) {
        if (state.time > stay.closes) return false;
        state.time = std::max(state.time, stay.opens) + stay.service;
        return true;
    }
    static bool visit(Backward& state, const Stay& stay) {
        state.time = std::min(state.time - stay.service, stay.closes);
        return state.time >= stay.opens;
    }

    static std::array<double, 1> resources(const auto& state) { return {state.time}; }
    static void assign(auto& state, const double* resources) { state.time = resources[0]; }
};

}  // namespace evrp
