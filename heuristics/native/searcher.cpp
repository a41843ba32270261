#include "searcher.hpp"

#include <algorithm>

#include "local_search.hpp"

namespace evrp::alns {
namespace {

constexpr int kMaxRetried = 12;  // absent customers in one iteration
// A trial of other stations takes so many iterations for each customer.
constexpr double kTrialShare = 0.25;
constexpr double kSeedAbsent = 0.5;
constexpr int kLostPerCustomer = 30;  // iterations without a feasible plan

}  // namespace

Searcher::Searcher(const Problem& problem, const Settings& settings, std::uint64_t seed)
    : problem_(problem),
      random_(seed),
      plan_(problem, settings),
      ruin_(problem, settings, random_),
      recreate_(problem, settings, random_),
      siting_(problem, settings, random_),
      log_(problem),
      penalties_(problem),
      adaptive_(settings.contains("adaptive_weights")),
      local_search_(settings.contains("local_search")),
      annealing_(settings.contains("annealing")),
      fleet_moves_(settings.contains("fleet_change") && problem.days.size() > 1),
      may_miss_(settings.contains("missing_penalty")),
      may_overload_(settings.contains("overload_penalty")) {
    for (int day = 0; day < count(problem.days); ++day) {
        if (!problem.days[day].customers.empty()) days_.push_back(day);
    }
}

void Searcher::construct(const Deadline& deadline) {
    for (int index : days_) {
        DayPlan& day = plan_.enter(index);
        recreate_.fill(day, deadline);
        if (problem_.has_route_rule && day.missing() > 0) try_short_routes(day, deadline);
    }
    siting_.close_surplus(plan_);
    for (int day : days_) {
        if (plan_.days()[day].missing() > 0) recreate_.fill(plan_.enter(day), deadline);
    }
    record(nullptr);
}

// Under a rule such as a least load, full routes may leave too little for the last one.
void Searcher::try_short_routes(DayPlan& day, const Deadline& deadline) {
    const DayPlan before = day;
    for (int slot = 0; slot < day.slots(); ++slot) day.dissolve(slot);
    recreate_.fill(day, deadline, true);
    recreate_.fill(day, deadline);
    if (day.missing() > 0) day = before;
}

int Searcher::run(int iterations, double temperature, bool until_complete,
                  const Deadline& deadline) {
    if (days_.empty()) return iterations;
    temperature_ = annealing_ ? temperature : 0;
    const bool trials =
        frozen_fleet_.empty() && !is_all_open_ && (siting_.has_moves() || fleet_moves_);
    if (!until_complete && !penalties_.are_prices())
        penalties_.start_pricing(leg_cost_, may_overload_);
    int done = 0;
    while (done < iterations && !(until_complete && plan_.is_feasible()) && !deadline.passed()) {
        const bool astray = !until_complete && !plan_.is_feasible();
        infeasible_for_ = astray ? infeasible_for_ + 1 : 0;
        if (infeasible_for_ > kLostPerCustomer * problem_.first_station && frozen_fleet_.empty()) {
            load(std::vector(best_));
            penalties_.start_pricing(leg_cost_, may_overload_);
            infeasible_for_ = 0;
        } else if (trials && --until_trial_ < 0 && !astray) {
            const int spent = trial(deadline);
            done += spent;
            until_trial_ = siting_.has_moves() ? spent / 2 : 10 * spent;
        } else {
            iterate(draw_day(), {});
            ++done;
        }
    }
    return done;
}

void Searcher::shrink_fleet(const Deadline& deadline) {
    const std::vector<int> fleet = plan_.fleet();
    std::vector<int> types;
    for (int type = 0; type < count(fleet); ++type) types.insert(types.end(), fleet[type], type);
    if (types.empty()) return;
    is_all_open_ = siting_.has_moves() && problem_.max_open >= count(problem_.decisions);
    if (is_all_open_) plan_.open_all(random_);
    plan_.fleet_limit = count(types) - 1;
    plan_.retire(random_.pick(types), random_);
    refill(deadline);
}

void Searcher::shed_station(int fleet, const Deadline& deadline) {
    plan_.fleet_limit = std::clamp(fleet, plan_.fleet_size(), problem_.max_vehicles);
    siting_.close_one(plan_);
    refill(deadline);
}

void Searcher::use_depots(const std::vector<bool>& open, const Deadline& deadline) {
    plan_.use_depots(open);
    refill(deadline);
}

void Searcher::refill(const Deadline& deadline) {
    penalties_.start_counting();
    for (int day : days_) recreate_.fill(plan_.enter(day), deadline);
    record(nullptr);
}

void Searcher::load(const std::vector<IndexedRoute>& routes) {
    confine({});
    penalties_.start_counting();
    const Rank rank = problem_.rank(routes);
    if (rank.beats(best_rank_)) {
        best_ = routes;
        best_rank_ = rank;
    }
    for (const IndexedRoute& indexed : routes)
        log_.add(indexed.day, indexed.vehicle, indexed.visits, problem_.cost(indexed), rank);
    plan_.load(routes, random_);
    plan_.fleet_limit =
        problem_.fleet_first ? std::min(rank.fleet, problem_.max_vehicles) : problem_.max_vehicles;
    record(nullptr);
}

void Searcher::complete(const std::vector<IndexedRoute>& routes, const Deadline& deadline) {
    confine({});
    penalties_.start_counting();
    plan_.load(routes, random_);
    plan_.fleet_limit = problem_.max_vehicles;
    if (problem_.fleet_first)
        plan_.fleet_limit = std::clamp(best_rank_.fleet, plan_.fleet_size(), problem_.max_vehicles);
    for (int day : days_) recreate_.fill(plan_.enter(day), deadline);
    record(nullptr);
}

void Searcher::confine(const std::vector<int>& days) {
    days_.clear();
    for (int day = 0; day < count(problem_.days); ++day) {
        const bool wanted = days.empty() || std::ranges::find(days, day) != days.end();
        if (wanted && !problem_.days[day].customers.empty()) days_.push_back(day);
    }
    is_all_open_ = false;
    plan_.station_limit = problem_.max_open;
    frozen_fleet_ = days.empty() ? std::vector<int>() : plan_.fleet();
}

int Searcher::draw_day() {
    int day = random_.pick(days_);
    for (int tries = 2 * count(days_) - 2; tries > 0 && plan_.days()[day].missing() == 0; --tries) {
        day = random_.pick(days_);
    }
    return day;
}

// Any customer, but rather one that is missing or near one of the stations.
int Searcher::draw_seed(const DayPlan& day, const std::vector<int>& stations) {
    if (day.missing() > 0 && random_.chance(kSeedAbsent)) return random_.pick(day.absent());
    int seed = random_.pick(day.day().customers);
    if (stations.empty()) return seed;
    const int node = problem_.first_station + random_.pick(stations);
    for (int draws = count(day.day().customers) / 15; draws > 0; --draws) {
        const int other = random_.pick(day.day().customers);
        if (problem_.distance(node, other) < problem_.distance(node, seed)) seed = other;
    }
    return seed;
}

void Searcher::iterate(int day_index, const std::vector<int>& stations) {
    DayPlan& day = plan_.enter(day_index);
    plan_.placer.begin_iteration();
    if (!frozen_fleet_.empty()) day.share_fleet(frozen_fleet_, plan_.fleet_size());
    day.set_overload_price(in_trial_ ? kInfinity : penalties_.overload_price());
    const Score before = score(day);
    Target target{before, before.rank.cost + day.day().weight * tolerated_loss()};
    // With a vehicle to spare, nobody need be left out, unless the user's rule says so.
    if (may_miss_ && penalties_.are_prices() && !in_trial_ &&
        (before.missing > 0 || day.fleet() >= plan_.fleet_limit || problem_.has_route_rule)) {
        target.penalised = true;
        target.max_cost += before.absences;
    }
    const bool accepted = rebuild(day, draw_seed(day, stations), target);
    const Rank rank = day.rank();
    const bool differs = accepted && (rank.beats(before.rank) || before.rank.beats(rank));
    if (adaptive_) {
        const bool success = differs && (before.missing > 0 || rank < before.rank);
        ruin_.reward(success);
        recreate_.reward(success);
    }
    if (differs || (accepted && before.missing > 0)) record(&day);
    accepted ? day.commit() : day.roll_back();
    plan_.placer.end_iteration();
    day.set_overload_price(kInfinity);
    if (!in_trial_ || !penalties_.are_prices()) penalties_.update(day);
}

bool Searcher::rebuild(DayPlan& day, int seed, const Target& target) {
    absent_before_ = day.absent();
    ruin_.apply(day, seed);
    if (day.price_of_overload(day.depot_overload()) == kInfinity) return false;
    gather_pending(day, seed);
    keep_leaders(problem_, pending_);
    if (!recreate_.apply(day, pending_, penalties_.absences(day.day_index()), target)) return false;
    const Score rebuilt = score(day);
    if (!target.is_met_by(rebuilt)) return false;
    if (local_search_ && std::abs(rebuilt.rank.cost - target.before.rank.cost) > kNoise)
        descend(day, pending_);
    return day.settle() && target.is_met_by(score(day));
}

// Those just removed, and the nearest of those that were absent already.
void Searcher::gather_pending(const DayPlan& day, int seed) {
    pending_.assign(day.absent().begin() + count(absent_before_), day.absent().end());
    if ((problem_.has_carrier || problem_.has_route_rule) && random_.chance(0.02)) {
        pending_ = day.absent();  // enough to fill a vehicle that stands idle
        return;
    }
    if (count(absent_before_) > kMaxRetried) {
        std::ranges::partial_sort(
            absent_before_, absent_before_.begin() + kMaxRetried, {},
            [&](int customer) { return std::pair(problem_.distance(seed, customer), customer); });
        absent_before_.resize(kMaxRetried);
    }
    const double share = problem_.has_carrier ? random_.between(0.1, 1.2) : 1;
    for (int customer : absent_before_) {
        if (!problem_.is_optional(customer) || random_.chance(share)) pending_.push_back(customer);
    }
}

// Changes what the days share, lets the routes adapt, and then judges the whole.
int Searcher::trial(const Deadline& deadline) {
    Score before = score();
    Plan::Snapshot snapshot = plan_.snapshot();
    const int fleet_limit = plan_.fleet_limit;
    in_trial_ = true;
    const std::vector<int> stations = change_stations_or_fleet(deadline);
    int done = 0;
    const int length = std::clamp(static_cast<int>(kTrialShare * problem_.first_station), 3, 40);
    for (; done < length && !deadline.passed(); ++done) iterate(draw_day(), stations);
    in_trial_ = false;
    plan_.fleet_limit = fleet_limit;
    before.absences = 0;  // they have been counted on meanwhile
    for (const DayPlan& day : snapshot.days) before.absences += score(day).absences;
    if (Target{before, before.rank.cost + tolerated_loss()}.is_met_by(score())) {
        siting_.close_surplus(plan_);
    } else {
        plan_.restore(std::move(snapshot));
    }
    record(nullptr);
    return done;
}

// Returns the stations that have changed.
std::vector<int> Searcher::change_stations_or_fleet(const Deadline& deadline) {
    // More vehicles are an easy way out, but one that later iterations seldom take back.
    if (plan_.missing() == 0 && random_.chance(0.7)) plan_.fleet_limit = plan_.fleet_size();
    std::vector<int> stations;
    if (siting_.has_moves() && !(fleet_moves_ && random_.chance(0.1))) {
        stations = siting_.apply(plan_);
    } else {
        change_fleet();
    }
    for (int day : days_) {
        if (!plan_.days()[day].absent().empty()) recreate_.fill(plan_.enter(day), deadline);
    }
    record(nullptr);
    return stations;
}

// Takes a vehicle away from every day, or gives its routes to another type.
void Searcher::change_fleet() {
    const int old_type = random_.below(problem_.types.size());
    const int vehicle = random_.below(problem_.vehicles.size());
    plan_.retire(old_type, random_);
    if (problem_.vehicles[vehicle].type == old_type) {
        plan_.fleet_limit = plan_.fleet_size();
        return;
    }
    for (int index : days_) {
        DayPlan& day = plan_.enter(index);
        if (day.absent().empty() || !day.can_add(vehicle)) continue;
        const int customer = problem_.leader(random_.pick(day.absent()));
        if (problem_.demand(day.day(), customer) > day.room(problem_.vehicles[vehicle].depot))
            continue;
        std::vector<int> order{customer, problem_.partner(customer)};
        std::erase(order, kNone);
        const int slot = day.add_route(vehicle);
        day.replace(slot, 0, order, 1, 0);
        day.trim_and_commit(random_);
    }
}

Score Searcher::score(const DayPlan& day) const {
    Score result{0, 0, day.rank()};
    for (int customer : day.absent()) {
        if (!problem_.is_missed(customer)) continue;
        ++result.missing;
        result.absences += penalties_.absences(day.day_index())[customer];
    }
    return result;
}

Score Searcher::score() const {
    Score result{plan_.missing(), 0, plan_.rank()};
    for (const DayPlan& day : plan_.days()) result.absences += score(day).absences;
    return result;
}

double Searcher::tolerated_loss() {
    return temperature_ * leg_cost_ * random_.exponential() + kNoise;
}

// Notes the present plan, and the changed routes of a day or else all routes.
void Searcher::record(const DayPlan* changed) {
    const bool feasible = plan_.is_feasible();
    Rank rank = feasible || penalties_.are_prices() ? plan_.rank() : kNoPlan;
    if (feasible && problem_.fleet_first && !in_trial_) plan_.fleet_limit = rank.fleet;
    if (feasible && rank.beats(best_rank_)) {
        best_ = plan_.routes();
        best_rank_ = rank;
        changed = nullptr;
    } else if (!feasible) {
        rank = std::max(Rank{rank.fleet, rank.cost + leg_cost_},
                        {best_rank_.fleet, best_rank_.cost + leg_cost_});
    }
    log_routes(changed, rank);
    if (changed) return;
    double running_cost = 0, surcharges = 0, legs = 0;
    for (const DayPlan& day : plan_.days()) {
        running_cost += day.running_cost();
        surcharges += day.surcharges();
        legs += day.day().weight * (count(day.day().customers) + day.num_routes());
    }
    // Huge surcharges would make the search too hot to care about driving.
    if (const double rest = running_cost - surcharges; rest > kNoise * running_cost)
        running_cost = std::min(running_cost, 2 * rest);
    if (legs > 0) leg_cost_ = running_cost / legs;
}

void Searcher::log_routes(const DayPlan* changed, Rank rank) {
    const auto note = [&](const DayPlan& day, int slot) {
        const Route& route = day.route(slot);
        if (route.empty() || route.overload > 0) return;
        const double cost = route.cost + route.correction + day.router().surcharge(route);
        log_.add(day.day_index(), route.vehicle, route.visits, cost, rank);
    };
    if (changed) {
        for (int slot : changed->changed()) note(*changed, slot);
        return;
    }
    for (const DayPlan& day : plan_.days()) {
        for (int slot = 0; slot < day.slots(); ++slot) note(day, slot);
    }
}

}  // namespace evrp::alns
