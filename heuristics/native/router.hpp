// Prices and changes single routes of one day.
#pragma once

#include "charging.hpp"
#include "placer.hpp"

namespace evrp::alns {

// By vehicle; null for those without labels.
using Chargings = std::vector<std::unique_ptr<Charging>>;

class Router {
public:
    Router(const Problem& problem, const Day& day, const Chargings& chargings, Placer& placer)
        : problem_(&problem), day_(&day), chargings_(&chargings), placer_(&placer) {}

    Route blank(int vehicle) const;
    // Infinity if the route would be infeasible or no cheaper than `bound`. It may be as overloaded
    // as the head's route is. Head and tail must be of one vehicle.
    double cost(const Splice& splice, double bound = kInfinity) const;
    // The same with the loads left aside, for a vehicle that has labels or is priced exactly.
    double cost_with_stations(const Splice& splice, double bound) const;
    // Whether moves have their true cost for now, less the correction of the head's route.
    bool prices_exactly(const Route& route) const {
        return placer_->prices_moves() && vehicle_of(route).has_placer;
    }
    // The guide's cost with the battery and the shipments left aside.
    double min_cost(const Splice& splice) const;
    // Whether its shipments are whole, in order, and fit on board.
    bool carries(const Splice& splice) const;
    // By the user's rule, which nothing else here heeds: infinity if it forbids the route.
    double surcharge(int vehicle, std::span<const int> customers) const;
    double surcharge(int vehicle, const Splice& splice) const;
    double surcharge(const Route& route) const {
        if (!problem_->has_route_rule) return 0;
        if (!route.surcharge) route.surcharge = surcharge(route.vehicle, route.customers());
        return *route.surcharge;
    }

    // Puts `middle` between two positions in place of what was there. The caller sets the cost.
    void replace(Route& route, int last, std::span<const int> middle, int first) const;
    // Drops all that is known about the route, as is due when its vehicle or the stations change.
    void reset(Route& route) const;
    // Sets the cost, which is cheapest at the segment after the position that changed last.
    bool measure(Route& route, int segment) const;
    // The first position at which time or charge runs out, or the number of stops.
    int failure(Route& route) const;
    // Fixes the stations and the true cost. The exact model has the last word on feasibility.
    bool settle(Route& route) const;
    // Makes sure that the route's order is never settled with worse stations than these.
    void remember(const Route& route, const std::vector<int>& visits) const;
    void complete(Route& route) const;

private:
    void refresh(Route& route, int last, int first) const;
    int failure_without_battery(const Route& route) const;
    bool trace(Route& route) const;
    const VehicleClass& exact(const Route& route) const {
        return *day_->classes[route.vehicle].exact;
    }
    const Vehicle& vehicle_of(const Route& route) const {
        return problem_->vehicles[route.vehicle];
    }
    const Stay& stay(const Route& route, int node) const {
        return node == kDepot ? vehicle_of(route).hours : day_->stays[node];
    }
    Charging* charging(const Route& route) const { return (*chargings_)[route.vehicle].get(); }

    const Problem* problem_;
    const Day* day_;
    const Chargings* chargings_;
    Placer* placer_;
};

}  // namespace evrp::alns
