// The few promising ways to drive between two stops through open stations, found on demand.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "problem.hpp"

namespace evrp::alns {

// The cheapest or the fastest path between two open stations, which are given by their rank.
struct Via {
    std::int16_t first = -1;  // none: the direct arc
    std::int16_t last = -1;
    bool fastest = false;
};

struct Detour {
    double cost;
    Chain chain;
    Via via;
    int services;  // what its first and last station offer; only like detours compete
};

class Detours {
public:
    Detours(const Problem& problem, int vehicle);

    void set_open(const std::vector<bool>& open);

    // Cheapest first. Valid until the next call.
    std::span<const Detour> between(int origin, int target) {
        Entry& entry = entries_[static_cast<std::size_t>(origin) * problem_.first_station + target];
        if (entry.version != version_) entry = find(origin, target);
        return {detours_.data() + entry.begin, entry.size};
    }
    // The visit that serves a customer while charging at an open station there, or kNone.
    int hosted_by(int customer) const { return hosted_[customer]; }
    void append_backwards(Via via, std::vector<int>& visits);

private:
    struct Entry {
        std::uint32_t version = 0, begin = 0, size = 0;
    };
    struct Path {
        Arc leg;
        int previous;
    };

    Entry find(int origin, int target);
    void consider(int origin, Via via, int target);
    const std::vector<int>& nearest(int stop, bool outbound);
    Path path(Via via);
    std::vector<Path> paths_from(int source, bool fastest) const;
    const Stop& station(int rank) const { return guide_.stops_of(nodes_[rank]).front(); }
    bool is_at(int rank, int customer) const {
        return hosted_[customer] != kNone &&
               guide_.visits[hosted_[customer]].station == guide_.visits[nodes_[rank]].station;
    }
    // With the least stay at the second.
    Arc hop(int rank, int other) const;
    bool in_range(const Arc& leg) const;

    const Problem& problem_;
    const VehicleClass& guide_;
    const bool reloads_, has_battery_;
    const double battery_capacity_;
    const double forced_rate_;  // under full recharge, where an early station saves time
    std::vector<int> nodes_;    // of the open stations
    std::vector<int> hosted_;
    std::array<std::vector<std::vector<int>>, 2> nearest_;
    std::array<std::vector<std::vector<Path>>, 2> paths_;
    std::vector<Entry> entries_;
    std::vector<Detour> detours_, found_;
    std::uint32_t version_ = 0;
};

}  // namespace evrp::alns
