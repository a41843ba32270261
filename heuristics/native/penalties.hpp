// What it costs to leave a customer out or to overload a vehicle.
//
// Tight instances have few feasible plans, far apart. Prices that rise while a rule is broken and
// fall while it is kept let annealing cross from one to the next.
#pragma once

#include "day_plan.hpp"

namespace evrp::alns {

class Penalties {
public:
    explicit Penalties(const Problem& problem);

    // From now on, absences are counted, and overload is forbidden.
    void start_counting();
    // From now on, both have a price, in proportion to `leg_cost`.
    void start_pricing(double leg_cost, bool allow_overload);
    // After each iteration.
    void update(const DayPlan& day);

    bool are_prices() const { return leg_cost_ > 0; }
    const std::vector<double>& absences(int day) const { return absences_[day]; }  // by customer
    double overload_price() const { return overload_price_; }

private:
    const Problem& problem_;
    std::vector<std::vector<double>> absences_;
    std::vector<int> complete_for_;  // by day: iterations that the prices have not yet fallen for
    double mean_demand_ = 0;
    double pace_;      // prices move faster on small days
    double severity_;  // and are higher on large ones, which have more places to break a rule
    double leg_cost_ = 0;
    double overload_price_ = kInfinity;
};

}  // namespace evrp::alns
