#include "detours.hpp"

#include <algorithm>

namespace evrp::alns {
namespace {

constexpr int kMaxDetours = 12;
constexpr int kMaxDetoursWithReloads = 24;
constexpr std::size_t kMaxCached = 1 << 20;
// Chains begin and end at so many stations near a stop. Nearness says less in a matrix, or
// where stations differ in kind.
constexpr int kChainEnds = 3;
constexpr int kMoreChainEnds = 6;

bool dominates(const Detour& a, const Detour& b, double forced_rate) {
    const auto duration = [&](const Chain& chain) {
        return chain.time + forced_rate * (chain.energy - chain.energy_from_last);
    };
    return a.services == b.services && duration(a.chain) <= duration(b.chain) && a.cost <= b.cost &&
           a.chain.energy <= b.chain.energy && a.chain.time <= b.chain.time &&
           a.chain.energy_to_first <= b.chain.energy_to_first &&
           a.chain.energy_from_last <= b.chain.energy_from_last;
}

}  // namespace

Detours::Detours(const Problem& problem, int vehicle)
    : problem_(problem),
      guide_(problem.guide(vehicle)),
      reloads_(problem.vehicles[vehicle].reloads),
      has_battery_(guide_.energy != nullptr),
      battery_capacity_(problem.vehicles[vehicle].parameters.at("battery_capacity")),
      forced_rate_(problem.vehicles[vehicle].parameters.at("full_recharge") *
                   problem.vehicles[vehicle].parameters.at("time_per_energy")),
      entries_(static_cast<std::size_t>(problem.first_station) * problem.first_station) {}

void Detours::set_open(const std::vector<bool>& open) {
    const auto plug_time = [&](int visit) { return guide_.stops_of(visit).front().plug_time; };
    nodes_.clear();
    hosted_.assign(problem_.first_station, kNone);
    for (int visit = problem_.first_station; visit < count(guide_.visits); ++visit) {
        const auto [node, customer, station, begin, end] = guide_.visits[visit];
        if (!open[station] || begin == end) continue;
        if (customer == kNone) {
            nodes_.push_back(node);
        } else if (hosted_[customer] == kNone || plug_time(visit) <= plug_time(hosted_[customer])) {
            hosted_[customer] = visit;
        }
    }
    for (auto& lists : nearest_) {
        lists.resize(problem_.first_station);
        for (auto& list : lists) list.clear();
    }
    for (auto& trees : paths_) trees.assign(nodes_.size(), {});
    detours_.clear();
    ++version_;
}

void Detours::append_backwards(Via via, std::vector<int>& visits) {
    if (via.first < 0) return;
    for (; via.last != via.first; via.last = static_cast<std::int16_t>(path(via).previous)) {
        visits.push_back(nodes_[via.last]);
    }
    visits.push_back(nodes_[via.first]);
}

Detours::Entry Detours::find(int origin, int target) {
    if (detours_.size() > kMaxCached) {
        detours_.clear();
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
    // The longest detour stays, as it tends to ask for the least charge and leave the most.
    const int most = reloads_ ? kMaxDetoursWithReloads : kMaxDetours;
    if (count(found_) > most) found_.erase(found_.begin() + most - 1, found_.end() - 1);
    const Entry entry{version_, static_cast<std::uint32_t>(detours_.size()),
                      static_cast<std::uint32_t>(found_.size())};
    detours_.insert(detours_.end(), found_.begin(), found_.end());
    return entry;
}

void Detours::consider(int origin, Via via, int target) {
    const int first = nodes_[via.first], last = nodes_[via.last];
    // Charging during the stay does all that a separate visit to the same place could.
    if (is_at(via.first, origin) || is_at(via.last, target)) return;
    const Arc in = guide_.arc(origin, first), out = guide_.arc(last, target);
    if (!in_range(in) || !in_range(out)) return;
    const Arc inner = path(via).leg;
    if (inner.cost == kInfinity) return;
    Arc total = in + inner + out;
    total.time += station(via.first).service;
    const auto offer = [&](int rank) { return station(rank).charges + 2 * station(rank).reloads; };
    const Detour detour{
        total.cost, {total, in.energy, out.energy}, via, 4 * offer(via.first) + offer(via.last)};
    if (std::ranges::any_of(
            found_, [&](const Detour& kept) { return dominates(kept, detour, forced_rate_); }))
        return;
    std::erase_if(found_,
                  [&](const Detour& kept) { return dominates(detour, kept, forced_rate_); });
    found_.insert(std::ranges::upper_bound(found_, total.cost, {}, &Detour::cost), detour);
}

const std::vector<int>& Detours::nearest(int stop, bool outbound) {
    std::vector<int>& ranks = nearest_[outbound][stop];
    if (!ranks.empty()) return ranks;
    for (int rank = 0; rank < count(nodes_); ++rank) {
        if (!is_at(rank, stop)) ranks.push_back(rank);
    }
    const int kept =
        std::min(count(ranks), problem_.metric && !reloads_ ? kChainEnds : kMoreChainEnds);
    std::ranges::partial_sort(ranks, ranks.begin() + kept, {}, [&](int rank) {
        const int node = nodes_[rank];
        return std::pair((outbound ? guide_.arc(stop, node) : guide_.arc(node, stop)).distance,
                         rank);
    });
    ranks.resize(kept);
    return ranks;
}

Detours::Path Detours::path(Via via) {
    if (via.first == via.last) return {{}, via.first};
    const Arc direct = hop(via.first, via.last);
    if (problem_.metric && in_range(direct)) return {direct, via.first};
    std::vector<Path>& tree = paths_[via.fastest][via.first];
    if (tree.empty()) tree = paths_from(via.first, via.fastest);
    return tree[via.last];
}

// Dijkstra's algorithm over the legs that a full battery covers.
std::vector<Detours::Path> Detours::paths_from(int source, bool fastest) const {
    const auto key = [&](const Arc& leg) { return fastest ? leg.time : leg.distance; };
    std::vector<Path> tree(nodes_.size(), {{{kInfinity, kInfinity, kInfinity}, kInfinity}, source});
    std::vector<bool> done(nodes_.size());
    tree[source].leg = {};
    for (int at = source, next = -1; at >= 0; at = next, next = -1) {
        done[at] = true;
        const bool passable = at == source || station(at).charges || !has_battery_;
        for (int other = 0; other < count(nodes_); ++other) {
            if (done[other]) continue;
            const Arc step = hop(at, other);
            const Arc total = tree[at].leg + step;
            if (passable && in_range(step) && key(total) < key(tree[other].leg))
                tree[other] = {total, at};
            if (key(tree[other].leg) < (next < 0 ? kInfinity : key(tree[next].leg))) next = other;
        }
    }
    return tree;
}

Arc Detours::hop(int rank, int other) const {
    Arc leg = guide_.arc(nodes_[rank], nodes_[other]);
    leg.time += station(other).service;
    return leg;
}

bool Detours::in_range(const Arc& leg) const {
    return leg.cost < kInfinity && leg.energy <= battery_capacity_;
}

}  // namespace evrp::alns
