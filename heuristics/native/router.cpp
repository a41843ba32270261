#include "router.hpp"

namespace evrp::alns {
namespace {

constexpr Clock kClock;
constexpr Clock::Forward kNeverLeaves{kInfinity};
constexpr Clock::Backward kNeverDue{-kInfinity};

}  // namespace

Route Router::blank(int vehicle) const {
    Route route;
    route.vehicle = vehicle;
    reset(route);
    return route;
}

double Router::least_distance(const Splice& splice) const {
    const Vehicle& type = type_of(splice.head);
    const Legs& legs = problem_->least_legs(type);
    const Position& from = splice.head.stops[splice.last];
    const Position& to = splice.tail.stops[splice.first];
    double load = from.load + splice.tail.load() - splice.tail.stops[splice.first - 1].load;
    double driven = from.driven + (splice.tail.stops.back().driven - to.driven);
    Clock::Forward state = from.leaves;
    int at = from.node;
    for (int customer : splice.middle) {
        const Leg& leg = legs.from(at)[customer];
        kClock.drive(state, leg.time, 0);
        if (!kClock.serve(state, day_->stops[customer])) return kInfinity;
        load += day_->demand[customer];
        driven += leg.distance;
        at = customer;
    }
    const Leg& leg = legs.from(at)[to.node];
    kClock.drive(state, leg.time, 0);
    const bool feasible =
        state.time < kInfinity && Clock::joins(state, to.due) &&
        (type.load.fits(load) || (splice.head.overload > 0 && load <= splice.head.load() + kNoise));
    return feasible ? driven + leg.distance : kInfinity;
}

double Router::distance(const Splice& splice, double bound) const {
    const double least = least_distance(splice);
    if (!(least < bound)) return kInfinity;
    Charging* battery = charging(splice.head);
    return battery ? battery->distance(*day_, splice, bound) : least;
}

void Router::replace(Route& route, int last, std::span<const int> middle, int first) const {
    route.forward.keep(last + 1);
    route.backward.keep(count(route.stops) - first);
    const int growth = count(middle) - (first - last - 1);
    const auto gap = route.stops.begin() + last + 1;
    if (growth > 0) {
        route.stops.insert(gap, growth, {});
    } else {
        route.stops.erase(gap, gap - growth);
    }
    for (int index = 0; index < count(middle); ++index)
        route.stops[last + 1 + index].node = middle[index];
    refresh(route, last, first + growth);
}

void Router::reset(Route& route) const {
    route.forward.keep(0);
    route.backward.keep(0);
    route.stops.front().leaves = kClock.leave_depot(day_->stops[0].opens);
    route.stops.back().due = kClock.reach_depot(day_->stops[0].closes);
    refresh(route, 0, route.size() + 1);
}

// Recomputes the prefixes after position `last` and the suffixes before position `first`.
void Router::refresh(Route& route, int last, int first) const {
    const Legs& legs = problem_->least_legs(type_of(route));
    route.visits.clear();
    for (int position = last + 1; position < count(route.stops); ++position) {
        Position &before = route.stops[position - 1], &here = route.stops[position];
        const Leg& leg = legs.from(before.node)[here.node];
        before.next_leg = leg.distance;
        here.driven = before.driven + leg.distance;
        here.load = before.load + day_->demand[here.node];
        Clock::Forward state = before.leaves;
        kClock.drive(state, leg.time, 0);
        here.leaves = kClock.serve(state, day_->stops[here.node]) ? state : kNeverLeaves;
    }
    route.overload = std::max(0.0, route.load() - type_of(route).load.capacity);
    for (int position = first - 1; position > 0; --position) {
        Position &here = route.stops[position], &after = route.stops[position + 1];
        const Leg& leg = legs.from(here.node)[after.node];
        Clock::Backward state = after.due;
        const bool driven = leg.time < kInfinity && kClock.drive(state, leg.time, 0);
        here.due = driven && kClock.serve(state, day_->stops[here.node]) ? state : kNeverDue;
    }
}

bool Router::measure(Route& route, int gap) const {
    route.distance = route.empty() ? 0 : distance({route, gap, {}, route, gap + 1});
    return route.distance < kInfinity;
}

int Router::failure_without_battery(const Route& route) const {
    int position = 1;
    while (position < count(route.stops) && route.stops[position].leaves.time < kInfinity) {
        ++position;
    }
    return position;
}

int Router::failure(Route& route) const {
    const int position = failure_without_battery(route);
    return charging(route) ? std::min(position, charging(route)->reach(*day_, route)) : position;
}

bool Router::settle(Route& route) const {
    if (route.empty() || !route.visits.empty()) return true;
    if (failure(route) < count(route.stops)) return false;
    if (Charging* battery = charging(route)) {
        route.visits = battery->trace(*day_, route);
    } else {
        for (int position = 1; position <= route.size(); ++position)
            route.visits.push_back(route.node(position));
    }
    route.distance = problem_->length(route.visits);
    return true;
}

void Router::complete(Route& route) const {
    if (Charging* battery = charging(route)) battery->complete(*day_, route);
}

}  // namespace evrp::alns
