// What becomes of the routes that orders.hpp meets.
#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "pricing/column_choice.hpp"

namespace evrp {

class Collector {
public:
    struct Route {
        double reduced_cost;  // these three hold the surcharge
        double extra_cost;
        double cost;
        std::uint64_t branches;
        std::uint64_t candidates;
        std::vector<int> arcs;
    };

    explicit Collector(double first_gap) : gap(first_gap) {}
    virtual ~Collector() = default;

    virtual void add(const std::vector<int>& customers, Route route) = 0;
    virtual bool has_enough(std::int64_t labels) const = 0;

    double gap;  // only routes with less reduced cost are wanted
};

// For pricing: the routes of least reduced cost.
class CheapestRoutes final : public Collector {
public:
    CheapestRoutes(double threshold, std::size_t max_routes, std::int64_t patience)
        : Collector(threshold), max_routes_(max_routes), patience_(patience) {}

    void add(const std::vector<int>&, Route route) override {
        least = std::min(least, route.reduced_cost);
        routes.push_back({route.reduced_cost, route.extra_cost, std::move(route.arcs)});
        std::ranges::push_heap(routes, {}, &FoundRoute::reduced_cost);
        if (routes.size() <= max_routes_) return;
        std::ranges::pop_heap(routes, {}, &FoundRoute::reduced_cost);
        gap = routes.back().reduced_cost;
        routes.pop_back();
    }

    // A smaller gain may be the LP's rounding.
    bool has_enough(std::int64_t labels) const override {
        return labels > patience_ && least < -1e-3;
    }

    std::vector<FoundRoute> routes;  // a heap, with the worst on top
    double least = gap;

private:
    std::size_t max_routes_;
    std::int64_t patience_;
};

// For enumeration: all routes but those that another replaces, surcharges included.
class DistinctRoutes final : public Collector {
public:
    DistinctRoutes(double first_gap, const EnumerationRequest& request)
        : Collector(first_gap), request_(request) {}

    void add(const std::vector<int>& customers, Route route) override {
        std::pair key(customers, route.branches);
        std::ranges::sort(key.first);
        auto& alike = routes_[key];
        const auto replaces = [](const Route& a, const Route& b) {
            return a.cost <= b.cost && (a.candidates & ~b.candidates) == 0;
        };
        if (std::ranges::any_of(alike, [&](auto& other) { return replaces(other, route); })) return;
        size_ += 1 - std::erase_if(alike, [&](auto& other) { return replaces(route, other); });
        alike.push_back(std::move(route));
    }

    bool has_enough(std::int64_t labels) const override {
        return size_ > request_.max_routes || labels > request_.max_labels;
    }

    RouteList list(const Graph& graph) const {
        RouteList list;
        for (const auto& [key, alike] : routes_) {
            for (const Route& route : alike) graph.append_route(route.arcs, route.extra_cost, list);
        }
        return list;
    }

private:
    const EnumerationRequest& request_;
    std::map<std::pair<std::vector<int>, std::uint64_t>, std::vector<Route>> routes_;
    std::int64_t size_ = 0;
};

}  // namespace evrp
