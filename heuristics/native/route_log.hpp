// The routes that a search has met, each with the rank of the best plan that it was part of.
#pragma once

#include <cstdint>
#include <unordered_map>

#include "problem.hpp"

namespace evrp::alns {

class RouteLog {
public:
    struct Entry {
        IndexedRoute route;
        double cost;
        Rank plan;
    };

    explicit RouteLog(const Problem& problem) : problem_(problem) {}

    // Of routes with the same day, type, customers and candidates, the cheapest is kept.
    void add(int day, int vehicle, const std::vector<int>& visits, double cost, Rank plan);
    std::vector<Entry> best(int most) const;

private:
    std::uint64_t key(int day, int vehicle, const std::vector<int>& visits) const;
    std::vector<std::uint64_t> ranked_keys() const;

    const Problem& problem_;
    std::unordered_map<std::uint64_t, Entry> entries_;
};

}  // namespace evrp::alns
