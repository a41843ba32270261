#include "rule_prices.hpp"

namespace evrp::alns {
namespace {

constexpr double kMinPenalty = 0.03, kMaxPenalty = 30;
// How often every surcharge is hoped to vanish, which makes for many calls of the rule.
constexpr double kHopeful = 0.25;

}  // namespace

RulePrices::RulePrices(const Problem& problem) {
    leniencies_.add(Leniency::kNone, 2);
    leniencies_.add(Leniency::kNewOrForbidden, 2);
    leniencies_.add(Leniency::kAll, 1);
    int legs = 0;
    for (const Day& day : problem.days) {
        for (int customer : day.customers) {
            const double cost = problem.vehicles[0].bounds->from(kDepot)[customer].cost;
            if (cost < kInfinity) unit_ += (day.weight * cost - unit_) / ++legs;
        }
    }
    if (unit_ <= 0) unit_ = 1;
}

void RulePrices::draw(Random& random) {
    leniency_ = leniencies_.draw(random);
    penalty_ = unit_ * kMinPenalty * std::pow(kMaxPenalty / kMinPenalty, random.uniform());
    is_hopeful_ = random.chance(kHopeful);
}

void RulePrices::set_for_first_plan() {
    leniency_ = Leniency::kNewOrForbidden;
    penalty_ = unit_ * kMaxPenalty;
    is_hopeful_ = false;
}

double RulePrices::price(const DayPlan& plan, int vehicle, const Splice& splice,
                         double share) const {
    const double surcharge = plan.router().surcharge(vehicle, splice);
    if (surcharge == kInfinity && leniency_ != Leniency::kAll) {
        const Route& route = splice.head;
        if (is_strict() || (!route.empty() && plan.router().surcharge(route) < kInfinity))
            return kInfinity;
    }
    return share * price(plan, surcharge);
}

double RulePrices::hoped_saving(const DayPlan& plan, const Route& route) const {
    const double surcharge = plan.router().surcharge(route);
    return is_hopeful_ || surcharge == kInfinity ? price(plan, surcharge) : 0;
}

}  // namespace evrp::alns
