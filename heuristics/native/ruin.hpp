// The removal operators.
#pragma once

#include "day_plan.hpp"
#include "roulette.hpp"

namespace evrp::alns {

class Ruin {
public:
    Ruin(const Problem& problem, const Settings& settings, Random& random);

    // Takes customers off the routes around `seed`.
    void apply(DayPlan& plan, int seed);
    void reward(bool success) { operators_.reward(success); }

private:
    using Operator = void (Ruin::*)(DayPlan&, int);

    void strings(DayPlan& plan, int seed);
    void tails(DayPlan& plan, int seed);
    void shipments(DayPlan& plan, int seed);
    void vehicle_type(DayPlan& plan, int seed);
    int other_vehicle(const DayPlan& plan, int vehicle);

    void cut_string(DayPlan& plan, int customer, double longest);

    Random& random_;
    Roulette<Operator> operators_;
    std::vector<int> cut_;
    std::vector<std::pair<double, int>> related_;
};

}  // namespace evrp::alns
