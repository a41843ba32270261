#include "plan.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace evrp::alns {

Plan::Plan(const Problem& problem, const Settings& settings)
    : fleet_limit(problem.max_vehicles),
      station_limit(problem.max_open),
      placer(problem, settings.contains("exact_placement")),
      problem_(problem),
      open_(most_open()) {
    for (int vehicle = 0; vehicle < count(problem.vehicles); ++vehicle) {
        const auto make = [&](auto& model) { return make_charging(problem, vehicle, model); };
        const bool is_needed = problem.vehicles[vehicle].has_labels;
        chargings_.push_back(is_needed ? std::visit(make, problem.guide(vehicle).model) : nullptr);
    }
    for (int day = 0; day < count(problem.days); ++day)
        days_.emplace_back(problem, day, chargings_, placer);
    announce_open();
}

std::vector<bool> Plan::most_open() const {
    const Problem& problem = problem_;
    const auto merit = [&](int station) {
        bool charges = false, reloads = false;
        for (int vehicle = 0; vehicle < count(problem.vehicles); ++vehicle) {
            for (const Stop& stop :
                 problem.guide(vehicle).stops_of(problem.first_station + station))
                charges |= stop.charges, reloads |= stop.reloads;
        }
        return std::tuple(charges, reloads, -problem.stations[station].opening_cost, station);
    };
    std::vector<bool> open(problem.stations.size(), true);
    for (int station : problem.decisions) {
        open[station] = std::ranges::none_of(problem.stations[station].rivals, [&](int rival) {
            return merit(rival) > merit(station);
        });
    }
    return open;
}

DayPlan& Plan::enter(int day) {
    days_[day].share_fleet(fleet(day), fleet_limit);
    return days_[day];
}

std::vector<int> Plan::fleet(int without_day) const {
    std::vector<int> most(problem_.vehicles.size());
    for (const DayPlan& day : days_) {
        if (day.day_index() == without_day) continue;
        for (int vehicle = 0; vehicle < count(most); ++vehicle)
            most[vehicle] = std::max(most[vehicle], day.used(vehicle));
    }
    return most;
}

int Plan::fleet_size() const {
    const std::vector<int> by_type = fleet();
    return std::reduce(by_type.begin(), by_type.end());
}

int Plan::missing() const {
    int total = 0;
    for (const DayPlan& day : days_) total += day.missing();
    return total;
}

bool Plan::is_feasible() const { return std::ranges::all_of(days_, &DayPlan::is_feasible); }

Rank Plan::rank() const {
    Rank rank;
    for (const DayPlan& day : days_) rank.cost += day.running_cost();
    const std::vector<int> by_type = fleet();
    for (int vehicle = 0; vehicle < count(by_type); ++vehicle) {
        rank.cost += by_type[vehicle] * problem_.vehicles[vehicle].fixed_cost;
        if (problem_.fleet_first) rank.fleet += by_type[vehicle];
    }
    if (problem_.decisions.empty()) return rank;
    const std::vector<int> visits = station_visits();
    for (int station : problem_.decisions) {
        if (visits[station] > 0) rank.cost += problem_.stations[station].opening_cost;
    }
    return rank;
}

std::vector<IndexedRoute> Plan::routes() const {
    std::vector<IndexedRoute> result;
    for (const DayPlan& day : days_) {
        for (int slot = 0; slot < day.slots(); ++slot) {
            const Route& route = day.route(slot);
            if (!route.empty()) result.push_back({day.day_index(), route.vehicle, route.visits});
        }
    }
    return result;
}

std::vector<int> Plan::station_visits() const {
    std::vector<int> visits(problem_.stations.size());
    for (const DayPlan& day : days_) {
        for (int slot = 0; slot < day.slots(); ++slot) {
            for (int visit : day.route(slot).visits) {
                if (problem_.visit(visit).station != kNone) ++visits[problem_.visit(visit).station];
            }
        }
    }
    return visits;
}

void Plan::set_open(const std::vector<bool>& open, Random& random) {
    if (open == open_) return;
    open_ = open;
    announce_open();
    for (DayPlan& day : days_) day.replan(random);
}

void Plan::retire(int vehicle, Random& random) {
    const int most = fleet()[vehicle];
    for (DayPlan& day : days_) {
        if (most == 0 || day.used(vehicle) < most) continue;
        std::pair smallest(kInfinity, 0);
        for (int slot = 0; slot < day.slots(); ++slot) {
            const Route& route = day.route(slot);
            if (route.empty() || route.vehicle != vehicle) continue;
            smallest = std::min(smallest, {route.size() * random.between(1, 1.5), slot});
        }
        day.dissolve(smallest.second);
        day.commit();
    }
}

void Plan::load(const std::vector<IndexedRoute>& routes, Random& random) {
    for (int station : problem_.decisions) open_[station] = false;
    for (const IndexedRoute& indexed : routes) {
        for (int visit : indexed.visits) {
            if (problem_.visit(visit).station != kNone) open_[problem_.visit(visit).station] = true;
        }
    }
    announce_open();
    for (int day = 0; day < count(days_); ++day)
        days_[day] = DayPlan(problem_, day, chargings_, placer);
    for (const IndexedRoute& indexed : routes) {
        std::vector<int> customers;
        for (int visit : indexed.visits) {
            if (problem_.visit(visit).customer != kNone)
                customers.push_back(problem_.visit(visit).customer);
        }
        DayPlan& day = days_[indexed.day];
        const int slot = day.add_route(indexed.vehicle);
        day.replace(slot, 0, customers, 1, 0);
        day.router().remember(day.route(slot), indexed.visits);
        day.trim(slot, random);
        day.commit();
    }
}

void Plan::restore(Snapshot&& snapshot) {
    days_ = std::move(snapshot.days);
    if (snapshot.open == open_) return;
    open_ = std::move(snapshot.open);
    announce_open();
}

void Plan::announce_open() {
    placer.set_open(open_);
    for (const auto& charging : chargings_) {
        if (charging) charging->set_open(open_);
    }
}

}  // namespace evrp::alns
