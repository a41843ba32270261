#include "local_search.hpp"

#include <cmath>
#include <optional>

namespace evrp::alns {
namespace {

constexpr int kNeighbours = 10;

struct Place {
    int slot;
    Route& route;
    int position;
};

// The costs of two new routes, if together they cost less than their heads' routes do now.
std::optional<std::pair<double, double>> improvement(const DayPlan& plan, const Splice& one,
                                                     const Splice& two) {
    const Router& router = plan.router();
    const double least = router.min_cost(one);
    if (least == kInfinity) return std::nullopt;
    // Stations are worth pricing only if the move pays without them.
    const double bare = one.head.stops.back().driven + two.head.stops.back().driven;
    if (!(least + router.min_cost(two) < bare - kNoise)) return std::nullopt;
    if (const int to = plan.depot_of(one.head), from = plan.depot_of(two.head); to != from) {
        const double moved = one.load(plan.day()) - one.head.load();
        if (moved != 0 && std::abs(moved) > plan.room(moved > 0 ? to : from)) return std::nullopt;
    }
    const std::pair costs(router.cost(one), router.cost(two));
    double after = costs.first + costs.second;
    const double before = one.head.cost + two.head.cost + router.surcharge(one.head) +
                          router.surcharge(two.head) - kNoise;
    // The user's rule is slow, so it is asked last.
    for (const Splice* splice : {&one, &two}) {
        if (after < before) after += router.surcharge(splice->head.vehicle, *splice);
    }
    if (!(after < before)) return std::nullopt;
    return costs;
}

// 2-opt*: the first route goes on to `b`, and the second takes over what followed `a`.
bool exchange_tails(DayPlan& plan, const Place& a, const Place& b) {
    if (a.route.vehicle != b.route.vehicle) return false;
    const auto found = improvement(plan, {a.route, a.position, {}, b.route, b.position},
                                   {b.route, b.position - 1, {}, a.route, a.position + 1});
    if (!found) return false;
    plan.exchange_tails(a.slot, a.position, b.slot, b.position - 1);
    a.route.cost = found->first;
    b.route.cost = b.route.empty() ? 0 : found->second;
    return true;
}

bool swap_customers(DayPlan& plan, const Place& a, const Place& b) {
    const int first = a.route.node(a.position), second = b.route.node(b.position);
    const Splice one{a.route, a.position - 1, {&second, 1}, a.route, a.position + 1};
    const Splice two{b.route, b.position - 1, {&first, 1}, b.route, b.position + 1};
    const auto found = improvement(plan, one, two);
    if (!found) return false;
    plan.replace(a.slot, one.last, {}, one.first, 0);
    plan.replace(b.slot, two.last, two.middle, two.first, found->second);
    plan.replace(a.slot, one.last, one.middle, one.last + 1, found->first);
    return true;
}

bool relocate(DayPlan& plan, const Place& a, const Place& b, int segment) {
    const int customer = a.route.node(a.position);
    const Splice into{b.route, segment, {&customer, 1}, b.route, segment + 1};
    const Splice from{a.route, a.position - 1, {}, a.route, a.position + 1};
    const auto found = improvement(plan, into, from);
    if (!found) return false;
    plan.replace(a.slot, from.last, {}, from.first, a.route.size() > 1 ? found->second : 0);
    plan.replace(b.slot, segment, into.middle, segment + 1, found->first);
    return true;
}

bool improve_pair(DayPlan& plan, int customer, int neighbour) {
    const int slot = plan.slot_of(customer), other = plan.slot_of(neighbour);
    if (slot < 0 || other < 0 || slot == other) return false;
    const Place a{slot, plan.route(slot), plan.route(slot).position_of(customer)};
    const Place b{other, plan.route(other), plan.route(other).position_of(neighbour)};
    if (exchange_tails(plan, a, b) || exchange_tails(plan, b, a)) return true;
    if (plan.problem().partner(neighbour) != kNone) return false;
    return (plan.problem().partner(customer) == kNone && swap_customers(plan, a, b)) ||
           relocate(plan, b, a, a.position) || relocate(plan, b, a, a.position - 1);
}

}  // namespace

void descend(DayPlan& plan, const std::vector<int>& customers) {
    for (int customer : customers) {
        const std::vector<int>& neighbours = plan.day().neighbours[customer];
        for (int index = 1; index < std::min(count(neighbours), kNeighbours + 1); ++index) {
            improve_pair(plan, customer, neighbours[index]);
        }
    }
}

}  // namespace evrp::alns
