// The schedule with periods, taper or slopes where no amount is to be chosen: without a battery, or
// under full recharge.
//
// A prefix is the most that it can have saved by each time, through fast periods and a late
// departure. Under a limit on the duration, it is instead the latest departure. A suffix is the
// mirror image of the former. It leaves out that limit and the time that charging takes, so it is
// exact only without them.
#include "route/by_time.hpp"

namespace evrp {
namespace {

using Forward = CurveSteps::Forward;
using Backward = CurveSteps::Backward;

// What one unit of a prefix's curve saves.
double worth(const Terms& terms) {
    return !terms.is_limited() ? 1 : terms.is_paid_from_departure ? terms.time_cost : 0;
}

Curve ramp(Point from, double until, double slope) {
    if (until <= from.x || slope == 0) return Curve(from);
    return Curve(std::array{from, Point{until, from.y + slope * (until - from.x)}});
}

// The least of `wage` for the time since `origin`, less what the curve saves.
double least_cost(const Curve& curve, double origin, double wage, double worth) {
    double least = kInfinity;
    for (const Point& point : curve.points())
        least = std::min(least, wage * (point.x - origin) - worth * point.y);
    return least;
}

bool drive_along(auto& state, const Leg& leg, const Direction& direction) {
    const Terms& terms = *state.terms;
    direction.drive(state.curve, leg, terms.driving_cost);
    state.rest -= (terms.time_cost + terms.driving_cost) * leg.time;
    return terms.odometer.drive(state.odometer, leg, state.rest);
}

bool stay_at(auto& state, const Stop& stop, const Stay& stay, double charging) {
    if (!state.curve.end_by(stay.closes)) return false;
    state.curve.shift(std::max(stay.service, stop.plug_time + charging), 0);
    state.curve.begin_at(stay.opens + stay.service);
    state.rest += state.terms->refund(stop);
    state.terms->odometer.visit(state.odometer, stop, state.rest);
    return true;
}

bool summarise(Forward& state) {
    const Terms& terms = *state.terms;
    state.time = state.curve.front().x;
    state.empty_time = state.time - terms.fastest.time_for(state.charge);
    state.pay_for_timing(least_cost(state.curve, terms.opens, terms.time_cost, worth(terms)));
    return !terms.is_limited() || least_cost(state.curve, terms.opens, 1, 1) <= terms.max_duration;
}

bool summarise(Backward& state) {
    const Terms& terms = *state.terms;
    state.curve.begin_at(-state.time);
    state.time = -state.curve.front().x;
    state.empty_time =
        std::min(state.empty_time, state.time - terms.fastest.time_for(state.charge));
    state.pay_for_timing(least_cost(state.curve, -terms.opens, terms.time_cost, 1));
    return true;
}

// Whether `a` is as good in all but its curve.
bool has_more(const Forward& a, const Forward& b) {
    return a.time <= b.time && a.charge >= b.charge - a.terms->charge_noise() &&
           a.odometer.driven <= b.odometer.driven;
}
bool has_more(const Backward& a, const Backward& b) {
    return a.time >= b.time && a.terms->relaxed_covers(a, b) &&
           a.odometer.driven >= b.odometer.driven;
}

// Whether `a` is nowhere lower than `b` by more than the allowance. It must begin no later.
bool is_above(const Curve& a, const Curve& b, double allowance) {
    ValueAt in_a(a), in_b(b);
    for (const Point& point : b.points()) {
        if (in_a(point.x) + allowance < point.y - noise(point.y)) return false;
    }
    for (const Point& point : a.points()) {
        if (point.x >= b.back().x) break;
        if (point.x > b.front().x && point.y + allowance < in_b(point.x) - noise(point.y))
            return false;
    }
    return true;
}

// Cuts `b` down to the span in which it is anywhere above `a` by more than the allowance. Returns
// whether there is one.
bool keep_where_above(const Curve& a, Curve& b, double allowance) {
    const auto own = b.points();
    const auto other = a.points();
    double first = kInfinity, last = -kInfinity;
    Point before{};
    ValueAt in_a(a), in_b(b);
    const auto look_at = [&](double x, double value, double rival) {
        const Point lead{x, value - noise(value) - allowance - rival};
        if (x > own.front().x && (lead.y > 0) != (before.y > 0)) {
            last = std::clamp(on_line<&Point::y, &Point::x>(before, lead, 0), before.x, x);
            first = std::min(first, last);
        }
        if (lead.y > 0) first = std::min(first, last = x);
        before = lead;
    };
    auto bend = std::ranges::upper_bound(other, own.front().x, {}, &Point::x);
    for (const Point& point : own) {
        for (; bend != other.end() && bend->x < point.x; ++bend)
            look_at(bend->x, in_b(bend->x), bend->y);
        look_at(point.x, point.y, in_a(point.x));
    }
    if (first > last) return false;
    b.end_by(last);
    b.begin_at(first);
    return true;
}

// The first time at which a curve of departures keeps the limit on the duration.
double first_within_limit(const Curve& curve, const Terms& terms) {
    const auto duration = [&](const Point& at) { return Point{at.x, at.x - terms.opens - at.y}; };
    const auto points = curve.points();
    auto point = points.begin();
    while (duration(*point).y > terms.max_duration) ++point;
    if (point == points.begin()) return point->x;
    return on_line<&Point::y, &Point::x>(duration(point[-1]), duration(*point), terms.max_duration);
}

struct CostByTime final : CurveSteps {
    bool is_bidirectional(const Terms& terms) const override {
        return !terms.has_battery && !terms.is_limited();
    }

    Curve first_curve(const Terms& terms, double opens) const override {
        const double slope =
            terms.is_limited() ? 1 : terms.is_paid_from_departure * terms.time_cost;
        return ramp({opens, 0}, std::min(terms.last_change, terms.closes), slope);
    }

    Curve last_curve(const Terms& terms) const override {
        const Point latest{-terms.horizon, -terms.time_cost * (terms.horizon - terms.opens)};
        return latest.y < 0 ? Curve(std::array{latest, Point{-terms.opens, 0}}) : Curve(latest);
    }

    bool drive(Forward& state, const Leg& leg) const override {
        state.charge = std::min(state.charge - leg.energy, state.terms->fastest.capacity);
        return state.charge >= 0 && drive_along(state, leg, state.terms->ahead) && summarise(state);
    }

    bool drive(Backward& state, const Leg& leg) const override {
        return state.terms->drive_relaxed(state, leg) &&
               drive_along(state, leg, state.terms->back) &&
               state.curve.end_by(-state.terms->opens) && summarise(state);
    }

    bool visit(Forward& state, const Stop& stop) const override {
        double charging = 0;
        if (stop.charges) {
            const Curve& charger = state.terms->ahead.chargers[stop.charger_number];
            charging = charger.back().y - ValueAt(charger)(state.charge);
            state.rest += stop.charger.premium * (charger.back().x - state.charge);
            state.charge = charger.back().x;
        }
        return stay_at(state, stop, stop, charging) && summarise(state);
    }

    bool visit(Backward& state, const Stop& stop) const override {
        return state.terms->fastest.visit(state, stop) &&
               stay_at(state, stop, stop.mirrored(), 0) && summarise(state);
    }

    bool finish(Forward& state, double closes) const override {
        const Terms& terms = *state.terms;
        state.rest += terms.depot_premium * std::max(0.0, terms.fastest.initial - state.charge);
        if (!state.curve.end_by(closes) || !summarise(state)) return false;
        if (terms.is_limited() && !terms.is_paid_from_departure)
            state.pay_for_timing(terms.time_cost *
                                 (first_within_limit(state.curve, terms) - terms.opens));
        return true;
    }

    bool covers(const Forward& a, const Forward& b, double saving) const override {
        if (!has_more(a, b)) return false;
        const double allowance = a.allowance(b, saving);
        if (a.terms->is_limited()) return allowance >= 0 && is_above(a.curve, b.curve, 0);
        return is_above(a.curve, b.curve, allowance);
    }

    bool covers(const Backward& a, const Backward& b, double saving) const override {
        return has_more(a, b) && is_above(a.curve, b.curve, a.allowance(b, saving));
    }

    bool erodes(const Forward& a, Forward& b, double saving) const override {
        if (a.terms->is_limited()) return covers(a, b, saving);
        if (!has_more(a, b)) return false;
        return !keep_where_above(a.curve, b.curve, a.allowance(b, saving)) || !summarise(b);
    }

    bool erodes(const Backward& a, Backward& b, double saving) const override {
        if (!has_more(a, b)) return false;
        return !keep_where_above(a.curve, b.curve, a.allowance(b, saving)) || !summarise(b);
    }

    double joining_cost(const Forward& prefix, const Backward& suffix) const override {
        const double first = prefix.time, last = -suffix.curve.front().x,
                     rate = worth(*prefix.terms);
        if (first > last) return kInfinity;
        ValueAt before(prefix.curve), after(suffix.curve);
        double saved = -kInfinity;
        for (const Point& point : prefix.curve.points()) {
            if (point.x > last) break;
            saved = std::max(saved, rate * point.y + after(-point.x));
        }
        for (const Point& point : suffix.curve.points()) {
            if (-point.x < first) break;
            saved = std::max(saved, rate * before(-point.x) + point.y);
        }
        return prefix.cost_of_joining(suffix, -saved);
    }
};

constexpr CostByTime kSteps{};

}  // namespace

const CurveSteps& kCostByTime = kSteps;

}  // namespace evrp
