// The schedule of a vehicle without a battery whose duration or distance has a limit or a cost.
//
// Driving time is paid in the arcs, so the extra cost is that of stays, waiting and the load.
#pragma once

#include "route/clock.hpp"
#include "route/odometer.hpp"

namespace evrp {

// The terms on which a route's time is limited and paid.
struct WorkingTime {
    double max_duration;  // from a free departure; any other limit is a closing time
    double time_cost;
    bool is_paid_from_departure;  // and otherwise from the opening
    bool unpaid_service;

    explicit WorkingTime(const Parameters& parameters)
        : max_duration(parameters.at("max_duration")),
          time_cost(parameters.at("time_cost")),
          is_paid_from_departure(parameters.at("paid_from_departure") != 0),
          unpaid_service(parameters.at("unpaid_service") != 0) {}

    bool is_limited() const { return max_duration < kInfinity; }
    double paid_stay(const Stop& stop) const {
        return unpaid_service && stop.serves ? 0 : stop.service;
    }
};

class Shift {
public:
    static constexpr bool kExactBackward = true;

    explicit Shift(const Parameters& parameters) : terms_(parameters), odometer_(parameters) {}

    // Leaving the depot at s <= `departure`, it is here at max(time, s + duration). Without a limit
    // these two stay as they start. It can be here until `unhurried` without more paid waiting.
    struct Forward : Clock::Forward {
        double duration;
        double departure;
        double unhurried;
        double time_cost;
        double extra_cost;
        Odometer::Forward odometer;
    };
    // The most `duration` and the earliest `departure` that a prefix may have. Arriving before
    // `unhurried` adds paid waiting.
    struct Backward : Clock::Backward {
        double duration;
        double departure;
        double unhurried;
        double time_cost;
        double extra_cost;
        Odometer::Backward odometer;
    };

    Forward start(double opens) const {
        const double unhurried = terms_.is_paid_from_departure ? kInfinity : opens;
        return {{opens}, 0, kInfinity, unhurried, terms_.time_cost, 0, odometer_.start()};
    }
    Backward end(double closes) const {
        const double limit = terms_.max_duration;
        return {{closes}, limit, -kInfinity, -kInfinity, terms_.time_cost, 0, odometer_.end()};
    }

    bool drive(Forward& state, const Leg& leg) const {
        state.time += leg.time;
        state.unhurried += leg.time;
        if (terms_.is_limited() && (state.duration += leg.time) > terms_.max_duration) return false;
        return odometer_.drive(state.odometer, leg, state.extra_cost);
    }
    bool drive(Backward& state, const Leg& leg) const {
        state.time -= leg.time;
        state.unhurried -= leg.time;
        return (state.duration -= leg.time) >= 0 &&
               odometer_.drive(state.odometer, leg, state.extra_cost);
    }

    bool visit(Forward& state, const Stop& stop) const {
        if (state.time > stop.closes) return false;
        const double begins = std::max(state.time, stop.opens);
        const double unhurried = std::min(state.unhurried, stop.closes);
        pay(state, stop, begins - unhurried);
        state.unhurried = std::max(unhurried, begins) + stop.service;
        state.time = begins + stop.service;
        if (!terms_.is_limited()) return true;
        state.departure = std::min(state.departure, stop.closes - state.duration);
        state.duration = std::max(state.duration, begins - state.departure) + stop.service;
        return state.duration <= terms_.max_duration;
    }
    bool visit(Backward& state, const Stop& stop) const {
        if (!Clock::visit(state, stop)) return false;
        const double unhurried = std::max(state.unhurried - stop.service, stop.opens);
        pay(state, stop, unhurried - state.time);
        state.unhurried = std::min(unhurried, state.time);
        if (!terms_.is_limited()) return true;
        state.duration -= stop.service;
        state.departure = std::max(state.departure, stop.opens - state.duration);
        state.duration = std::min(state.duration, state.time - state.departure);
        return state.duration >= 0;
    }

    static std::array<double, 4> resources(const auto& state) {
        return {state.time, state.duration, -state.departure, state.odometer.driven};
    }

    static double joining_cost(const Forward& prefix, const Backward& suffix) {
        return waiting_cost(prefix.time_cost, prefix.unhurried, suffix.unhurried) +
               Odometer::joining_cost(prefix.odometer, suffix.odometer);
    }

    // The most that the rest of a route can cost more with `a` than with `b`.
    static double handicap(const Forward& a, const Forward& b) {
        return waiting_cost(a.time_cost, a.unhurried, b.unhurried) +
               Odometer::handicap(a.odometer, b.odometer);
    }
    static double handicap(const Backward& a, const Backward& b) {
        return waiting_cost(a.time_cost, b.unhurried, a.unhurried) +
               Odometer::handicap(a.odometer, b.odometer);
    }

private:
    static double waiting_cost(double time_cost, double from, double until) {
        return time_cost > 0 && from < until ? time_cost * (until - from) : 0;
    }

    void pay(auto& state, const Stop& stop, double waiting) const {
        state.extra_cost += terms_.time_cost * (std::max(0.0, waiting) + terms_.paid_stay(stop));
        odometer_.visit(state.odometer, stop, state.extra_cost);
    }

    WorkingTime terms_;
    Odometer odometer_;
};

}  // namespace evrp
