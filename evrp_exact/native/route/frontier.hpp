// The schedule of routes whose cost or speed depends on where they charge.
//
// What a prefix can achieve is then a convex region. Suffixes are only relaxed, to the fastest
// charger at no premium: they give completion bounds, and every route is finished forwards.
#pragma once

#include "route/battery.hpp"
#include "route/region.hpp"

namespace evrp {

struct Frontier {
    static constexpr bool kExactBackward = false;

    explicit Frontier(const Parameters& parameters)
        : fastest(parameters),
          policy(parameters.at("full_recharge") != 0 ? Recharge::kFull : Recharge::kPartial),
          depot_premium(parameters.at("depot_premium")),
          time_cost(parameters.at("time_cost")),
          depot_opens(parameters.at("opens")) {}

    // The base holds the best of each criterion over all corners. `extra_cost` is the least that
    // premiums and stays have cost so far.
    struct Forward : PartialRecharge::Forward {
        double extra_cost;
        Region corners;  // their cost is that of premiums, less the driving time that arcs pay
    };
    struct Backward : PartialRecharge::Backward {
        double extra_cost;
    };

    Forward start(double opens) const {
        return {fastest.start(opens), 0, {{opens, fastest.initial, 0}}};
    }
    Backward end(double closes) const { return {fastest.end(closes), 0}; }

    bool drive(Forward& state, const Leg& leg) const;
    bool drive(Backward& state, const Leg& leg) const { return fastest.drive(state, leg); }

    bool visit(Forward& state, const Stop& stop) const {
        return stop.charges ? charge(state, stop) : serve(state, stop);
    }
    bool visit(Backward& state, const Stop& stop) const {
        state.extra_cost += time_cost * stop.service;
        return fastest.visit(state, stop);
    }

    bool finish(Forward& state, double closes) const;

    static auto resources(const auto& state) { return PartialRecharge::resources(state); }
    static bool covers(const Forward& a, const Forward& b, double saving);

private:
    bool serve(Forward& state, const Stop& stop) const;
    bool charge(Forward& state, const Stop& stop) const;
    bool summarise(Forward& state) const;

    PartialRecharge fastest;
    Recharge policy;
    double depot_premium;
    double time_cost;
    double depot_opens;
};

}  // namespace evrp
