#include "annealer.hpp"

namespace evrp::consistent {
namespace {

// In each iteration a price rises while its rule is broken, and falls while it is kept.
// The rise is twice as fast after so many iterations in a row for each request.
constexpr double kStep = 0.01, kPatience = 5;
constexpr double kLowestLevel = 1e-3, kCeiling = 1e4;
constexpr double kStrict = 0.1, kStrictFactor = 100;

constexpr double kBlink = 0.02, kNewVehicle = 0.05, kWithCredit = 0.7;

// A copy of the vehicles that differ. The totals are left to Judge::count.
void copy_changes(Plan& from, Plan& to) {
    to.vehicles.resize(from.vehicles.size());
    for (std::size_t k = 0; k < from.vehicles.size(); ++k) {
        if (!from.vehicles[k].is_changed && !to.vehicles[k].is_changed) continue;
        from.vehicles[k].is_changed = false;
        to.vehicles[k] = from.vehicles[k];
    }
    to.vehicle_of = from.vehicle_of;
}

// In this order, each vehicle fills up with requests that lie together.
std::vector<int> neighbour_by_neighbour(const Problem& problem) {
    std::vector<int> order;
    std::vector<char> is_listed(problem.requests.size());
    for (int at = 0; order.size() < is_listed.size();) {
        const std::vector<int>& near = problem.requests[at].neighbours;
        const auto next = std::ranges::find_if(near, [&](int other) { return !is_listed[other]; });
        at = next != near.end() ? *next : std::ranges::find(is_listed, 0) - is_listed.begin();
        is_listed[at] = true;
        order.push_back(at);
    }
    return order;
}

}  // namespace

Annealer::Annealer(const Problem& problem, std::uint64_t seed)
    : problem_(problem),
      random_(seed),
      judge_(problem),
      ruin_(judge_, random_),
      insertion_(judge_, random_),
      descent_(judge_, random_) {
    for (const Class& vehicle : problem.classes) {
        for (const Request& request : problem.requests) {
            const double cost = vehicle.cost(kDepot, request.first);
            if (cost < kInfinity) ceiling_ = std::max(ceiling_, cost * problem.num_days);
        }
    }
    for (const VehicleType& type : problem.types) ceiling_ = std::max(ceiling_, type.fixed_cost);
    for (const Depot& depot : problem.depots) ceiling_ = std::max(ceiling_, depot.opening_cost);
    ceiling_ *= kCeiling;
}

ByBreach Annealer::prices_at(double level) const {
    const double per_time = level / problem_.usual_time;
    return {level / problem_.usual_load, per_time, per_time / problem_.num_days, level};
}

void Annealer::adapt_prices() {
    const ByBreach unit = prices_at(1);
    for (int k = 0; k < kBreaches; ++k) {
        streaks_[k] = current_->score.excess[k] > 0 ? streaks_[k] + 1 : 0;
        const double haste = 1 + streaks_[k] / (kPatience * problem_.requests.size());
        double level = judge_.prices[k] / unit[k] * (1 + kStep * (streaks_[k] ? haste : -1));
        // A search that no price makes feasible is stuck, and low prices set it free.
        if (level > ceiling_) level = scale_ / 10, streaks_[k] = 0;
        judge_.prices[k] = unit[k] * std::max(level, kLowestLevel * scale_);
    }
}

// Whether it is the best so far.
bool Annealer::record(const Plan& plan) {
    if (!plan.score.is_feasible()) return false;
    if (!best_ || plan.fixed_cost < judge_.least_fixed_cost)
        judge_.least_fixed_cost = plan.fixed_cost;
    const Rank rank{problem_.fleet_first ? plan.fleet : 0, plan.score.cost + plan.fixed_cost};
    if (rank >= best_rank_) return false;
    best_ = plan, best_rank_ = rank;
    if (problem_.fleet_first) judge_.max_fleet = std::min(judge_.max_fleet, plan.fleet);
    return true;
}

void Annealer::go_on_from(const Plan& plan) {
    candidate_ = plan;
    double cost = plan.score.cost;
    for (Vehicle& vehicle : candidate_.vehicles) {
        vehicle.is_changed = false;
        for (int day = 0; day < std::ssize(vehicle.tours); ++day) {
            const Class& own = problem_.class_of(vehicle.profile, day);
            for (const int node : vehicle.tours[day].visits())
                cost -= own.weight * own.service_cost * own.orders[node].service;
        }
    }
    current_ = candidate_;
    scale_ = cost > 1e-9 * current_->score.cost ? cost / (problem_.requests.size() + fleet()) : 1;
    const ByBreach low = prices_at(scale_), high = prices_at(kStrictFactor * scale_);
    for (int k = 0; k < kBreaches; ++k)
        judge_.prices[k] = std::clamp(judge_.prices[k], low[k], high[k]);
    streaks_ = {};
}

std::vector<int>& Annealer::in_some_order(std::vector<int>& requests) {
    random_.shuffle(requests);
    const int order = random_.below(8);
    const auto key = [&](int number) -> double {
        const Request& request = problem_.requests[number];
        if (order == 0) return problem_.classes[0].time(kDepot, request.first);
        return order <= 2 ? request.size : request.days.size();
    };
    if (order <= 4) std::ranges::stable_sort(requests, std::greater<>(), key);
    return requests;
}

// False if the time has run out.
bool Annealer::recreate(const std::vector<int>& requests, bool is_greedy,
                        const Deadline& deadline) {
    Plan& plan = candidate_;
    const bool has_credit = random_.chance(kWithCredit);
    bool opens = !is_greedy && random_.chance(kNewVehicle);
    for (const int request : requests) {
        if (deadline.passed()) return false;
        const int profile = opens ? random_.below(problem_.profiles.size()) : 0;
        if (std::exchange(opens, false) && plan.fleet < judge_.max_fleet &&
            judge_.has_spare(plan, problem_.profiles[profile].type)) {
            insertion_.insert_alone(plan, request, profile);
        } else {
            const double credit = std::max(0.0, judge_.least_fixed_cost - plan.fixed_cost);
            insertion_.insert(plan, request, has_credit * credit, is_greedy ? 0 : kBlink);
        }
    }
    return true;
}

void Annealer::construct(const Deadline& deadline) {
    const std::vector<int> requests = neighbour_by_neighbour(problem_);
    candidate_ = {};
    candidate_.vehicle_of.assign(requests.size(), kNone);
    judge_.count(candidate_);
    judge_.prices = prices_at(ceiling_);
    const bool is_complete = recreate(requests, true, deadline);
    judge_.prices = {};
    if (!is_complete) return;
    record(candidate_);
    go_on_from(candidate_);
}

void Annealer::adopt(const std::vector<Route>& routes) {
    Plan plan;
    plan.vehicle_of.assign(problem_.requests.size(), kNone);
    const int profiles = std::ssize(problem_.profiles);
    for (const auto& [number, visits, index] : routes) {
        if (index >= std::ssize(plan.vehicles)) plan.vehicles.resize(index + 1);
        Vehicle& vehicle = plan.vehicles[index];
        vehicle.profile = number % profiles;
        vehicle.tours.resize(problem_.num_days);
        std::vector<int>& nodes = vehicle.tours[number / profiles].nodes;
        nodes.insert(nodes.begin() + 1, visits.begin(), visits.end());
        for (const int node : visits) {
            const int request = problem_.request_of[node];
            if (std::exchange(plan.vehicle_of[request], index) == kNone)
                vehicle.cluster.push_back(request);
        }
    }
    for (Vehicle& vehicle : plan.vehicles) judge_.drive_all(vehicle);
    judge_.count(plan);
    record(plan);
}

void Annealer::restart() {
    if (!best_) return;
    judge_.max_fleet = problem_.fleet_first ? best_->fleet : problem_.max_vehicles;
    go_on_from(*best_);
}

void Annealer::shrink_fleet(const Deadline& deadline) {
    if (fleet() < 2) return;
    judge_.max_fleet = fleet() - 1;
    if (!recreate(in_some_order(ruin_.shrink_fleet(candidate_)), true, deadline)) return restart();
    record(candidate_);
    go_on_from(candidate_);
}

void Annealer::iterate(double temperature, const Deadline& deadline) {
    Plan& plan = candidate_;
    // Prices that suit the search are often too low to mend a slight breach.
    const ByBreach prices = judge_.prices;
    if (!is_feasible() && random_.chance(kStrict)) {
        for (double& price : judge_.prices) price *= kStrictFactor;
    }
    const bool is_complete = recreate(in_some_order(ruin_.apply(plan)), false, deadline);
    for (int index = 0; is_complete && index < std::ssize(plan.vehicles); ++index) {
        Vehicle& vehicle = plan.vehicles[index];
        if (!vehicle.is_changed || vehicle.cluster.empty()) continue;
        descent_.reorder(vehicle, deadline);
        judge_.count(plan);
        descent_.refit(plan, index);
    }
    judge_.prices = prices;

    const double bar = judge_.value(*current_) + temperature * scale_ * random_.exponential();
    const bool is_accepted = is_complete && (record(plan) || judge_.value(plan) <= bar);
    Plan& loser = is_accepted ? *current_ : plan;
    copy_changes(is_accepted ? plan : *current_, loser);
    judge_.count(loser);
    adapt_prices();
}

int Annealer::run(int iterations, double temperature, bool until_feasible,
                  const Deadline& deadline) {
    int done = 0;
    for (; current_ && done < iterations && !deadline.passed(); ++done) {
        if (until_feasible && is_feasible()) break;
        iterate(temperature, deadline);
    }
    return done;
}

std::vector<Route> Annealer::best() const {
    std::vector<Route> routes;
    for (int index = 0; best_ && index < std::ssize(best_->vehicles); ++index) {
        const Vehicle& vehicle = best_->vehicles[index];
        for (int day = 0; day < std::ssize(vehicle.tours); ++day) {
            const auto visits = vehicle.tours[day].visits();
            if (visits.empty()) continue;
            routes.emplace_back(day * std::ssize(problem_.profiles) + vehicle.profile,
                                std::vector(visits.begin(), visits.end()), index);
        }
    }
    return routes;
}

}  // namespace evrp::consistent
