#include "links.hpp"

#include <algorithm>

namespace evrp::alns {
namespace {

constexpr int kMostLinks = 12;
constexpr int kMostLinksWithReloads = 24;
constexpr std::size_t kMostCached = 1 << 20;
// Chains begin and end at so many stations near a stop. Nearness says less in a matrix, or
// where stations differ in kind.
constexpr int kChainEnds = 3;
constexpr int kMoreChainEnds = 6;

// `forced_rate` is the time per energy under full recharge, where an early station saves time.
bool dominates(const Link& a, const Link& b, double forced_rate) {
    const auto duration = [&](const Chain& chain) {
        return chain.time + forced_rate * (chain.energy - chain.energy_from_last);
    };
    return a.services == b.services && duration(a.chain) <= duration(b.chain) &&
           a.distance <= b.distance && a.chain.time <= b.chain.time &&
           a.chain.energy_to_first <= b.chain.energy_to_first &&
           a.chain.energy_from_last <= b.chain.energy_from_last;
}

}  // namespace

Links::Links(const Problem& problem, const Vehicle& vehicle)
    : problem_(problem),
      vehicle_(vehicle),
      entries_(static_cast<std::size_t>(problem.first_station) * problem.first_station) {}

void Links::set_open(const std::vector<bool>& open) {
    nodes_.clear();
    hosted_.assign(problem_.first_station, -1);
    for (int station = 0; station < count(open); ++station) {
        const Station& site = problem_.stations[station];
        if (!open[station] || !site.serves(vehicle_)) continue;
        nodes_.push_back(problem_.first_station + station);
        int& hosted = hosted_[site.host];
        if (site.host != 0 && (hosted < 0 || site.stop_time <= problem_.stations[hosted].stop_time))
            hosted = station;
    }
    for (auto& lists : nearest_) {
        lists.resize(problem_.first_station);
        for (auto& list : lists) list.clear();
    }
    for (auto& trees : paths_) trees.assign(nodes_.size(), {});
    links_.clear();
    ++version_;
}

void Links::append_backwards(Via via, std::vector<int>& visits) {
    if (via.first < 0) return;
    for (; via.last != via.first; via.last = static_cast<std::int16_t>(path(via).previous)) {
        visits.push_back(nodes_[via.last]);
    }
    visits.push_back(nodes_[via.first]);
}

Links::Entry Links::find(int origin, int target) {
    if (links_.size() > kMostCached) {
        links_.clear();
        ++version_;
    }
    found_.clear();
    for (std::int16_t only = 0; only < count(nodes_); ++only)
        consider(origin, {only, only}, target);
    for (int first : nearest(origin, true)) {
        for (int last : nearest(target, false)) {
            if (first == last) continue;
            Via via{static_cast<std::int16_t>(first), static_cast<std::int16_t>(last)};
            consider(origin, via, target);
            via.fastest = true;
            if (!problem_.metric) consider(origin, via, target);
        }
    }
    // The longest link stays, as it tends to ask for the least charge and leave the most.
    const int most = problem_.has_reloads ? kMostLinksWithReloads : kMostLinks;
    if (count(found_) > most) found_.erase(found_.begin() + most - 1, found_.end() - 1);
    const Entry entry{version_, static_cast<std::uint32_t>(links_.size()),
                      static_cast<std::uint32_t>(found_.size())};
    links_.insert(links_.end(), found_.begin(), found_.end());
    return entry;
}

void Links::consider(int origin, Via via, int target) {
    const int first = nodes_[via.first], last = nodes_[via.last];
    // Charging during the stay does all that a separate visit to the same place could.
    if (first - problem_.first_station == hosted_[origin]) return;
    if (last - problem_.first_station == hosted_[target]) return;
    const Leg &in = problem_.arc(origin, first), &out = problem_.arc(last, target);
    if (!in_range(in) || !in_range(out)) return;
    const Leg inner = path(via).leg;
    if (inner.distance == kInfinity) return;
    const double distance = in.distance + inner.distance + out.distance;
    const double rate = vehicle_.consumption;
    const auto offer = [&](int rank) { return station(rank).charges + 2 * station(rank).reloads; };
    const Link link{distance,
                    {in.time + station(via.first).least_stay + inner.time + out.time,
                     rate * distance, rate * in.distance, rate * out.distance},
                    via,
                    4 * offer(via.first) + offer(via.last)};
    const double forced_rate = problem_.full_recharge ? problem_.time_per_energy : 0;
    if (std::ranges::any_of(found_,
                            [&](const Link& kept) { return dominates(kept, link, forced_rate); }))
        return;
    std::erase_if(found_, [&](const Link& kept) { return dominates(link, kept, forced_rate); });
    found_.insert(std::ranges::upper_bound(found_, distance, {}, &Link::distance), link);
}

const std::vector<int>& Links::nearest(int stop, bool outbound) {
    std::vector<int>& ranks = nearest_[outbound][stop];
    if (!ranks.empty()) return ranks;
    for (int rank = 0; rank < count(nodes_); ++rank) {
        if (nodes_[rank] - problem_.first_station != hosted_[stop]) ranks.push_back(rank);
    }
    const int kept = std::min(
        count(ranks), problem_.metric && !problem_.has_reloads ? kChainEnds : kMoreChainEnds);
    std::ranges::partial_sort(ranks, ranks.begin() + kept, {}, [&](int rank) {
        const int node = nodes_[rank];
        return std::pair((outbound ? problem_.arc(stop, node) : problem_.arc(node, stop)).distance,
                         rank);
    });
    ranks.resize(kept);
    return ranks;
}

Links::Path Links::path(Via via) {
    if (via.first == via.last) return {{0, 0}, via.first};
    const Leg direct = hop(via.first, via.last);
    if (problem_.metric && in_range(direct)) return {direct, via.first};
    std::vector<Path>& tree = paths_[via.fastest][via.first];
    if (tree.empty()) tree = paths_from(via.first, via.fastest);
    return tree[via.last];
}

// Dijkstra's algorithm over the legs that a full battery covers.
std::vector<Links::Path> Links::paths_from(int source, bool fastest) const {
    const auto key = [&](const Leg& leg) { return fastest ? leg.time : leg.distance; };
    std::vector<Path> tree(nodes_.size(), {{kInfinity, kInfinity}, source});
    std::vector<bool> done(nodes_.size());
    tree[source].leg = {0, 0};
    for (int at = source, next = -1; at >= 0; at = next, next = -1) {
        done[at] = true;
        const bool passable = at == source || station(at).charges || !vehicle_.has_battery;
        for (int other = 0; other < count(nodes_); ++other) {
            if (done[other]) continue;
            const Leg step = hop(at, other);
            const Leg total{tree[at].leg.distance + step.distance, tree[at].leg.time + step.time};
            if (passable && in_range(step) && key(total) < key(tree[other].leg))
                tree[other] = {total, at};
            if (key(tree[other].leg) < (next < 0 ? kInfinity : key(tree[next].leg))) next = other;
        }
    }
    return tree;
}

Leg Links::hop(int rank, int other) const {
    const Leg& leg = problem_.arc(nodes_[rank], nodes_[other]);
    return {leg.distance, leg.time + station(other).least_stay};
}

bool Links::in_range(const Leg& leg) const {
    return leg.distance < kInfinity &&
           vehicle_.consumption * leg.distance <= vehicle_.battery_capacity;
}

}  // namespace evrp::alns
