// What the user's rule makes an insertion cost.
//
// An allowed route may be out of reach of allowed steps, as under "at least three stops". So some
// iterations insert into forbidden routes at a penalty, and end those that are left afterwards.
#pragma once

#include "day_plan.hpp"
#include "roulette.hpp"

namespace evrp::alns {

class RulePrices {
public:
    explicit RulePrices(const Problem& problem);

    // These three hold until the next of them.
    void draw(Random& random);
    void set_for_first_plan();
    void set_strict() { leniency_ = Leniency::kNone; }
    bool is_strict() const { return leniency_ == Leniency::kNone; }
    void reward(bool success) { leniencies_.reward(success); }

    // The weighted surcharge, or the penalty.
    double price(const DayPlan& plan, const Route& route) const {
        return price(plan, plan.router().surcharge(route));
    }
    // A share of that for what the head's route becomes, or infinity if it must not.
    double price(const DayPlan& plan, int vehicle, const Splice& splice, double share = 1) const;
    // The part of the route's price that an insertion is hoped to save.
    double hoped_saving(const DayPlan& plan, const Route& route) const;

private:
    // The routes that an insertion may leave forbidden.
    enum class Leniency { kNone, kNewOrForbidden, kAll };

    double price(const DayPlan& plan, double surcharge) const {
        return surcharge < kInfinity ? plan.day().weight * surcharge : penalty_;
    }

    Roulette<Leniency> leniencies_;
    Leniency leniency_ = Leniency::kNone;
    double unit_ = 0;  // of penalties: the mean cost of a leg from the depot
    double penalty_ = 0;
    bool is_hopeful_ = false;
};

}  // namespace evrp::alns
