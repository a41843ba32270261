#include "day_plan.hpp"

#include <algorithm>
#include <numeric>

namespace evrp::alns {
namespace {

constexpr int kMaxSuspects = 12;

}  // namespace

DayPlan::DayPlan(const Problem& problem, int day, const Chargings& chargings, Placer& placer)
    : problem_(&problem),
      day_(day),
      router_(problem, problem.days[day], chargings, placer),
      slot_of_(problem.first_station, -1),
      absent_(problem.days[day].customers),
      used_(problem.types.size()),
      elsewhere_(problem.types.size()),
      open_depots_(problem.depots.size(), true),
      fleet_limit_(problem.max_vehicles) {
    for (int vehicle = 0; vehicle < count(problem.vehicles); ++vehicle)
        blanks_.push_back(router_.blank(vehicle));
    commit();
}

int DayPlan::num_routes() const { return std::reduce(used_.begin(), used_.end()); }

bool DayPlan::uses_depot(int depot) const {
    return std::ranges::any_of(
        routes_, [&](const Route& route) { return !route.empty() && depot_of(route) == depot; });
}

int DayPlan::missing() const {
    return static_cast<int>(std::ranges::count_if(
        absent_, [&](int customer) { return problem_->is_missed(customer); }));
}

void DayPlan::share_fleet(const std::vector<int>& elsewhere, int limit) {
    elsewhere_ = elsewhere;
    fleet_limit_ = limit;
}

int DayPlan::fleet() const {
    int total = 0;
    for (int type = 0; type < count(used_); ++type)
        total += std::max(used_[type], elsewhere_[type]);
    return total;
}

bool DayPlan::within_limits() const {
    for (int type = 0; type < count(used_); ++type) {
        if (used_[type] > problem_->types[type].count) return false;
    }
    return fleet() <= fleet_limit_;
}

bool DayPlan::can_add(int vehicle) const {
    const int type = problem_->vehicles[vehicle].type;
    return has_open_depot(vehicle) && used_[type] < problem_->types[type].count &&
           (used_[type] < elsewhere_[type] || fleet() < fleet_limit_);
}

double DayPlan::price_of_adding(int vehicle) const {
    const int type = problem_->vehicles[vehicle].type;
    return used_[type] < elsewhere_[type] ? 0 : problem_->types[type].fixed_cost;
}

double DayPlan::price_of_resizing(const Route& route, int vehicle) const {
    const int before = type_of(route), after = problem_->vehicles[vehicle].type;
    const bool frees = used_[before] > elsewhere_[before];
    if (used_[after] == problem_->types[after].count || !(frees || can_add(vehicle)))
        return kInfinity;
    const auto first_leg = [&](int of) {
        return problem_->vehicles[of].bounds->from(kDepot)[route.node(1)].cost;
    };
    const double ratio =
        first_leg(route.vehicle) > 0 ? first_leg(vehicle) / first_leg(route.vehicle) : 1;
    return price_of_adding(vehicle) - frees * problem_->types[before].fixed_cost +
           day().weight * (ratio - 1) * route.stops.back().driven;
}

double DayPlan::surcharges() const {
    if (!problem_->has_route_rule) return 0;
    double total = 0;
    for (const Route& route : routes_) total += router_.surcharge(route);
    return day().weight * total;
}

double DayPlan::running_cost() const {
    double cost = surcharges();
    for (const Route& route : routes_) {
        if (!route.empty()) cost += day().weight * (route.cost + route.correction);
    }
    for (int customer : absent_) {
        if (problem_->is_optional(customer)) cost += carrier_price(customer);
    }
    return cost;
}

double DayPlan::overload() const {
    double total = depot_overload();
    for (const Route& route : routes_) total += route.overload;
    return total;
}

double DayPlan::depot_overload() const {
    double total = 0;
    for (int depot = 0; problem_->has_depot_capacity && depot < count(problem_->depots); ++depot)
        total += std::max(0.0, -room(depot));
    return total;
}

double DayPlan::room(int depot) const {
    double left = problem_->depots[depot].capacity;
    if (left == kInfinity) return left;
    for (const Route& route : routes_) left -= depot_of(route) == depot ? route.load() : 0;
    return left;
}

Rank DayPlan::rank() const {
    double cost = running_cost() + price_of_overload(overload());
    for (int type = 0; type < count(used_); ++type)
        cost += problem_->types[type].fixed_cost * std::max(used_[type], elsewhere_[type]);
    return {problem_->fleet_first ? fleet() : 0, cost};
}

int DayPlan::add_route(int vehicle) {
    const int slot =
        static_cast<int>(std::ranges::find_if(routes_, &Route::empty) - routes_.begin());
    if (slot == slots()) routes_.push_back(blanks_[vehicle]);
    edit(slot) = blanks_[vehicle];
    return slot;
}

void DayPlan::replace(int slot, int last, std::span<const int> middle, int first, double cost) {
    Route& route = edit(slot);
    for (int position = last + 1; position < first; ++position) {
        slot_of_[route.node(position)] = -1;
        absent_.push_back(route.node(position));
    }
    for (int customer : middle) {
        slot_of_[customer] = slot;
        *std::ranges::find(absent_, customer) = absent_.back();
        absent_.pop_back();
    }
    used_[type_of(route)] -= !route.empty();
    router_.replace(route, last, middle, first);
    used_[type_of(route)] += !route.empty();
    route.cost = cost;
}

void DayPlan::remove(int slot, int last, int first, Random& random) {
    replace(slot, last, {}, first, 0);
    remove_halves(slot);
    Route& route = routes_[slot];
    last = std::min(last, route.size());
    const double tolerated = overload_price_ < kInfinity ? kMaxOverload * route.load() : 0;
    if (route.overload > tolerated || !router_.measure(route, last)) trim(slot, random);
}

void DayPlan::remove_halves(int slot) {
    if (!problem_->has_shipments) return;
    const Route& route = routes_[slot];
    const auto is_half = [&](int position) {
        const int partner = problem_->partner(route.node(position));
        return partner != kNone && slot_of_[partner] != slot;
    };
    int last = 0, first = route.size() + 1;
    while (last < route.size() && !is_half(last + 1)) ++last;
    if (last == route.size()) return;
    while (!is_half(first - 1)) --first;
    thread_local std::vector<int> kept;
    kept.clear();
    for (int position = last + 1; position < first; ++position) {
        if (!is_half(position)) kept.push_back(route.node(position));
    }
    replace(slot, last, kept, first, 0);
}

void DayPlan::exchange_tails(int slot, int last, int other, int other_last) {
    const std::vector<int> tail = routes_[slot].customers(last + 1);
    const std::vector<int> other_tail = routes_[other].customers(other_last + 1);
    replace(slot, last, {}, routes_[slot].size() + 1, 0);
    replace(other, other_last, tail, routes_[other].size() + 1, 0);
    replace(slot, last, other_tail, last + 1, 0);
}

void DayPlan::change_vehicle(int slot, int vehicle) {
    Route& route = edit(slot);
    used_[type_of(route)] -= !route.empty();
    route.vehicle = vehicle;
    used_[type_of(route)] += !route.empty();
    router_.reset(route);
}

void DayPlan::resize(int slot, int vehicle, Random& random) {
    change_vehicle(slot, vehicle);
    if (!router_.measure(routes_[slot], 0)) trim(slot, random);
}

void DayPlan::trim(int slot, Random& random) {
    Route& route = edit(slot);
    for (remove_halves(slot); route.overload > 0 || !router_.settle(route); remove_halves(slot)) {
        const int failure = std::min(router_.failure(route), route.size());
        const int position = failure - random.early(failure);
        replace(slot, position - 1, {}, position + 1, 0);
    }
}

std::vector<int> DayPlan::obey_rule(Random& random) {
    const int before = count(absent_);
    for (int slot : changed_) {
        while (router_.surcharge(routes_[slot]) == kInfinity) {
            const int position = culprit(routes_[slot], random);
            remove(slot, position - 1, position + 1, random);
        }
    }
    return {absent_.begin() + before, absent_.end()};
}

// The position of a customer without whom a forbidden route is allowed, or else any.
int DayPlan::culprit(const Route& route, Random& random) const {
    const int start = random.below(route.size());
    for (int tried = 0; tried < std::min(route.size(), kMaxSuspects); ++tried) {
        const int position = 1 + (start + tried) % route.size();
        std::vector<int> rest = route.customers();
        std::erase(rest, route.node(position));
        std::erase(rest, problem_->partner(route.node(position)));
        if (router_.surcharge(route.vehicle, rest) < kInfinity) return position;
    }
    return 1 + start;
}

void DayPlan::replan(Random& random) {
    for (int slot = 0; slot < slots(); ++slot) {
        router_.remember(routes_[slot], routes_[slot].visits);
        router_.reset(routes_[slot]);
        if (!router_.settle(routes_[slot])) trim(slot, random);
    }
    trim_and_commit(random);
}

bool DayPlan::settle() {
    return std::ranges::all_of(changed_, [&](int slot) { return router_.settle(routes_[slot]); });
}

void DayPlan::commit() {
    changed_.clear();
    absent_before_ = absent_;
    used_before_ = used_;
}

void DayPlan::trim_and_commit(Random& random) {
    do {
        for (int slot : changed_) trim(slot, random);
    } while (!obey_rule(random).empty());
    commit();
}

void DayPlan::roll_back() {
    absent_ = absent_before_;
    used_ = used_before_;
    for (int customer : absent_) slot_of_[customer] = -1;
    for (int index = 0; index < count(changed_); ++index) {
        Route& route = routes_[changed_[index]];
        std::swap(route, originals_[index]);
        for (int position = 1; position <= route.size(); ++position)
            slot_of_[route.node(position)] = changed_[index];
    }
    changed_.clear();
}

Route& DayPlan::edit(int slot) {
    Route& route = routes_[slot];
    if (std::ranges::find(changed_, slot) == changed_.end()) {
        router_.complete(route);
        if (originals_.size() == changed_.size()) originals_.emplace_back();
        originals_[changed_.size()] = route;
        changed_.push_back(slot);
    }
    return route;
}

}  // namespace evrp::alns
