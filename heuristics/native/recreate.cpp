#include "recreate.hpp"

#include <tuple>

namespace evrp::alns {
namespace {

// The share of a route's detours to stations that an insertion is hoped to save.
constexpr double kOptimism = 0.5;
// How often the carrier is passed over at first, as a group may pay where no single customer does.
constexpr double kEager = 0.3;
constexpr double kDownsizing = 0.5;

// From the farthest customer, always on to the nearest, so that routes fill up with neighbours.
std::vector<int> chained(const Problem& problem, std::vector<int> customers) {
    for (auto next = customers.begin(); next != customers.end(); ++next) {
        const bool is_first = next == customers.begin();
        std::iter_swap(next, std::ranges::min_element(next, customers.end(), {}, [&](int customer) {
                           return is_first ? -problem.distance(kDepot, customer)
                                           : problem.distance(next[-1], customer);
                       }));
    }
    return customers;
}

}  // namespace

Recreate::Recreate(const Problem& problem, const Settings& settings, Random& random)
    : problem_(problem),
      random_(random),
      rule_(problem),
      blinks_(settings.contains("blinks")),
      noisy_carrier_(settings.contains("carrier_noise")),
      sequences_(settings.contains("sequence_insertion") && !problem.metric),
      resizes_(settings.contains("resizing") &&
               std::ranges::any_of(problem.vehicles, [](auto& v) { return !v.sizes.empty(); })),
      keys_(problem.first_station),
      depot_overhead_(problem.depots.size()) {
    orders_.add(Order::kRandom, 4);
    if (!settings.contains("sorted_insertion")) return;
    orders_.add(Order::kDemand, 2);
    orders_.add(Order::kFar, 2);
    orders_.add(Order::kClose, 1);
    orders_.add(Order::kWindow, 2);
    orders_.add(Order::kAbsences, 2);
    if (problem.has_carrier) orders_.add(Order::kCarrier, 4);
}

void Recreate::fill(DayPlan& plan, const Deadline& deadline, bool short_routes) {
    if (deadline.passed()) return;
    std::vector<int> pending = plan.absent();
    keep_leaders(problem_, pending);
    pending = chained(problem_, std::move(pending));
    std::ranges::stable_partition(pending,
                                  [&](int customer) { return !problem_.is_optional(customer); });
    blink_chance_ = 0;
    fixed_cost_share_ = 1;
    rule_.set_for_first_plan();
    short_routes_ = short_routes;
    for (int customer : pending) {
        if (deadline.passed()) break;
        insert(plan, customer, kInfinity, problem_.fleet_first);
    }
    short_routes_ = false;
    if (problem_.has_route_rule) obey_rule(plan, &deadline);
    outsource_losses(plan);
    plan.trim_and_commit(random_);
}

bool Recreate::apply(DayPlan& plan, std::vector<int>& pending, const std::vector<double>& absences,
                     const Target& target) {
    if (problem_.has_route_rule) {
        rule_.draw(random_);
        if (rule_.is_strict()) {
            std::ranges::copy(plan.obey_rule(random_), std::back_inserter(pending));
            keep_leaders(problem_, pending);
        }
    }
    sort(plan, pending, absences);
    // With few positions to choose from, it takes heavy blinking to see all plans.
    const bool dazzled = random_.chance(std::min(0.3, 3.0 / count(plan.day().customers)));
    blink_chance_ = !blinks_ ? 0 : dazzled ? 0.3 : 0.01;
    fixed_cost_share_ = random_.chance(0.7) ? 1 : random_.chance(0.5) * random_.uniform();
    if (resizes_ && random_.chance(kDownsizing)) downsize(plan);
    if (sequences_ && random_.chance(0.3)) insert_sequence(plan, pending);
    const bool eager = noisy_carrier_ && problem_.has_carrier && random_.chance(kEager);
    // Costs only grow from here on, unless a detour, the carrier or the rule can save some.
    const bool bounded = problem_.metric && !problem_.has_carrier && !problem_.has_route_rule &&
                         (target.before.missing == 0 || target.penalised);
    Score failed{.rank = bounded ? plan.rank() : Rank{}};
    for (int customer : pending) {
        if (plan.slot_of(customer) >= 0) continue;
        if (problem_.is_optional(customer)) {
            const double noise = noisy_carrier_ ? random_.between(0.75, 1.25) : 1;
            insert(plan, customer, eager ? kInfinity : noise * plan.carrier_price(customer));
            continue;
        }
        double most = kInfinity;
        if (bounded && failed.rank.fleet >= target.before.rank.fleet)
            most = target.max_cost - failed.rank.cost - failed.absences + kNoise;
        if (insert(plan, customer, most)) {
            if (bounded && best_.slot < 0) failed.rank = plan.rank();
            if (bounded && best_.slot >= 0) failed.rank.cost += best_.price;
            continue;
        }
        ++failed.missing;
        failed.absences += absences[customer];
        if (!target.is_met_by(failed)) return false;
    }
    if (problem_.has_route_rule) obey_rule(plan);
    if (problem_.has_carrier) outsource_losses(plan);
    return true;
}

void Recreate::obey_rule(DayPlan& plan, const Deadline* deadline) {
    std::vector<int> freed = plan.obey_rule(random_);
    keep_leaders(problem_, freed);
    rule_.set_strict();
    for (int customer : freed) {
        if (deadline && deadline->passed()) break;
        const bool is_optional = problem_.is_optional(customer);
        insert(plan, customer, is_optional ? plan.carrier_price(customer) : kInfinity);
    }
    plan.obey_rule(random_);  // as a change of vehicle may have trimmed a route
}

void Recreate::sort(const DayPlan& plan, std::vector<int>& pending,
                    const std::vector<double>& absences) {
    random_.shuffle(pending);
    const Order order = orders_.draw(random_);
    if (order == Order::kRandom) return;
    const Day& day = plan.day();
    const auto key = [&](int customer) -> double {
        const Stay& stop = day.stays[customer];
        switch (order) {
            case Order::kDemand:
                return -day.demand[customer] - std::abs(problem_.ends[customer].amount);
            case Order::kFar:
                return -problem_.distance(kDepot, customer);
            case Order::kClose:
                return problem_.distance(kDepot, customer);
            case Order::kWindow:
                return stop.closes - stop.opens;
            case Order::kAbsences:
                return -absences[customer];
            default:
                return -problem_.carrier_cost[customer] / (day.demand[customer] + kNoise) *
                       random_.between(0.8, 1.2);
        }
    };
    for (int customer : pending) {
        const int partner = problem_.partner(customer);
        keys_[customer] = partner == kNone ? key(customer) : (key(customer) + key(partner)) / 2;
    }
    std::ranges::stable_sort(pending, {}, [&](int customer) { return keys_[customer]; });
}

// Inserts the customer, with any delivery of its own, where that is cheapest, if it costs less than
// `most`.
bool Recreate::insert(DayPlan& plan, int customer, double most, bool spares_vehicles) {
    best_ = {most, nullptr, -1, 0, 0, kNone};
    cutoff_ = kInfinity;
    for (int depot = 0; problem_.has_depot_capacity && depot < count(depot_overhead_); ++depot) {
        const double room = std::max(0.0, plan.room(depot));
        depot_overhead_[depot] =
            plan.price_of_overload(problem_.demand(plan.day(), customer) - room);
    }
    for (int slot = 0; slot < plan.slots(); ++slot) {
        if (!plan.route(slot).empty()) scan(plan, plan.route(slot), slot, customer, 0);
    }
    if (spares_vehicles) price_with_stations(plan, customer);
    const bool may_add = !(spares_vehicles && best_.route);
    for (int vehicle = 0; may_add && vehicle < count(problem_.vehicles); ++vehicle) {
        if (!plan.can_add(vehicle)) continue;
        const double overhead = fixed_cost_share_ * plan.price_of_adding(vehicle);
        scan(plan, plan.blank(vehicle), -1, customer, overhead);
    }
    price_with_stations(plan, customer);
    if (!best_.route) return false;
    const int slot = best_.slot >= 0 ? best_.slot : plan.add_route(best_.route->vehicle);
    const Splice splice = splice_of(best_, customer);
    plan.replace(slot, splice.last, splice.middle, splice.first, best_.cost);
    if (best_.vehicle != plan.route(slot).vehicle) plan.resize(slot, best_.vehicle, random_);
    return true;
}

// Prices every segment of a route without stations and surcharge, which is final if it can have
// neither.
void Recreate::scan(DayPlan& plan, Route& route, int slot, int customer, double overhead) {
    const Vehicle& type = problem_.vehicles[route.vehicle];
    if (problem_.has_depot_capacity && (overhead += depot_overhead_[type.depot]) == kInfinity)
        return;
    if (problem_.has_route_rule) {
        if (short_routes_ && slot >= 0 && plan.router().surcharge(route) < kInfinity) return;
        overhead -= rule_.hoped_saving(plan, route);
    }
    if (problem_.has_shipments) return scan_with_shipments(plan, route, slot, customer, overhead);
    const double load = route.load() + plan.day().demand[customer];
    int vehicle = route.vehicle;
    if (!(load <= type.capacity)) {
        double price = kInfinity;
        if ((1 - kMaxOverload) * load <= type.capacity)
            price = plan.price_of_overload(load - type.capacity - route.overload);
        for (const int larger : type.sizes) {
            if (!resizes_ || slot < 0 || load > problem_.vehicles[larger].capacity) continue;
            const double resizing = plan.price_of_resizing(route, larger);
            if (resizing == kInfinity) continue;
            const double relief = plan.price_of_overload(route.overload);
            if (const double own = fixed_cost_share_ * resizing - relief; own < price)
                price = own, vehicle = larger;
            break;
        }
        if ((overhead += price) >= best_.price) return;
    }
    const Stay stop = plan.day().stays[customer];
    const Bound* in = type.bounds->to(customer);
    const Bound* out = type.bounds->from(customer);
    const double rate = plan.day().weight;
    const bool is_exact = plan.router().prices_exactly(route);
    const double hoped = hoped_saving(plan, route);
    for (int segment = 0; segment <= route.size(); ++segment) {
        const Position &before = route.stops[segment], &after = route.stops[segment + 1];
        if (before.leaves.time > stop.closes) break;
        const double added = in[before.node].cost + out[after.node].cost - before.next_leg;
        const double price = overhead + rate * (added - hoped);
        if (!(price < (is_exact ? kInfinity : best_.price))) continue;
        Clock::Forward state = before.leaves;
        Clock::drive(state, in[before.node].leg());
        if (!Clock::visit(state, stop)) continue;
        Clock::drive(state, out[after.node].leg());
        if (state.time > after.due.time) continue;
        if (type.has_labels || is_exact || problem_.has_route_rule) {
            options_.push_back(
                {price, &route, slot, segment, overhead, vehicle, route.cost + added});
        } else if (slot < 0 || !random_.chance(blink_chance_)) {
            best_ = {price, &route, slot, segment, overhead, vehicle, route.cost + added};
        }
    }
}

double Recreate::hoped_saving(const DayPlan& plan, const Route& route) const {
    if (plan.router().prices_exactly(route)) return 0;
    return kOptimism *
           (problem_.vehicles[route.vehicle].has_curves ? route.mean_leg() : route.detour());
}

Splice Recreate::splice_of(const Option& option, int customer) {
    Route& route = *option.route;
    const int first = option.segment + option.passed + 1;
    middle_.assign(1, customer);
    for (int position = option.segment + 1; position < first; ++position)
        middle_.push_back(route.node(position));
    if (problem_.partner(customer) != kNone) middle_.push_back(problem_.partner(customer));
    return {route, option.segment, middle_, route, first};
}

void Recreate::price_with_stations(DayPlan& plan, int customer) {
    int compared = 0, refused = 0;
    for (int priced = 0; !options_.empty() && compared < kMaxCompared; ++priced) {
        if (priced - refused == kMaxPriced || refused == kMaxRefused)
            std::erase_if(options_, [](const Option& option) { return option.slot >= 0; });
        const auto cheapest = std::ranges::min_element(options_, {}, &Option::price);
        if (cheapest == options_.end()) break;
        // The guide's price is no bound on the true one.
        const bool is_exact = plan.router().prices_exactly(*cheapest->route);
        if (cheapest->price >= best_.price && !is_exact) break;
        Option option = *cheapest;
        *cheapest = options_.back();
        options_.pop_back();
        if (option.slot >= 0 && random_.chance(blink_chance_)) continue;
        Route& route = *option.route;
        const double rate = plan.day().weight;
        if (problem_.has_route_rule)
            option.overhead += rule_.hoped_saving(plan, route) - rule_.price(plan, route);
        const double spare = best_.price - option.overhead;
        const double bound = rate > 0    ? route.cost + spare / rate
                             : spare > 0 ? kInfinity
                                         : -kInfinity;
        const Splice splice = splice_of(option, customer);
        if (is_exact || problem_.vehicles[route.vehicle].has_labels)
            option.cost = plan.router().cost_with_stations(splice, bound);
        if (option.cost < kInfinity) {
            option.price = option.overhead + rate * (option.cost - route.cost);
            if (problem_.has_route_rule) {
                const double share = option.slot < 0 ? fixed_cost_share_ : 1;
                option.price += rule_.price(plan, option.vehicle, splice, share);
                if (!(option.price < best_.price)) {
                    ++refused;
                    continue;
                }
            }
            best_ = option;
        }
        compared += best_.route != nullptr;
    }
    options_.clear();
}

// Inserts several customers in a row. Where arcs are missing or long, none may fit alone.
void Recreate::insert_sequence(DayPlan& plan, std::vector<int> pending) {
    const int vehicle = random_.below(problem_.vehicles.size());
    int slot = plan.slots() > 0 ? random_.below(plan.slots()) : -1;
    if (slot < 0 || plan.route(slot).empty() || (plan.can_add(vehicle) && random_.chance(0.5))) {
        if (!plan.can_add(vehicle)) return;
        slot = -1;
    }
    Route& route = slot < 0 ? plan.blank(vehicle) : plan.route(slot);
    const Bounds& legs = *problem_.vehicles[route.vehicle].bounds;
    const int segment = random_.below(route.size() + 1);
    std::vector<int> sequence;
    for (int at = route.node(segment); !pending.empty() && count(sequence) < 12;) {
        std::ranges::stable_sort(pending, {},
                                 [&](int customer) { return legs.from(at)[customer].cost; });
        const auto next = pending.begin() + random_.early(pending.size());
        const int customer = *next;
        pending.erase(next);
        if (legs.from(at)[customer].cost == kInfinity) continue;
        sequence.push_back(at = customer);
        if (const End& end = problem_.ends[customer]; end.partner != kNone && !end.is_delivery)
            pending.push_back(end.partner);
        const Splice splice{route, segment, sequence, route, segment + 1};
        if (splice.load(plan.day()) - route.load() > plan.room(plan.depot_of(route))) return;
        const double cost = plan.router().cost(splice);
        if (cost == kInfinity || (count(sequence) == 1 && !pending.empty())) continue;
        return plan.replace(slot < 0 ? plan.add_route(vehicle) : slot, segment, sequence,
                            segment + 1, cost);
    }
}

// Gives each changed route the cheapest smaller vehicle that holds what is left of its load.
void Recreate::downsize(DayPlan& plan) {
    for (int slot : plan.changed()) {
        Route& route = plan.route(slot);
        const Vehicle& own = problem_.vehicles[route.vehicle];
        std::pair best(0.0, route.vehicle);
        const double load = problem_.has_shipments ? peak_load(problem_, route) : route.load();
        for (const int other : own.sizes) {
            const double hold = problem_.vehicles[other].hold;
            if (route.empty() || load > hold || hold >= own.hold) continue;
            double price = plan.price_of_resizing(route, other);
            if (problem_.has_route_rule && price < kInfinity)
                price +=
                    rule_.price(plan, other, {route, 0, {}, route, 1}) - rule_.price(plan, route);
            best = std::min(best, {price, other});
        }
        if (best.first < 0) plan.resize(slot, best.second, random_);
    }
}

// Hands to the carrier the customers of changed routes that cost more than it asks.
void Recreate::outsource_losses(DayPlan& plan) {
    for (int slot : plan.changed()) {
        Route& route = plan.route(slot);
        const double rate = plan.day().weight;
        for (int position = route.size(); position > 0 && rate > 0; --position) {
            if (!problem_.is_optional(route.node(position))) continue;
            const int customer = route.node(position);
            const double relief =
                plan.price_of_overload(std::min(route.overload, plan.day().demand[customer]));
            const double bound = route.cost + plan.router().surcharge(route) -
                                 (plan.carrier_price(customer) - relief) / rate;
            const Splice without{route, position - 1, {}, route, position + 1};
            const double cost = plan.router().cost(without, bound);
            if (cost < kInfinity &&
                (!problem_.has_route_rule ||
                 cost + plan.router().surcharge(route.vehicle, without) < bound))
                plan.replace(slot, position - 1, {}, position + 1, route.size() > 1 ? cost : 0);
        }
    }
}

}  // namespace evrp::alns
