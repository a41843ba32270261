// Prices and changes single routes of one day.
#pragma once

#include "charging.hpp"

namespace evrp::alns {

// By vehicle type; null for those that visit no stations.
using Chargings = std::vector<std::unique_ptr<Charging>>;

class Router {
public:
    Router(const Problem& problem, const Day& day, const Chargings& chargings)
        : problem_(&problem), day_(&day), chargings_(&chargings) {}

    Route blank(int vehicle) const;
    // Infinity if the route would be infeasible or no shorter than `bound`. It may be as overloaded
    // as the head's route is. Head and tail must be of one vehicle type.
    double cost(const Splice& splice, double bound = kInfinity) const;
    // The same for a vehicle that visits stations, with overload left aside.
    double cost_with_stations(const Splice& splice, double bound) const {
        return charging(splice.head)->cost(*day_, splice, bound);
    }
    // The same with the battery left aside.
    double min_cost(const Splice& splice) const;

    // Puts `middle` between two positions in place of what was there. The caller sets the cost.
    void replace(Route& route, int last, std::span<const int> middle, int first) const;
    // Drops all that is known about the route, as is due when its type or the stations change.
    void reset(Route& route) const;
    // Sets the cost, which is cheapest at the gap after the position that changed last.
    bool measure(Route& route, int gap) const;
    // The first position at which time or charge runs out, or the number of stops.
    int failure(Route& route) const;
    // Fixes the stations by one pass from the depot, which has the last word on feasibility.
    bool settle(Route& route) const;
    void complete(Route& route) const;

private:
    void refresh(Route& route, int last, int first) const;
    int failure_without_battery(const Route& route) const;
    const Vehicle& type_of(const Route& route) const { return problem_->vehicles[route.vehicle]; }
    Charging* charging(const Route& route) const { return (*chargings_)[route.vehicle].get(); }

    const Problem* problem_;
    const Day* day_;
    const Chargings* chargings_;
};

}  // namespace evrp::alns
