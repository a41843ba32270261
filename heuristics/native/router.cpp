#include "router.hpp"

#include <utility>

#include "route/placement.hpp"
#include "route/surcharge.hpp"

namespace evrp::alns {
namespace {

constexpr Clock::Forward kNeverLeaves{kInfinity};
constexpr Clock::Backward kNeverDue{-kInfinity};

}  // namespace

Route Router::blank(int vehicle) const {
    Route route;
    route.vehicle = vehicle;
    reset(route);
    return route;
}

double Router::min_cost(const Splice& splice) const {
    const Vehicle& type = vehicle_of(splice.head);
    const Bounds& legs = *type.bounds;
    const Position& from = splice.head.stops[splice.last];
    const Position& to = splice.tail.stops[splice.first];
    double load = from.load + splice.tail.load() - splice.tail.stops[splice.first - 1].load;
    double driven = from.driven + (splice.tail.stops.back().driven - to.driven);
    Clock::Forward state = from.leaves;
    int at = from.node;
    for (int customer : splice.middle) {
        const Bound& leg = legs.from(at)[customer];
        Clock::drive(state, leg.leg());
        if (!Clock::visit(state, day_->stays[customer])) return kInfinity;
        load += day_->demand[customer];
        driven += leg.cost;
        at = customer;
    }
    const Bound& leg = legs.from(at)[to.node];
    Clock::drive(state, leg.leg());
    const bool feasible = state.time < kInfinity && state.time <= to.due.time &&
                          ((load <= type.capacity) ||
                           (splice.head.overload > 0 && load <= splice.head.load() + kNoise));
    return feasible ? driven + leg.cost : kInfinity;
}

bool Router::carries(const Splice& splice) const {
    if (!problem_->has_shipments) return true;
    thread_local std::vector<int> order;
    order = splice.customers(std::move(order));
    const VehicleClass& vehicle = exact(splice.head);
    return splice.load(*day_) <= vehicle.capacity && carries_shipments(vehicle, order);
}

double Router::surcharge(int vehicle, std::span<const int> customers) const {
    return customers.empty() ? 0 : (*day_->classes[vehicle].surcharge)(customers);
}

double Router::surcharge(int vehicle, const Splice& splice) const {
    if (!problem_->has_route_rule) return 0;
    thread_local std::vector<int> order;
    order = splice.customers(std::move(order));
    return surcharge(vehicle, order);
}

double Router::cost(const Splice& splice, double bound) const {
    const double least = min_cost(splice);
    const bool is_exact = prices_exactly(splice.head);
    if (!(least < (is_exact ? kInfinity : bound)) || !carries(splice)) return kInfinity;
    return is_exact || charging(splice.head) ? cost_with_stations(splice, bound) : least;
}

double Router::cost_with_stations(const Splice& splice, double bound) const {
    const Route& head = splice.head;
    if (!prices_exactly(head)) return charging(head)->cost(*day_, splice, bound);
    const std::vector<int> order = splice.customers();
    double cost = -head.correction;
    if (!order.empty()) {
        Placed& best = placer_->recall(exact(head), order);
        if (best.visits.empty()) {
            Route route = head;
            replace(route, splice.last, std::span(order).subspan(splice.last), route.size() + 1);
            trace(route);
            placer_->offer(exact(head), std::move(route.visits), best);
        }
        placer_->search(exact(head), order, false, best);
        cost += best.cost;
    }
    return cost < bound ? cost : kInfinity;
}

void Router::replace(Route& route, int last, std::span<const int> middle, int first) const {
    route.forward.keep(last + 1);
    route.backward.keep(count(route.stops) - first);
    const int growth = count(middle) - (first - last - 1);
    const auto place = route.stops.begin() + last + 1;
    if (growth > 0) {
        route.stops.insert(place, growth, {});
    } else {
        route.stops.erase(place, place - growth);
    }
    for (int index = 0; index < count(middle); ++index)
        route.stops[last + 1 + index].node = middle[index];
    refresh(route, last, first + growth);
}

void Router::reset(Route& route) const {
    route.forward.keep(0);
    route.backward.keep(0);
    route.stops.front().leaves = Clock::start(vehicle_of(route).hours.opens);
    route.stops.back().due = Clock::end(vehicle_of(route).hours.closes);
    refresh(route, 0, route.size() + 1);
}

// Recomputes the prefixes after position `last` and the suffixes before position `first`.
void Router::refresh(Route& route, int last, int first) const {
    const Bounds& legs = *vehicle_of(route).bounds;
    route.visits.clear();
    route.surcharge.reset();
    for (int position = last + 1; position < count(route.stops); ++position) {
        Position &before = route.stops[position - 1], &here = route.stops[position];
        const Bound& leg = legs.from(before.node)[here.node];
        before.next_leg = leg.cost;
        here.driven = before.driven + leg.cost;
        here.load = before.load + day_->demand[here.node];
        Clock::Forward state = before.leaves;
        Clock::drive(state, leg.leg());
        here.leaves = Clock::visit(state, stay(route, here.node)) ? state : kNeverLeaves;
    }
    route.overload = std::max(0.0, route.load() - vehicle_of(route).capacity);
    for (int position = first - 1; position > 0; --position) {
        Position &here = route.stops[position], &after = route.stops[position + 1];
        const Bound& leg = legs.from(here.node)[after.node];
        Clock::Backward state = after.due;
        const bool driven = leg.time < kInfinity && Clock::drive(state, leg.leg());
        here.due = driven && Clock::visit(state, day_->stays[here.node]) ? state : kNeverDue;
    }
}

bool Router::measure(Route& route, int segment) const {
    route.cost = route.empty() ? 0 : cost({route, segment, {}, route, segment + 1});
    return route.cost < kInfinity;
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

// Sets the guide's cost and stations, and says whether it has any that are feasible.
bool Router::trace(Route& route) const {
    const bool is_feasible = failure(route) == count(route.stops);
    if (is_feasible && charging(route)) {
        route.cost = charging(route)->trace(*day_, route);
    } else {
        route.cost = route.stops.back().driven;
        route.visits = route.customers(1, std::move(route.visits));
    }
    return is_feasible;
}

bool Router::settle(Route& route) const {
    if (route.empty() || !route.visits.empty()) return true;
    if (failure_without_battery(route) < count(route.stops)) return false;
    const bool is_traced = trace(route);
    double cost = kInfinity;
    if (vehicle_of(route).has_placer) {
        const std::vector<int> order = route.customers();
        Placed& best = placer_->recall(exact(route), order);
        placer_->offer(exact(route), std::move(route.visits), best);
        placer_->search(exact(route), order, best.cost < kInfinity, best);
        if (best.cost < kInfinity && !std::exchange(best.is_minimal, true)) {
            drop_needless_stations(exact(route), best.visits);
            best.cost = route_cost(exact(route), best.visits);
        }
        route.visits = best.visits;
        cost = best.cost;
    } else if (is_traced) {
        drop_needless_stations(exact(route), route.visits);
        cost = route_cost(exact(route), route.visits);
    }
    if (cost == kInfinity) route.visits.clear();
    route.correction = cost < kInfinity ? cost - route.cost : 0;
    return cost < kInfinity;
}

void Router::remember(const Route& route, const std::vector<int>& visits) const {
    if (visits.empty() || !vehicle_of(route).has_placer) return;
    placer_->offer(exact(route), visits, placer_->recall(exact(route), route.customers()));
}

void Router::complete(Route& route) const {
    if (Charging* battery = charging(route)) battery->complete(*day_, route);
}

}  // namespace evrp::alns
