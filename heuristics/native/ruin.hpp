// The removal operators.
#pragma once

#include "day_plan.hpp"
#include "roulette.hpp"
#include "settings.hpp"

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
    void long_strings(DayPlan& plan, int seed);
    void reversal(DayPlan& plan, int seed);
    void related(DayPlan& plan, int seed);
    void scattered(DayPlan& plan, int seed);
    void whole_route(DayPlan& plan, int seed);
    void tails(DayPlan& plan, int seed);
    void vehicle_type(DayPlan& plan, int seed);

    void cut_strings(DayPlan& plan, int seed, double mean_removed, double longest);
    void cut_string(DayPlan& plan, int customer, double longest);
    void remove_one(DayPlan& plan, int customer);

    Random& random_;
    Roulette<Operator> operators_;
    std::vector<int> cut_;
};

}  // namespace evrp::alns
