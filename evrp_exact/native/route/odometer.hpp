// What depends on the distance so far: its limit, and the cost of carrying the load.
#pragma once

#include <algorithm>

#include "route/stop.hpp"

namespace evrp {

// A demand pays for the distance from where it was loaded, and a shipment leg by leg. Each step
// adds what it costs to `cost`.
class Odometer {
public:
    explicit Odometer(const Parameters& parameters)
        : limit_(parameters.at("max_distance")),
          load_cost_(parameters.at("load_cost")),
          full_load_cost_(load_cost_ > 0 ? load_cost_ * parameters.at("capacity") : 0) {}

    struct Forward {
        double driven;          // 0 where there is no limit
        double carried;         // the distance since loading
        double room_cost;       // of one unit of distance, for all that can still be delivered
        double shipments_cost;  // the same, for the shipments on board
    };
    struct Backward {
        double driven;     // the most that a prefix may have
        double load_cost;  // of one unit of distance, for the demands on board
        double shipments_cost;
    };

    Forward start() const { return {0, 0, full_load_cost_, 0}; }
    Backward end() const { return {limit_, 0, 0}; }

    bool drive(Forward& state, const Leg& leg, double& cost) const {
        cost += state.shipments_cost * leg.distance;
        state.carried += leg.distance;
        if (limit_ < kInfinity) state.driven += leg.distance;
        return state.driven <= limit_;
    }
    bool drive(Backward& state, const Leg& leg, double& cost) const {
        cost += (state.load_cost + state.shipments_cost) * leg.distance;
        return (state.driven -= leg.distance) >= 0;
    }

    void visit(Forward& state, const Stop& stop, double& cost) const {
        cost += load_cost_ * stop.demand * state.carried;
        state.room_cost = std::max(0.0, state.room_cost - load_cost_ * stop.demand);
        state.shipments_cost = std::max(0.0, state.shipments_cost + load_cost_ * stop.amount);
        if (stop.reloads) state = {state.driven, 0, full_load_cost_, state.shipments_cost};
    }
    void visit(Backward& state, const Stop& stop, double&) const {
        state.load_cost = stop.reloads ? 0 : state.load_cost + load_cost_ * stop.demand;
        state.shipments_cost = std::max(0.0, state.shipments_cost - load_cost_ * stop.amount);
    }

    static double joining_cost(const Forward& prefix, const Backward& suffix) {
        return prefix.carried * suffix.load_cost;
    }

    // The most that the rest of a route can cost more with `a` than with `b`, which carries
    // the same shipments.
    static double handicap(const Forward& a, const Forward& b) {
        return a.carried > b.carried && b.room_cost > 0 ? (a.carried - b.carried) * b.room_cost : 0;
    }
    static double handicap(const Backward& a, const Backward& b) {
        return a.load_cost > b.load_cost ? kInfinity : 0;
    }

private:
    double limit_;
    double load_cost_;
    double full_load_cost_;
};

}  // namespace evrp
