#include "placement.hpp"

#include <algorithm>
#include <queue>

#include "driver.hpp"

namespace evrp::alns {
namespace {

// A* over (customers served, last visit). Labels reach each such place shortest first.
template <class Resource>
class Placement {
    using State = typename Resource::Forward;

    struct Label {
        State state;
        double distance;
        int served;
        int visit;
        int parent;
    };

public:
    Placement(const Problem& problem, const Day& day, const Vehicle& vehicle,
              const std::vector<int>& customers, const std::vector<bool>& usable, double bound)
        : problem_(problem),
          day_(day),
          vehicle_(vehicle),
          driver_(problem, vehicle),
          stops_(customers),
          bound_(bound) {
        for (int station = 0; station < count(usable); ++station) {
            if (usable[station] && problem.stations.at(station).serves(vehicle))
                stations_.push_back(station);
        }
        stops_.push_back(0);
        remaining_.resize(stops_.size());
        for (int index = count(stops_) - 2; index >= 0; --index) {
            const Leg& leg = problem.least_legs(vehicle).from(stops_[index])[stops_[index + 1]];
            remaining_[index] = remaining_[index + 1] + leg.distance;
        }
        kept_.resize((stops_.size() + 1) * (problem.stations.size() + 1));
    }

    std::optional<std::vector<int>> solve(const Deadline& deadline) {
        push({driver_.resource().leave_depot(day_.stops[0].opens), 0, 0, 0, -1});
        for (int popped = 0; !queue_.empty(); ++popped) {
            if (popped % 16 == 0 && deadline.passed()) break;
            const int index = queue_.top().second;
            queue_.pop();
            const Label label = labels_[index];
            if (label.served == count(stops_)) return trace(label);
            if (is_beaten(label)) continue;
            kept_at(label).push_back(index);
            expand(label, index);
        }
        return std::nullopt;
    }

private:
    void expand(const Label& label, int index) {
        const int next = stops_[label.served];
        visit(label, index, next);
        for (int station : stations_) {
            visit(label, index, problem_.first_station + station);
            if (next != 0 && problem_.stations[station].host == next) {
                visit(label, index, problem_.num_nodes + station);
            }
        }
    }

    void visit(const Label& from, int parent, int visit) {
        const int node = problem_.node_of(visit);
        const Leg& leg = problem_.arc(problem_.node_of(from.visit), node);
        const bool serves = problem_.is_served_at(visit);
        Label label{from.state, from.distance + leg.distance, from.served + serves, visit, parent};
        if (driver_.drive(label.state, leg) && driver_.visit(label.state, day_, visit)) push(label);
    }

    void push(const Label& label) {
        double estimate = label.distance;
        if (label.served < count(stops_)) {
            const int next = stops_[label.served];
            if (label.state.time > day_.stops[next].closes) return;
            estimate +=
                remaining_[label.served] + least_distance(problem_.node_of(label.visit), next);
        }
        if (estimate >= bound_ || is_beaten(label)) return;
        queue_.emplace(estimate, count(labels_));
        labels_.push_back(label);
    }

    double least_distance(int node, int next) const {
        if (node < problem_.first_station)
            return problem_.least_legs(vehicle_).from(node)[next].distance;
        return problem_.metric ? problem_.arc(node, next).distance : 0;
    }

    std::vector<int>& kept_at(const Label& label) {
        const int place =
            problem_.is_served_at(label.visit) ? 0 : 1 + problem_.station_of(label.visit);
        return kept_[label.served * (problem_.stations.size() + 1) + place];
    }

    bool is_beaten(const Label& label) {
        return std::ranges::any_of(kept_at(label), [&](int index) {
            return labels_[index].distance <= label.distance &&
                   Resource::dominates(labels_[index].state, label.state);
        });
    }

    std::vector<int> trace(const Label& end) const {
        std::vector<int> visits;
        for (int index = end.parent; index > 0; index = labels_[index].parent) {
            visits.push_back(labels_[index].visit);
        }
        std::ranges::reverse(visits);
        driver_.drop_needless_stations(day_, visits);
        return visits;
    }

    using Entry = std::pair<double, int>;

    const Problem& problem_;
    const Day& day_;
    const Vehicle& vehicle_;
    Driver<Resource> driver_;
    std::vector<int> stops_;
    double bound_;
    std::vector<int> stations_;
    std::vector<double> remaining_;  // from each stop to the end, at least
    std::vector<Label> labels_;
    std::vector<std::vector<int>> kept_;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
};

}  // namespace

std::optional<Trip> place_stations(const Problem& problem, int day, int vehicle,
                                   const std::vector<int>& customers,
                                   const std::vector<bool>& usable, double bound,
                                   const Deadline& deadline) {
    const Day& orders = problem.days.at(day);
    const Vehicle& type = problem.vehicles.at(vehicle);
    double load = 0;
    for (int customer : customers) load += orders.demand.at(customer);
    if (!type.load.fits(load)) return std::nullopt;
    const auto solve = [&]<class Resource>(Resource) {
        return Placement<Resource>(problem, orders, type, customers, usable, bound).solve(deadline);
    };
    auto visits = type.visits_stations ? with_resource(problem, solve) : solve(Clock{});
    if (!visits) return std::nullopt;
    return Trip{day, vehicle, std::move(*visits)};
}

}  // namespace evrp::alns
