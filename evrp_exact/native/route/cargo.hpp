// The cargo part of a route model: deliveries, from a hold that is filled at the depot and at
// reloads.
#pragma once

#include "route/stop.hpp"

namespace evrp {

// Forwards, the load is what has been delivered. Backwards, it is the room that is left to spare.
class Cargo {
public:
    explicit Cargo(const Parameters& parameters) : capacity_(parameters.at("capacity")) {}

    // A relaxation in which all paths have the same load.
    void ignore() { capacity_ = weight_ = 0; }

    double start(bool forward) const { return forward ? 0 : capacity_; }

    template <bool kForward>
    bool visit(double& load, const Stop& stop) const {
        load += (kForward ? weight_ : -weight_) * stop.demand;
        const bool fits = kForward ? load <= capacity_ : load >= 0;
        if (stop.reloads) load = start(kForward);
        return fits;
    }

private:
    double capacity_;
    double weight_ = 1;
};

}  // namespace evrp
