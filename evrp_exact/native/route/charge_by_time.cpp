// The schedule of partial recharge with taper, slopes or periods, where time costs from the opening
// and energy has one price.
//
// A prefix is the highest charge that it can have by each time. That curve need not be concave.
// A suffix is its mirror image. With a wage, it is instead the room by duration, without windows
// and periods: exact where there are none, and otherwise a bound.
#include "route/by_time.hpp"

namespace evrp {
namespace {

using Forward = CurveSteps::Forward;
using Backward = CurveSteps::Backward;

// Whether a suffix counts its duration, and not the latest time.
bool counts_duration(const Terms& terms) { return terms.time_cost > 0; }

// A suffix can begin at this less the x of its curve.
double deadline(const Terms& terms) { return counts_duration(terms) ? terms.closes : 0; }

bool use_energy(Curve& curve, double energy, double capacity) {
    curve.shift(0, -energy);
    if (energy < 0) curve.cap_at(capacity);
    return curve.keep_above(0);
}

// Calls `take(point)` along the line with each y mapped by the table, bends included.
template <double Point::* kFrom, double Point::* kTo>
void map_values(std::span<const Point> line, const Curve& table, auto&& take) {
    Cursor<kFrom, kTo> mapped(table);
    auto bend = table.points().begin();
    for (auto point = line.begin(); point != line.end(); ++point) {
        for (; bend != table.points().end() && (*bend).*kFrom < point->y; ++bend) {
            if (point == line.begin()) continue;
            take({on_line<&Point::y, &Point::x>(point[-1], *point, (*bend).*kFrom), (*bend).*kTo});
        }
        take({point->x, mapped(point->y)});
    }
}

// In units of this charger's time, the charge rises at a slope of 1 from wherever that is best.
void charge(Curve& curve, const Curve& charger, const Stop& stop) {
    const double stay = std::max(stop.service, stop.plug_time), spare = stay - stop.plug_time;
    const Point full = charger.back();
    if (full.y <= spare) return void(curve = Curve({curve.front().x + stay, full.x}));

    Envelope leads;
    map_values<&Point::x, &Point::y>(curve.points(), charger,
                                     [&](Point at) { leads.add({at.x, at.y - at.x}); });
    leads.write_to(curve);
    thread_local std::vector<Point> line;
    line.clear();
    for (const Point& point : curve.points())
        line.push_back({point.x + stay, point.y + point.x + spare});
    if (line.back().y < full.y) line.push_back({line.back().x + (full.y - line.back().y), full.y});

    // Above its last point, the table gives a full battery, which an envelope passes over.
    Envelope charges;
    map_values<&Point::y, &Point::x>(line, charger, [&](Point at) { charges.add(at); });
    charges.write_to(curve);
}

bool stay_at(Curve& curve, const Stop& stop, const Stay& stay, const Direction& direction) {
    if (!curve.end_by(stay.closes)) return false;
    if (stop.charges) {
        charge(curve, direction.chargers[stop.charger_number], stop);
    } else {
        curve.shift(stay.service, 0);
    }
    curve.begin_at(stay.opens + stay.service);
    return true;
}

double least_empty_time(const Curve& curve, const Terms& terms) {
    double least = kInfinity;
    for (const Point& point : curve.points())
        least = std::min(least, point.x - terms.fastest.time_for(point.y));
    return least;
}

bool summarise(Forward& state) {
    const Terms& terms = *state.terms;
    state.time = std::max(state.time, state.curve.front().x);
    state.charge = state.curve.back().y;
    state.empty_time = least_empty_time(state.curve, terms);
    state.pay_for_timing(terms.time_cost * (state.time - terms.opens));
    return true;
}

bool summarise(Backward& state) {
    const Terms& terms = *state.terms;
    const double capacity = terms.fastest.capacity, limit = deadline(terms);
    const double empty = least_empty_time(state.curve, terms) + terms.fastest.time_for(capacity);
    state.time = std::min(state.time, limit - state.curve.front().x);
    state.empty_time = std::min(state.empty_time, limit - empty);
    state.pay_for_timing(terms.time_cost * state.curve.front().x);
    return true;
}

// By how much `a` is sooner than `b` at the least, with any charge that `b` can have. It is below 0
// by more than noise if it is anywhere later.
double lead_of(const Curve& a, const Curve& b, const Terms& terms) {
    if (a.back().y < b.back().y - terms.charge_noise()) return -kInfinity;
    const double allowed = -noise(b.back().x);
    double lead = kInfinity;
    TimeOf in_a(a), in_b(b);
    for (const Point& point : b.points()) {
        if ((lead = std::min(lead, point.x - in_a(point.y))) < allowed) return -kInfinity;
    }
    lead = std::min(lead, b.front().x - a.front().x);
    for (const Point& point : a.points()) {
        if (point.y < b.back().y) lead = std::min(lead, in_b(point.y) - point.x);
    }
    return lead < allowed ? -kInfinity : std::max(0.0, lead);
}

// A lead saves wages only if no waiting can take it away.
bool makes_up(const auto& a, const auto& b, double saving, bool keeps_lead) {
    const double wage = keeps_lead ? a.terms->time_cost : 0, allowance = a.allowance(b, saving);
    if (allowance + wage * (b.curve.front().x - a.curve.front().x) < 0) return false;
    const double lead = lead_of(a.curve, b.curve, *a.terms);
    return lead >= 0 && allowance + wage * lead >= 0;
}

struct ChargeByTime final : CurveSteps {
    bool is_bidirectional(const Terms& terms) const override {
        return terms.time_cost == 0 || !(terms.has_windows || terms.ahead.traffic.exists());
    }

    Curve first_curve(const Terms& terms, double opens) const override {
        return Curve({opens, terms.fastest.initial});
    }

    Curve last_curve(const Terms& terms) const override {
        return Curve({counts_duration(terms) ? 0 : -terms.horizon, terms.fastest.capacity});
    }

    bool finish(Forward& state, double closes) const override { return state.time <= closes; }

    bool drive(Forward& state, const Leg& leg) const override {
        const Terms& terms = *state.terms;
        if (!use_energy(state.curve, leg.energy, terms.fastest.capacity)) return false;
        terms.ahead.drive(state.curve, leg, 0);
        state.rest -= terms.time_cost * leg.time;
        return terms.odometer.drive(state.odometer, leg, state.rest) && summarise(state);
    }

    bool drive(Backward& state, const Leg& leg) const override {
        const Terms& terms = *state.terms;
        if (!terms.drive_relaxed(state, leg) ||
            !use_energy(state.curve, leg.energy, terms.fastest.capacity))
            return false;
        counts_duration(terms) ? state.curve.shift(leg.time, 0)
                               : terms.back.drive(state.curve, leg, 0);
        state.rest -= terms.time_cost * leg.time;
        return terms.odometer.drive(state.odometer, leg, state.rest) && summarise(state);
    }

    bool visit(Forward& state, const Stop& stop) const override {
        const Terms& terms = *state.terms;
        if (!stay_at(state.curve, stop, stop, terms.ahead)) return false;
        state.rest += terms.refund(stop);
        terms.odometer.visit(state.odometer, stop, state.rest);
        return summarise(state);
    }

    bool visit(Backward& state, const Stop& stop) const override {
        const Terms& terms = *state.terms;
        const Stay stay =
            counts_duration(terms) ? Stay{-kInfinity, kInfinity, stop.service} : stop.mirrored();
        if (!terms.fastest.visit(state, stop) || !stay_at(state.curve, stop, stay, terms.back))
            return false;
        state.rest += terms.refund(stop);
        terms.odometer.visit(state.odometer, stop, state.rest);
        return summarise(state);
    }

    bool covers(const Forward& a, const Forward& b, double saving) const override {
        return a.odometer.driven <= b.odometer.driven &&
               makes_up(a, b, saving, a.time >= a.terms->last_change);
    }

    bool covers(const Backward& a, const Backward& b, double saving) const override {
        return a.odometer.driven >= b.odometer.driven && a.terms->relaxed_covers(a, b) &&
               makes_up(a, b, saving, true);
    }

    double joining_cost(const Forward& prefix, const Backward& suffix) const override {
        const Terms& terms = *prefix.terms;
        const Curve &charges = prefix.curve, &rooms = suffix.curve;
        const double capacity = terms.fastest.capacity;
        const double least = capacity - rooms.back().y, most = charges.back().y;
        if (least > most) return kInfinity;
        TimeOf ready(charges), onwards(rooms);
        double total =
            std::min(ready(least) + rooms.back().x, charges.back().x + onwards(capacity - most));
        for (const Point& point : charges.points()) {
            if (point.y >= least) total = std::min(total, point.x + onwards(capacity - point.y));
        }
        for (const Point& point : rooms.points()) {
            if (capacity - point.y <= most)
                total = std::min(total, ready(capacity - point.y) + point.x);
        }
        if (total > deadline(terms)) return kInfinity;
        return prefix.cost_of_joining(suffix, terms.time_cost * (total - terms.opens));
    }
};

constexpr ChargeByTime kSteps{};

}  // namespace

const CurveSteps& kChargeByTime = kSteps;

}  // namespace evrp
