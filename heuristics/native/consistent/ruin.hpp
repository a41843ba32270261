// Takes requests out of a plan on all their days, and shakes up its vehicles.
#pragma once

#include "insertion.hpp"

namespace evrp::consistent {

class Ruin {
public:
    Ruin(Judge& judge, Random& random) : judge_(judge), problem_(judge.problem), random_(random) {}

    // Both return the requests that are then in no vehicle.
    std::vector<int>& apply(Plan& plan);
    std::vector<int>& shrink_fleet(Plan& plan);

private:
    void take(Plan& plan, int request);
    void take_strings(Plan& plan, int seed, int wanted);
    void change_profile(Plan& plan, Vehicle& vehicle);
    void move_depot(Plan& plan, int from);
    std::vector<int>& finish(Plan& plan);

    Judge& judge_;
    const Problem& problem_;
    Random& random_;
    std::vector<int> taken_;
};

}  // namespace evrp::consistent
