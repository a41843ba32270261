#include "route_log.hpp"

#include <algorithm>

#include "random.hpp"

namespace evrp::alns {
namespace {

constexpr int kMaxEntries = 60'000;

}  // namespace

void RouteLog::add(int day, int vehicle, const std::vector<int>& visits, double cost, Rank plan) {
    Entry& entry =
        entries_.try_emplace(key(day, vehicle, visits), Entry{{}, kInfinity, plan}).first->second;
    entry.plan = std::min(entry.plan, plan);
    if (cost < entry.cost) entry = {{day, vehicle, visits}, cost, entry.plan};
    if (count(entries_) < kMaxEntries) return;
    const auto keys = ranked_keys();
    for (int index = kMaxEntries / 2; index < count(keys); ++index) entries_.erase(keys[index]);
}

std::vector<RouteLog::Entry> RouteLog::best(int most) const {
    std::vector<Entry> result;
    for (std::uint64_t key : ranked_keys()) {
        if (count(result) >= most) break;
        result.push_back(entries_.at(key));
    }
    return result;
}

// A sum, so that the order of the visits does not matter. A clash merely loses a route.
std::uint64_t RouteLog::key(int day, int vehicle, const std::vector<int>& visits) const {
    std::uint64_t sum =
        scramble(~static_cast<std::uint64_t>(day * count(problem_.vehicles) + vehicle));
    for (int visit : visits) {
        const int station = problem_.visit(visit).station;
        if (problem_.visit(visit).customer != kNone)
            sum += scramble(problem_.visit(visit).customer);
        if (station >= 0 && problem_.stations[station].is_decision)
            sum += scramble(problem_.first_station + station);
    }
    return sum;
}

std::vector<std::uint64_t> RouteLog::ranked_keys() const {
    std::vector<std::pair<Rank, std::uint64_t>> ranked;
    for (const auto& [key, entry] : entries_) ranked.emplace_back(entry.plan, key);
    std::sort(ranked.begin(), ranked.end());
    std::vector<std::uint64_t> keys;
    for (const auto& pair : ranked) keys.push_back(pair.second);
    return keys;
}

}  // namespace evrp::alns
