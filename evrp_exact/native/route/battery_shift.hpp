// The schedule of a vehicle with one charging rate g whose duration or distance has a limit or a
// cost.
//
// For each departure s, a prefix has a state of battery.hpp: its time is max(time, s + duration),
// its empty time is max(empty_time, s + empty_duration), and its charge is at most `charge` and
// (deadline - s) / g. The last holds because a window's end limits the departure and the charging
// together. Each step is that of battery.hpp for all s at once.
//
// Suffixes are only relaxed, to partial recharge without the limits.
#pragma once

#include "route/battery.hpp"
#include "route/shift.hpp"

namespace evrp {

class BatteryShift {
public:
    static constexpr bool kExactBackward = false;

    explicit BatteryShift(const Parameters& parameters)
        : partial_(parameters),
          full_(parameters),
          is_full_(parameters.at("full_recharge") != 0),
          opens_(parameters.at("opens")),
          terms_(parameters),
          is_free_(terms_.is_limited() || terms_.is_paid_from_departure),
          odometer_(parameters) {}

    // The base is the state for the earliest departure. Where that is always best, the next four
    // stay as they start.
    struct Forward : BatteryForward {
        double departure;  // the latest
        double duration;
        double empty_duration;
        double deadline;
        double wages;  // for all the time so far
        double rest;   // the cost of the load, less the wages that are paid in arcs or not at all
        double extra_cost;
        Odometer::Forward odometer;
    };
    struct Backward : BatteryBackward {
        double extra_cost;
    };

    Forward start(double opens) const {
        const double empty = -time_for(partial_.initial);
        return {partial_.start(opens), kInfinity, 0, empty, kInfinity, 0, 0, 0, odometer_.start()};
    }
    Backward end(double closes) const { return {partial_.end(closes), 0}; }

    bool drive(Forward& state, const Leg& leg) const {
        if (!partial_.drive(state, leg) || !odometer_.drive(state.odometer, leg, state.rest))
            return false;
        state.rest -= terms_.time_cost * leg.time;
        if (is_free_) {
            state.empty_duration += leg.time + time_for(leg.energy);
            state.duration = std::max(state.duration + leg.time, state.empty_duration);
            state.deadline -= time_for(leg.energy);
            state.departure = std::min(state.departure, state.deadline);
        }
        return summarise(state);
    }
    bool drive(Backward& state, const Leg& leg) const { return partial_.drive(state, leg); }

    bool visit(Forward& state, const Stop& stop) const {
        if (!(is_full_ ? full_.visit(state, stop) : partial_.visit(state, stop))) return false;
        odometer_.visit(state.odometer, stop, state.rest);
        state.rest -= terms_.time_cost * (stop.service - terms_.paid_stay(stop));
        if (is_free_) {
            state.departure = std::min(state.departure, stop.closes - state.duration);
            stop.charges ? charge(state, stop) : serve(state, stop);
        }
        return summarise(state);
    }
    bool visit(Backward& state, const Stop& stop) const {
        state.extra_cost += terms_.time_cost * terms_.paid_stay(stop);
        return partial_.visit(state, stop);
    }

    bool finish(Forward& state, double closes) const { return state.time <= closes; }

    static auto resources(const auto& state) { return PartialRecharge::resources(state); }

    // Wages so far are left out of the saving: a quicker path may have to wait later on. If
    // time is the only cost, all orders of the same customers then tie but for rounding errors.
    static bool covers(const Forward& a, const Forward& b, double saving) {
        saving += kRounding * b.wages;
        return a.time <= b.time && a.charge >= b.charge && a.empty_time <= b.empty_time &&
               a.departure >= b.departure && a.duration <= b.duration &&
               a.empty_duration <= b.empty_duration && a.deadline >= b.deadline &&
               a.odometer.driven <= b.odometer.driven &&
               b.wages - a.wages + Odometer::handicap(a.odometer, b.odometer) <= saving;
    }

private:
    static constexpr double kRounding = 1e-13;

    double time_for(double energy) const { return partial_.time_for(energy); }

    // These two come after the base has had its step.
    void serve(Forward& state, const Stop& stop) const {
        if (!is_full_)
            state.deadline = std::min(state.deadline, stop.closes - state.empty_duration);
        state.duration += stop.service;
        state.empty_duration =
            std::max({state.empty_duration + stop.service, state.duration - time_for(state.charge),
                      state.time - state.deadline});
    }
    void charge(Forward& state, const Stop& stop) const {
        const double filling = time_for(partial_.capacity);
        state.duration += std::max(stop.service, stop.plug_time);
        state.empty_duration += stop.plug_time;
        if (is_full_) state.duration = std::max(state.duration, state.empty_duration + filling);
        state.empty_duration = std::max(state.empty_duration, state.duration - filling);
        state.deadline = kInfinity;
    }

    // Raising the durations to those of the latest departure changes no state of an earlier one.
    bool summarise(Forward& state) const {
        state.duration = std::max(state.duration, state.time - state.departure);
        state.empty_duration = std::max(state.empty_duration, state.empty_time - state.departure);
        const double paid = terms_.is_paid_from_departure ? state.duration : state.time - opens_;
        state.wages = terms_.time_cost * paid;
        state.extra_cost = std::max(0.0, state.wages + state.rest);
        return state.duration <= terms_.max_duration;
    }

    PartialRecharge partial_;
    FullRecharge full_;
    bool is_full_;
    double opens_;
    WorkingTime terms_;
    bool is_free_;
    Odometer odometer_;
};

}  // namespace evrp
