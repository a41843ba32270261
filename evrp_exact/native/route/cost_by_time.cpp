#include "route/cost_by_time.hpp"

namespace evrp {
namespace {

using Forward = CostByTime::Forward;
using Backward = CostByTime::Backward;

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

}  // namespace

Forward CostByTime::start(double opens) const {
    const Terms& terms = *terms_;
    const double slope = terms.is_limited() ? 1 : terms.is_paid_from_departure * terms.time_cost;
    return {{terms.fastest.start(opens), 0, 0, terms.odometer.start(), &terms},
            ramp({opens, 0}, std::min(terms.last_change, terms.closes), slope)};
}

Backward CostByTime::end(double closes) const {
    const Terms& terms = *terms_;
    const Point latest{-terms.horizon, -terms.time_cost * (terms.horizon - terms.opens)};
    const bool is_paid = latest.y < 0;
    return {{terms.fastest.end(closes), 0, 0, terms.odometer.end(), &terms},
            is_paid ? Curve(std::array{latest, Point{-terms.opens, 0}}) : Curve(latest)};
}

bool CostByTime::drive(Forward& state, const Leg& leg) const {
    state.charge = std::min(state.charge - leg.energy, terms_->fastest.capacity);
    return state.charge >= 0 && drive_along(state, leg, terms_->ahead) && summarise(state);
}

bool CostByTime::drive(Backward& state, const Leg& leg) const {
    return terms_->drive_relaxed(state, leg) && drive_along(state, leg, terms_->back) &&
           state.curve.end_by(-terms_->opens) && summarise(state);
}

bool CostByTime::visit(Forward& state, const Stop& stop) const {
    double charging = 0;
    if (stop.charges) {
        const Curve& charger = terms_->ahead.chargers[stop.charger_number];
        charging = charger.back().y - ValueAt(charger)(state.charge);
        state.rest += stop.charger.premium * (charger.back().x - state.charge);
        state.charge = charger.back().x;
    }
    return stay_at(state, stop, stop, charging) && summarise(state);
}

bool CostByTime::visit(Backward& state, const Stop& stop) const {
    return terms_->fastest.visit(state, stop) && stay_at(state, stop, stop.mirrored(), 0) &&
           summarise(state);
}

bool CostByTime::finish(Forward& state, double closes) const {
    const Terms& terms = *terms_;
    state.rest += terms.depot_premium * std::max(0.0, terms.fastest.initial - state.charge);
    if (!state.curve.end_by(closes) || !summarise(state)) return false;
    if (terms.is_limited() && !terms.is_paid_from_departure)
        state.pay_for_timing(terms.time_cost *
                             (first_within_limit(state.curve, terms) - terms.opens));
    return true;
}

bool CostByTime::covers(const Forward& a, const Forward& b, double saving) {
    if (!has_more(a, b)) return false;
    const double allowance = a.allowance(b, saving);
    if (a.terms->is_limited()) return allowance >= 0 && is_above(a.curve, b.curve, 0);
    return is_above(a.curve, b.curve, allowance);
}

bool CostByTime::covers(const Backward& a, const Backward& b, double saving) {
    return has_more(a, b) && is_above(a.curve, b.curve, a.allowance(b, saving));
}

bool CostByTime::erodes(const Forward& a, Forward& b, double saving) {
    if (a.terms->is_limited()) return covers(a, b, saving);
    if (!has_more(a, b)) return false;
    return !keep_where_above(a.curve, b.curve, a.allowance(b, saving)) || !summarise(b);
}

bool CostByTime::erodes(const Backward& a, Backward& b, double saving) {
    if (!has_more(a, b)) return false;
    return !keep_where_above(a.curve, b.curve, a.allowance(b, saving)) || !summarise(b);
}

double CostByTime::joining_cost(const Forward& prefix, const Backward& suffix) {
    const double first = prefix.time, last = -suffix.curve.front().x, rate = worth(*prefix.terms);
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

}  // namespace evrp
