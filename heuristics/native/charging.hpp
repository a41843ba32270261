// Route evaluation by the labels of a route model, for vehicles with more than windows and a load.
#pragma once

#include <memory>

#include "route.hpp"

namespace evrp::alns {

// Serves the routes of one vehicle.
class Charging {
public:
    virtual ~Charging() = default;

    virtual void set_open(const std::vector<bool>& open) = 0;
    // The cost with the best stations if that is below `bound`, and otherwise infinity.
    virtual double cost(const Day& day, const Splice& splice, double bound) = 0;
    // The first position that no choice of stations reaches, or the number of stops.
    virtual int reach(const Day& day, Route& route) = 0;
    // Sets the visits of a route that reaches its end, and returns its cost.
    virtual double trace(const Day& day, Route& route) = 0;
    // Computes every front now, so that copies of the route need not.
    virtual void complete(const Day& day, Route& route) = 0;
};

std::unique_ptr<Charging> make_replay(int vehicle);

template <RouteModel M>
std::unique_ptr<Charging> make_charging(const Problem& problem, int vehicle, const M& model);

}  // namespace evrp::alns
