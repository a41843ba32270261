#include "placer.hpp"

#include <algorithm>

#include "route/placement.hpp"

namespace evrp::alns {
namespace {

constexpr int kCostingPerIteration = 40;
constexpr int kSearchPerIteration = 15;
constexpr int kMaxWorkPerSearch = 20'000;
constexpr int kWorkWithRegions = 8;
constexpr int kMaxStations = 8;
constexpr std::size_t kMaxOrders = 20'000;

}  // namespace

void Placer::set_open(const std::vector<bool>& open) {
    open_ = open;
    open_number_ = numbers_.try_emplace(open, count(numbers_)).first->second;
}

void Placer::begin_iteration() {
    for (auto& [vehicle, orders] : known_) {
        if (orders.size() * known_.size() > kMaxOrders) orders.clear();
    }
    costing_credit_ =
        std::clamp(costing_credit_ + kCostingPerIteration, -kMaxCostingCredit, kMaxCostingCredit);
    search_credit_ = std::min(search_credit_ + kSearchPerIteration, kMaxSearchCredit);
    prices_moves_ = costing_credit_ > 0;
}

Placed& Placer::recall(const VehicleClass& vehicle, const std::vector<int>& customers) {
    Placed& best = known_[&vehicle][customers];
    if (!std::ranges::all_of(best.visits, [&](int visit) { return is_open(visit); })) best = {};
    return best;
}

void Placer::offer(const VehicleClass& vehicle, std::vector<int> visits, Placed& best) {
    if (visits == best.visits || !std::ranges::all_of(visits, [&](int k) { return is_open(k); }))
        return;
    if (prices_moves_) costing_credit_ -= count(visits);
    const double cost = route_cost(vehicle, visits);
    if (best.visits.empty() || cost < best.cost) best = {cost, std::move(visits), best.searched_at};
}

void Placer::search(const VehicleClass& vehicle, std::span<const int> customers, bool is_urgent,
                    Placed& best) {
    const int reserve = is_urgent ? 0 : kMaxSearchCredit / 4;
    if (!may_search_ || best.searched_at == open_number_ || search_credit_ <= reserve) return;
    best.searched_at = open_number_;
    const std::vector<int> stations = promising(vehicle, customers, best);
    if (stations.empty()) return;
    const auto usable = std::make_unique<bool[]>(open_.size());
    for (int station : stations) usable[station] = true;
    const int floor = search_credit_ - kMaxWorkPerSearch;
    // Regions, which only a mirrored model has, multiply with the chargers and their bends.
    int work = 1;
    for (int station : stations)
        work += vehicle.is_mirrored
                    ? kWorkWithRegions * count(vehicle.stops_of(vehicle.first_station + station))
                    : 1;
    const auto gives_up = [&] { return (search_credit_ -= work) < floor; };
    if (auto visits = place_stations(vehicle, customers, {usable.get(), open_.size()},
                                     best.cost - kNoise, gives_up))
        offer(vehicle, std::move(*visits), best);
}

// The open stations that the route uses, and those that are nearest to its customers.
std::vector<int> Placer::promising(const VehicleClass& vehicle, std::span<const int> customers,
                                   const Placed& best) const {
    std::vector<double> distance(open_.size(), kInfinity);
    std::vector<int> stations;
    for (int station = 0; station < count(open_); ++station) {
        const int node = vehicle.first_station + station;
        if (!open_[station] || vehicle.stops_of(node).empty()) continue;
        stations.push_back(station);
        for (int customer : customers)
            distance[station] = std::min(distance[station], problem_.distance(customer, node));
    }
    for (int visit : best.visits) {
        if (problem_.visit(visit).station != kNone) distance[problem_.visit(visit).station] = -1;
    }
    std::ranges::stable_sort(stations, {}, [&](int station) { return distance[station]; });
    stations.resize(std::min(count(stations), kMaxStations));
    return stations;
}

}  // namespace evrp::alns
