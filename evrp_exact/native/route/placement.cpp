#include "route/placement.hpp"

#include <algorithm>
#include <queue>

namespace evrp {
namespace {

constexpr double kNoise = 1e-12;  // of a route's cost

template <RouteModel M>
double cost_with(const M& model, const VehicleClass& vehicle, std::span<const int> visits) {
    struct Option {
        typename M::Forward state;
        double cost;  // of its arcs
        const Stop* stop;
    };
    thread_local std::vector<Option> options, next;
    options.assign(1, {model.start(), 0, nullptr});
    int at = kDepot;
    for (std::size_t k = 0; k < visits.size(); ++k) {
        // Two stops in a row at one station are one visit, with one charger.
        const bool keeps_charger = k > 0 && visits[k] == visits[k - 1];
        const bool binds_next = k + 1 < visits.size() && visits[k] == visits[k + 1];
        const auto beats = [&](const Option& a, const Option& b) {
            const double saving =
                b.cost - a.cost + (M::extra_cost(b.state) - M::extra_cost(a.state));
            return saving >= 0 && (!binds_next || a.stop == b.stop) &&
                   M::dominates(a.state, b.state, saving);
        };
        const auto extend = [&](Option from, const Arc& arc) {
            if (!model.drive(from.state, static_cast<const Leg&>(arc))) return;
            for (const Stop& stop : vehicle.stops_of(visits[k])) {
                Option choice{from.state, from.cost + arc.cost, &stop};
                if ((keeps_charger && &stop != from.stop) || !model.visit(choice.state, stop) ||
                    std::ranges::any_of(next, [&](const Option& o) { return beats(o, choice); }))
                    continue;
                std::erase_if(next, [&](const Option& other) { return beats(choice, other); });
                next.push_back(std::move(choice));
            }
        };
        const int node = vehicle.visits[visits[k]].node;
        next.clear();
        vehicle.for_each_road(at, node, [&](const Arc& arc) {
            for (const Option& option : options) extend(option, arc);
        });
        if (next.empty()) return kInfinity;
        options.swap(next);
        at = node;
    }
    double least = kInfinity;
    vehicle.for_each_road(at, kDepot, [&](const Arc& arc) {
        for (auto [state, cost, stop] : options) {
            if (model.drive(state, static_cast<const Leg&>(arc)) && model.finish(state))
                least = std::min(least, cost + arc.cost + M::extra_cost(state));
        }
    });
    return least;
}

// The places between two customers of the order: the earlier one, and then the usable stations.
struct Places {
    std::vector<int> order;     // with the depot at both ends
    std::vector<int> stations;  // as nodes
    std::vector<int> hosted;    // the visits that serve a customer while charging
    std::vector<double> rest;   // by customers served and place, the least cost from there on

    std::size_t index(int served, int place) const {
        return served * (stations.size() + 1) + place;
    }
    int node(int served, int place) const {
        return place == 0 ? order[served] : stations[place - 1];
    }

    Places(const VehicleClass& vehicle, std::span<const int> customers,
           std::span<const bool> usable)
        : order{kDepot} {
        order.insert(order.end(), customers.begin(), customers.end());
        order.push_back(kDepot);
        for (int visit = vehicle.first_station; visit < std::ssize(vehicle.visits); ++visit) {
            const Visit& use = vehicle.visits[visit];
            if (usable[use.station] && !vehicle.stops_of(visit).empty())
                (use.customer == kNone ? stations : hosted).push_back(visit);
        }
        rest.resize(index(order.size(), 0));
        for (int served = std::ssize(order) - 2; served >= 0; --served) bound_rest(vehicle, served);
    }

    // Dijkstra's method, where stations can be short cuts.
    void bound_rest(const VehicleClass& vehicle, int served) {
        const int size = std::ssize(stations) + 1;
        double* costs = &rest[index(served, 0)];
        for (int place = 0; place < size; ++place)
            costs[place] = vehicle.arc(node(served, place), order[served + 1]).cost + costs[size];
        std::vector<char> is_done(size);
        for (int turn = 1; turn < size && !vehicle.is_metric; ++turn) {
            int via = 0;
            for (int place = 1; place < size; ++place) {
                if (!is_done[place] && (via == 0 || costs[place] < costs[via])) via = place;
            }
            is_done[via] = true;
            for (int place = 0; place < size; ++place) {
                const double leg = vehicle.arc(node(served, place), stations[via - 1]).cost;
                costs[place] = std::min(costs[place], leg + costs[via]);
            }
        }
    }
};

// A* over (customers served, place).
template <RouteModel M>
class Placement {
    struct Label {
        typename M::Forward state;
        double cost;  // with the extra cost
        int served;
        int place;
        int visit;
        int parent;
    };

public:
    Placement(const M& model, const VehicleClass& vehicle, const Places& places, double bound)
        : model_(model),
          vehicle_(vehicle),
          places_(places),
          bound_(bound),
          kept_(places.rest.size()) {}

    std::optional<std::vector<int>> solve(const std::function<bool()>& gives_up) {
        push({model_.start(), 0, 0, 0, kDepot, kNone});
        while (!queue_.empty()) {
            const int index = queue_.top().second;
            queue_.pop();
            const Label label = labels_[index];
            if (label.served + 1 == std::ssize(places_.order)) return trace(label);
            if (is_dominated(label)) continue;
            if (gives_up()) break;
            kept_[places_.index(label.served, label.place)].push_back(index);
            const int next = places_.order[label.served + 1];
            extend(label, index, next, 0);
            for (const int visit : places_.hosted) {
                if (vehicle_.visits[visit].customer == next) extend(label, index, visit, 0);
            }
            for (int place = 1; place <= std::ssize(places_.stations); ++place) {
                if (place != label.place) extend(label, index, places_.stations[place - 1], place);
            }
        }
        return std::nullopt;
    }

private:
    void extend(const Label& from, int parent, int visit, int place) {
        const int origin = places_.node(from.served, from.place),
                  node = vehicle_.visits[visit].node;
        const double cost = from.cost - M::extra_cost(from.state) + vehicle_.arc(origin, node).cost;
        auto arrived = from.state;
        if (!vehicle_.drive(model_, arrived, origin, node)) return;
        for (const Stop& stop : vehicle_.stops_of(visit)) {
            Label label{arrived, cost, from.served + (place == 0), place, visit, parent};
            if (!(visit == kDepot ? model_.finish(label.state) : model_.visit(label.state, stop)))
                continue;
            label.cost += M::extra_cost(label.state);
            if (visit == kDepot ||
                label.state.time <= vehicle_.stops[places_.order[label.served + 1]].closes)
                push(std::move(label));
        }
    }

    void push(Label&& label) {
        const double estimate = label.cost + places_.rest[places_.index(label.served, label.place)];
        if (estimate >= bound_ || is_dominated(label)) return;
        queue_.emplace(estimate, static_cast<int>(labels_.size()));
        labels_.push_back(std::move(label));
    }

    bool is_dominated(const Label& label) const {
        return std::ranges::any_of(kept_[places_.index(label.served, label.place)], [&](int other) {
            const double saving = label.cost - labels_[other].cost;
            return saving >= 0 && M::dominates(labels_[other].state, label.state, saving);
        });
    }

    std::vector<int> trace(const Label& end) const {
        std::vector<int> visits;
        for (int index = end.parent; index > 0; index = labels_[index].parent)
            visits.push_back(labels_[index].visit);
        std::ranges::reverse(visits);
        return vehicle_.directed(visits);
    }

    using Entry = std::pair<double, int>;

    const M& model_;
    const VehicleClass& vehicle_;
    const Places& places_;
    double bound_;
    std::vector<Label> labels_;
    std::vector<std::vector<int>> kept_;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
};

}  // namespace

bool carries_shipments(const VehicleClass& vehicle, std::span<const int> visits) {
    if (!vehicle.has_shipments) return true;
    thread_local std::vector<int> due;
    due.clear();
    double aboard = 0, peak = 0;
    for (const int visit : visits) {
        const int customer = vehicle.visits[visit].customer;
        if (customer == kNone) continue;
        const Stop& stop = vehicle.stops[customer];
        if (stop.is_pickup) {
            due.push_back(stop.partner);
        } else if (stop.partner != kNone && std::erase(due, customer) != 1) {
            return false;
        }
        aboard = due.empty() ? 0 : aboard + stop.amount;
        peak = std::max(peak + stop.demand, aboard);
    }
    return due.empty() && peak <= vehicle.capacity;
}

double route_cost(const VehicleClass& vehicle, std::span<const int> visits) {
    if (!carries_shipments(vehicle, visits)) return kInfinity;
    const auto with = [&]<class M>(const M& model) {
        if constexpr (M::kIsMirrored) return cost_with(model, vehicle, vehicle.directed(visits));
        return cost_with(model, vehicle, visits);
    };
    return std::visit(with, vehicle.model);
}

// Labeling stops wherever that is free, which would open stations for nothing.
void drop_needless_stations(const VehicleClass& vehicle, std::vector<int>& visits) {
    std::vector<int> without;
    std::optional<double> cost;
    for (int index = std::ssize(visits) - 1; index >= 0; --index) {
        const Visit& visit = vehicle.visits[visits[index]];
        if (visit.station == kNone) continue;
        without = visits;
        without[index] = visit.customer;
        std::erase(without, kNone);
        const double other = route_cost(vehicle, without);
        if (other < kInfinity && !cost) cost = route_cost(vehicle, visits);
        if (other < kInfinity && other <= *cost * (1 + kNoise)) visits.swap(without), cost = other;
    }
}

std::optional<std::vector<int>> place_stations(const VehicleClass& vehicle,
                                               std::span<const int> customers,
                                               std::span<const bool> usable, double bound,
                                               const std::function<bool()>& gives_up) {
    if (!carries_shipments(vehicle, customers)) return std::nullopt;
    const Places places(vehicle, vehicle.directed(customers), usable);
    auto visits = std::visit(
        [&](auto& model) { return Placement(model, vehicle, places, bound).solve(gives_up); },
        vehicle.model);
    if (visits) drop_needless_stations(vehicle, *visits);
    return visits;
}

}  // namespace evrp
