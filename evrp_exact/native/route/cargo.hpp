// The cargo part of a route model: deliveries, from a hold that is filled at the depot and at
// reloads.
#pragma once

#include "route/stop.hpp"

namespace evrp {

// Forwards, the load is the most on any leg so far, were no more demand to follow. Without
// shipments, that is what has been delivered. Backwards, it is the room that the demands leave.
class Cargo {
public:
    explicit Cargo(const Parameters& parameters) : capacity_(parameters.at("capacity")) {}

    // A relaxation in which all paths have the same load.
    void ignore() { capacity_ = weight_ = 0; }

    double start(bool forward) const { return forward ? 0 : capacity_; }

    template <bool kForward>
    bool visit(double& load, const Stop& stop) const {
        const double demand = weight_ * stop.demand, aboard = weight_ * stop.aboard;
        if (!kForward && aboard > load) return false;
        load = kForward ? std::max(load + demand, aboard) : load - demand;
        const bool fits = kForward ? load <= capacity_ : load >= 0;
        if (stop.reloads) load = start(kForward);
        return fits;
    }

private:
    double capacity_;
    double weight_ = 1;
};

}  // namespace evrp
