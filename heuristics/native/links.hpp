// The few promising ways to drive between two stops through open stations, found on demand.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "problem.hpp"

namespace evrp::alns {

// The shortest or the fastest path between two open stations, which are given by their rank.
struct Via {
    std::int16_t first = -1;  // none: the direct arc
    std::int16_t last = -1;
    bool fastest = false;
};

struct Link {
    double distance;
    Chain chain;
    Via via;
    int services;  // what its first and last station offer; only like links compete
};

class Links {
public:
    Links(const Problem& problem, const Vehicle& vehicle);

    void set_open(const std::vector<bool>& open);

    // Shortest first. Valid until the next call.
    std::span<const Link> between(int origin, int target) {
        Entry& entry = entries_[static_cast<std::size_t>(origin) * problem_.first_station + target];
        if (entry.version != version_) entry = find(origin, target);
        return {links_.data() + entry.begin, entry.size};
    }
    // The open station at a customer, or -1.
    int hosted_by(int customer) const { return hosted_[customer]; }
    void append_backwards(Via via, std::vector<int>& visits);

private:
    struct Entry {
        std::uint32_t version = 0, begin = 0, size = 0;
    };
    struct Path {
        Leg leg;
        int previous;
    };

    Entry find(int origin, int target);
    void consider(int origin, Via via, int target);
    const std::vector<int>& nearest(int stop, bool outbound);
    Path path(Via via);
    std::vector<Path> paths_from(int source, bool fastest) const;
    const Station& station(int rank) const {
        return problem_.stations[nodes_[rank] - problem_.first_station];
    }
    // With the least stay at the second.
    Leg hop(int rank, int other) const;
    bool in_range(const Leg& leg) const;

    const Problem& problem_;
    const Vehicle& vehicle_;
    std::vector<int> nodes_;  // of the open stations
    std::vector<int> hosted_;
    std::array<std::vector<std::vector<int>>, 2> nearest_;
    std::array<std::vector<std::vector<Path>>, 2> paths_;
    std::vector<Entry> entries_;
    std::vector<Link> links_, found_;
    std::uint32_t version_ = 0;
};

}  // namespace evrp::alns
