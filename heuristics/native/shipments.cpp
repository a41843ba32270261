// Insertion where there are shipments: two positions for each, and a load to mind on every leg.
#include "recreate.hpp"

namespace evrp::alns {
namespace {

// On the leg from a position, without the shipments.
double demands_aboard(const Route& route, int position) {
    return route.load() - route.stops[position].load;
}

bool is_in_time(Clock::Forward state, const Bound& leg, const Position& next) {
    Clock::drive(state, leg.leg());
    return state.time <= next.due.time;
}

bool go_and_serve(Clock::Forward& state, const Bound& leg, const Stay& stay) {
    Clock::drive(state, leg.leg());
    return leg.time < kInfinity && Clock::visit(state, stay);
}

}  // namespace

void keep_leaders(const Problem& problem, std::vector<int>& customers) {
    if (!problem.has_shipments) return;
    for (int& customer : customers) customer = problem.leader(customer);
    std::ranges::sort(customers);
    customers.erase(std::unique(customers.begin(), customers.end()), customers.end());
}

double peak_load(const Problem& problem, const Route& route) {
    double aboard = 0, peak = 0;
    for (int position = 0; position <= route.size(); ++position) {
        aboard += problem.ends[route.node(position)].amount;
        peak = std::max(peak, aboard + demands_aboard(route, position));
    }
    return peak;
}

// Like `scan`, for a pickup or for a customer without a shipment.
void Recreate::scan_with_shipments(DayPlan& plan, Route& route, int slot, int customer,
                                   double overhead) {
    const Vehicle& own = problem_.vehicles[route.vehicle];
    bool is_full = scan_for(plan, {0, &route, slot, 0, overhead, route.vehicle}, customer);
    // Labels would price the route with its present hold.
    if (!resizes_ || slot < 0 || own.has_labels) return;
    for (const int other : own.sizes) {
        if (!is_full || problem_.vehicles[other].hold < own.hold) continue;
        const double resizing = plan.price_of_resizing(route, other);
        if (resizing == kInfinity) continue;
        const double price = overhead + fixed_cost_share_ * resizing;
        is_full = scan_for(plan, {0, &route, slot, 0, price, other}, customer);
    }
}

// Offers `base` with each position, or pair of them.
bool Recreate::scan_for(DayPlan& plan, const Option& base, int customer) {
    const Day& day = plan.day();
    const Route& route = *base.route;
    const double hold = problem_.vehicles[base.vehicle].hold;
    bool is_full = find_openings(day, route, customer, hold);
    if (openings_.empty()) return is_full;

    const Vehicle& type = problem_.vehicles[route.vehicle];
    const bool is_exact = plan.router().prices_exactly(route);
    const double hoped = hoped_saving(plan, route);
    const auto price_of = [&](double added) {
        return base.overhead + day.weight * (added - hoped);
    };
    const auto pays = [&](double added) {
        const double price = price_of(added);
        return price < (is_exact ? kInfinity : best_.price) && (base.slot < 0 || price < cutoff_);
    };
    const auto offer = [&](int segment, int passed, double added) {
        Option option = base;
        option.price = price_of(added), option.cost = route.cost + added;
        option.segment = segment, option.passed = passed;
        if (type.has_labels || is_exact || problem_.has_route_rule) {
            shortlist(option);
        } else if (base.slot < 0 || !random_.chance(blink_chance_)) {
            best_ = option;
        }
    };

    const Bounds& legs = *type.bounds;
    const int delivery = problem_.partner(customer);
    if (delivery == kNone) {
        for (const Opening& opening : openings_) {
            const Position& after = route.stops[opening.segment + 1];
            if (pays(opening.added) &&
                is_in_time(opening.leaves, legs.from(customer)[after.node], after))
                offer(opening.segment, 0, opening.added);
        }
        return is_full;
    }

    bound_deliveries(day, route, delivery);
    const Stay& stay = day.stays[delivery];
    const Bound *in = legs.to(delivery), *out = legs.from(delivery);
    const double room = hold - problem_.ends[customer].amount - day.demand[delivery];
    for (auto [segment, picked, aboard, state] : openings_) {
        for (int last = segment, at = customer;; at = route.node(++last)) {
            if (aboard + demands_aboard(route, last) > room) {
                is_full = true;
                break;
            }
            const Position &before = route.stops[last], &after = route.stops[last + 1];
            const double lead = last > segment ? picked : legs.to(customer)[before.node].cost;
            const double added = lead + in[at].cost + out[after.node].cost - before.next_leg;
            if (Clock::Forward onwards = state; pays(added) &&
                                                go_and_serve(onwards, in[at], stay) &&
                                                is_in_time(onwards, out[after.node], after))
                offer(segment, last - segment, added);
            if (last == route.size() || !pays(picked + least_added_[last + 1]) ||
                !go_and_serve(state, legs.from(at)[after.node], day.stays[after.node]) ||
                state.time > stay.closes)
                break;
            aboard += problem_.ends[after.node].amount;
        }
    }
    return is_full;
}

// The segments on which a vehicle can serve the customer in time, with room for the demands.
bool Recreate::find_openings(const Day& day, const Route& route, int customer, double hold) {
    const Vehicle& type = problem_.vehicles[route.vehicle];
    const Bound *in = type.bounds->to(customer), *out = type.bounds->from(customer);
    const Stay stay = day.stays[customer];
    const double room = hold - problem_.demand(day, customer);
    double aboard = 0;
    openings_.clear();
    for (int segment = 0; segment <= route.size(); ++segment) {
        const Position &before = route.stops[segment], &after = route.stops[segment + 1];
        aboard += problem_.ends[before.node].amount;
        if (before.leaves.time > stay.closes) break;
        if (aboard + demands_aboard(route, segment) > room) return true;
        Clock::Forward state = before.leaves;
        // Without the triangle inequality, a delivery may make up for lost time.
        if (!go_and_serve(state, in[before.node], stay) ||
            (problem_.metric && !is_in_time(state, out[after.node], after)))
            continue;
        const double added = in[before.node].cost + out[after.node].cost - before.next_leg;
        openings_.push_back({segment, added, aboard, state});
    }
    return false;
}

// Sets `least_added_` beyond the first opening.
void Recreate::bound_deliveries(const Day& day, const Route& route, int delivery) {
    const Bounds& legs = *problem_.vehicles[route.vehicle].bounds;
    const Bound *in = legs.to(delivery), *out = legs.from(delivery);
    if (count(least_added_) < count(route.stops)) least_added_.resize(route.stops.size());
    double least = kInfinity;
    for (int segment = route.size(); segment > openings_.front().segment; --segment) {
        const Position &before = route.stops[segment], &after = route.stops[segment + 1];
        Clock::Forward state = before.leaves;
        if (!problem_.metric || (go_and_serve(state, in[before.node], day.stays[delivery]) &&
                                 is_in_time(state, out[after.node], after)))
            least = std::min(least, in[before.node].cost + out[after.node].cost - before.next_leg);
        least_added_[segment] = least;
    }
}

// Pairs of positions are many, so those that will not be priced are dropped as they come.
void Recreate::shortlist(const Option& option) {
    options_.push_back(option);
    const int kept = problem_.has_route_rule ? kMaxRefused : kMaxPriced;
    if (option.slot < 0 || count(options_) < kept + kept / 2) return;
    const auto first_dropped = options_.begin() + kept;
    std::ranges::stable_sort(options_, {}, &Option::price);
    cutoff_ = first_dropped->price;
    options_.erase(first_dropped, options_.end());
}

}  // namespace evrp::alns
