#include "benders/witness.hpp"

#include <algorithm>

namespace evrp {
namespace {

using Segment = Witness::Segment;

// Two stations in a row are tried only where there are so few, or where nothing else helps.
constexpr std::size_t kFewStations = 5;
constexpr int kMaxInARow = 2;
constexpr double kNextToNothing = 1e-9;  // of a share

std::vector<Segment> segments_of(const VehicleClass& vehicle, const std::vector<int>& order) {
    std::vector<Segment> segments;
    for (std::size_t k = 0; k <= order.size(); ++k)
        segments.push_back(
            {k ? order[k - 1] : kDepot, k < order.size() ? order[k] : kDepot, 0, {}, {}});
    const auto least_time = [&](const Segment& segment) {
        return vehicle.is_metric ? vehicle.arc(segment.from, segment.to).time : 0;
    };
    double leaves = kInfinity;
    for (auto segment = segments.rbegin(); segment != segments.rend(); ++segment) {
        const Stop& stop = vehicle.stops[segment->to];
        segment->latest = std::min(stop.closes, leaves - stop.service);
        leaves = segment->latest - least_time(*segment);
    }
    leaves = vehicle.stops[kDepot].opens;
    for (Segment& segment : segments) {
        const auto via = [&](int station) {
            return vehicle.arc(segment.from, station) + vehicle.arc(station, segment.to);
        };
        for (int visit = vehicle.first_station; visit < std::ssize(vehicle.visits); ++visit) {
            const int customer = vehicle.visits[visit].customer;
            if (customer == segment.to) segment.hosted.push_back(visit);
            if (customer == kNone &&
                (!vehicle.is_metric || leaves + via(visit).time <= segment.latest))
                segment.stations.push_back(visit);
        }
        std::ranges::stable_sort(segment.stations, {}, [&](int visit) { return via(visit).cost; });
        const Stop& stop = vehicle.stops[segment.to];
        leaves = std::max(leaves + least_time(segment), stop.opens) + stop.service;
    }
    return segments;
}

template <RouteModel M>
double quick_cost(const M& model, const VehicleClass& vehicle, const std::vector<Segment>& segments,
                  const std::vector<char>& usable) {
    struct Label {
        typename M::Forward state;
        double cost;  // with the extra cost
        int node;
    };
    using Labels = std::vector<Label>;
    const auto beats = [](const Label& a, const Label& b) {
        return a.node == b.node && a.cost <= b.cost &&
               M::dominates(a.state, b.state, b.cost - a.cost);
    };
    // The labels before `first_rival` are at other nodes.
    const auto extend = [&](const Label& from, int visit, double latest, Labels& labels,
                            std::size_t first_rival) {
        const int node = vehicle.visits[visit].node;
        auto arrived = from.state;
        if (node == from.node || !vehicle.drive(model, arrived, from.node, node)) return;
        if (arrived.time > latest) return;
        const double cost =
            from.cost - M::extra_cost(from.state) + vehicle.arc(from.node, node).cost;
        for (const Stop& stop : vehicle.stops_of(visit)) {
            Label label{arrived, cost, node};
            if (!(visit == kDepot ? model.finish(label.state) : model.visit(label.state, stop)))
                continue;
            label.cost += M::extra_cost(label.state);
            const auto rivals = std::span(labels).subspan(first_rival);
            if (std::ranges::any_of(rivals, [&](const Label& l) { return beats(l, label); }))
                continue;
            const auto is_beaten = [&](const Label& other) { return beats(label, other); };
            labels.erase(std::remove_if(labels.begin() + first_rival, labels.end(), is_beaten),
                         labels.end());
            labels.push_back(std::move(label));
        }
    };
    const auto is_usable = [&](int visit) { return usable[vehicle.visits[visit].station]; };

    thread_local Labels on_the_way, one_further, arrived;
    thread_local std::vector<int> stations;
    arrived.assign(1, {model.start(), 0, kDepot});
    for (const Segment& segment : segments) {
        on_the_way.swap(arrived);
        arrived.clear();
        stations.clear();
        std::ranges::copy_if(segment.stations, back_inserter(stations), is_usable);
        for (int in_a_row = 0;; ++in_a_row) {
            for (const Label& label : on_the_way) {
                extend(label, segment.to, segment.latest, arrived, 0);
                for (const int visit : segment.hosted) {
                    if (is_usable(visit)) extend(label, visit, segment.latest, arrived, 0);
                }
            }
            if (in_a_row >= (arrived.empty() || stations.size() <= kFewStations ? kMaxInARow : 1))
                break;
            one_further.clear();
            for (const int visit : stations) {
                const std::size_t first = one_further.size();
                for (const Label& label : on_the_way)
                    extend(label, visit, segment.latest, one_further, first);
            }
            on_the_way.swap(one_further);
        }
        if (arrived.empty()) return kInfinity;
    }
    return std::ranges::min_element(arrived, {}, &Label::cost)->cost;
}

}  // namespace

Witness::Witness(const VehicleClass& vehicle, const std::vector<std::vector<int>>& orders,
                 const std::vector<double>& shares, double weight)
    : vehicle_(vehicle), weight_(weight) {
    for (std::size_t k = 0; k < orders.size(); ++k)
        tours_.push_back({shares[k], segments_of(vehicle, vehicle.directed(orders[k]))});
}

bool Witness::beats(double level, std::span<const bool> usable) {
    const bool counts_failures = level == kInfinity;
    return is_below({counts_failures ? kNextToNothing : level, counts_failures},
                    Usable(usable.begin(), usable.end()));
}

std::vector<int> Witness::harmless(double level, std::span<const bool> given,
                                   std::vector<int> others, double damage,
                                   const Deadline& deadline) {
    Limit limit{level, level == kInfinity};
    Usable usable(given.begin(), given.end());
    std::vector<double> harm(usable.size());
    double total = 0;
    for (const Tour& tour : tours_) {
        const double before = value(tour, limit, usable);
        total += before;
        if (before == 0 || deadline.passed()) continue;
        for (const int station : others) {
            usable[station] = true;
            const double after = value(tour, limit, usable);
            if (after < before) harm[station] += std::min(before - after, tour.share * level);
            usable[station] = false;
        }
    }
    if (limit.counts_failures)
        limit.value = std::max(kNextToNothing, std::min(damage * total, total - kNextToNothing));
    std::ranges::stable_sort(others, {}, [&](int station) { return harm[station]; });
    std::vector<int> opened;
    open_harmless(limit, usable, others, opened, deadline);
    return opened;
}

double Witness::value(const Tour& tour, Limit limit, const Usable& usable) const {
    const auto with = [&](auto& model) {
        return quick_cost(model, vehicle_, tour.segments, usable);
    };
    const double cost = std::visit(with, vehicle_.model);
    if (limit.counts_failures) return cost < kInfinity ? 0 : tour.share;
    return cost < kInfinity ? weight_ * tour.share * cost : cost;
}

bool Witness::is_below(Limit limit, const Usable& usable) {
    double total = 0;
    for (auto tour = tours_.begin(); tour != tours_.end(); ++tour) {
        if ((total += value(*tour, limit, usable)) < limit.value) continue;
        std::rotate(tours_.begin(), tour, tour + 1);  // it is likely to fail the next time too
        return false;
    }
    return total < limit.value;
}

// Opens the group if it can, and otherwise what it can of each half.
void Witness::open_harmless(Limit limit, Usable& usable, std::span<const int> group,
                            std::vector<int>& opened, const Deadline& deadline) {
    if (deadline.passed()) return;
    for (const int station : group) usable[station] = true;
    if (!is_below(limit, usable)) {
        opened.insert(opened.end(), group.begin(), group.end());
        return;
    }
    for (const int station : group) usable[station] = false;
    if (group.size() <= 1) return;
    open_harmless(limit, usable, group.first(group.size() / 2), opened, deadline);
    open_harmless(limit, usable, group.subspan(group.size() / 2), opened, deadline);
}

}  // namespace evrp
