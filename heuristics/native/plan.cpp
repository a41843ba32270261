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
      open_(most_open()),
      open_depots_(problem.depots.size(), true) {
    for (int vehicle = 0; vehicle < count(problem.vehicles); ++vehicle) {
        const auto make = [&](auto& model) { return make_charging(problem, vehicle, model); };
        chargings_.emplace_back();
        if (problem.vehicles[vehicle].has_curves) {
            chargings_.back() = std::visit(make, problem.days[0].classes[vehicle].exact->model);
        } else if (problem.vehicles[vehicle].visits_stations) {
            chargings_.back() = std::visit(make, problem.guide(vehicle).model);
        } else if (problem.vehicles[vehicle].has_labels) {
            chargings_.back() = make_replay(vehicle);
        }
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
    days_[day].set_open_depots(open_depots_);
    return days_[day];
}

std::vector<int> Plan::fleet(int without_day) const {
    std::vector<int> most(problem_.types.size());
    for (const DayPlan& day : days_) {
        if (day.day_index() == without_day) continue;
        for (int type = 0; type < count(most); ++type)
            most[type] = std::max(most[type], day.used(type));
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
    for (int type = 0; type < count(by_type); ++type) {
        rank.cost += by_type[type] * problem_.types[type].fixed_cost;
        if (problem_.fleet_first) rank.fleet += by_type[type];
    }
    for (int depot = 0; depot < count(problem_.depots); ++depot) {
        const auto uses = [&](const DayPlan& day) { return day.uses_depot(depot); };
        if (const double cost = problem_.depots[depot].opening_cost; cost > 0)
            rank.cost += std::ranges::any_of(days_, uses) * cost;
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

void Plan::retire(int type, Random& random) {
    const int most = fleet()[type];
    for (DayPlan& day : days_) {
        if (most == 0 || day.used(type) < most) continue;
        std::pair smallest(kInfinity, 0);
        for (int slot = 0; slot < day.slots(); ++slot) {
            const Route& route = day.route(slot);
            if (route.empty() || day.type_of(route) != type) continue;
            smallest = std::min(smallest, {route.size() * random.between(1, 1.5), slot});
        }
        day.dissolve(smallest.second);
        day.commit();
    }
}

void Plan::use_depots(const std::vector<bool>& open) {
    for (DayPlan& day : days_) {
        for (int slot = 0; slot < day.slots(); ++slot) {
            const Route& route = day.route(slot);
            if (!open[day.depot_of(route)] || is_better_off_elsewhere(route, open))
                day.dissolve(slot);
        }
        day.commit();
    }
    open_depots_ = open;
}

bool Plan::is_better_off_elsewhere(const Route& route, const std::vector<bool>& open) const {
    const auto remoteness = [&](int vehicle) {
        double total = 0;
        for (int customer : route.customers())
            total += problem_.guide(vehicle).arc(kDepot, customer).distance;
        return total;
    };
    for (int vehicle = 0; vehicle < count(problem_.vehicles); ++vehicle) {
        const int depot = problem_.vehicles[vehicle].depot;
        if (open[depot] && !open_depots_[depot] && remoteness(vehicle) < remoteness(route.vehicle))
            return true;
    }
    return false;
}

void Plan::load(const std::vector<IndexedRoute>& routes, Random& random) {
    for (int depot = 0; depot < count(open_depots_); ++depot)
        open_depots_[depot] = routes.empty() || problem_.depots[depot].opening_cost == 0;
    for (const IndexedRoute& indexed : routes)
        open_depots_[problem_.vehicles[indexed.vehicle].depot] = true;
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
        DayPlan& day = days_[indexed.day];
        const int slot = day.add_route(indexed.vehicle);
        day.replace(slot, 0, problem_.customers(indexed), 1, 0);
        day.router().remember(day.route(slot), indexed.visits);
        day.trim_and_commit(random);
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
