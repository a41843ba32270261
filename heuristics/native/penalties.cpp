#include "penalties.hpp"

#include <algorithm>

namespace evrp::alns {
namespace {

// Prices are in legs. Rates are by iteration at 100 customers, and higher with fewer.
constexpr double kMinAbsencePrice = 2;
constexpr double kAbsenceRise = 0.02;
constexpr double kAbsenceDecay = 0.001;
constexpr int kDecayInterval = 16;

constexpr double kOverloadRise = 0.002;
constexpr double kOverloadDecay = 0.002;
constexpr double kMinOverloadPrice = 0.3;  // for a mean demand
constexpr double kFirstOverloadPrice = 3;
constexpr double kMaxOverloadPrice = 1e4;

}  // namespace

Penalties::Penalties(const Problem& problem)
    : problem_(problem),
      absences_(problem.days.size(), std::vector<double>(problem.first_station, 1)),
      complete_for_(problem.days.size()) {
    int orders = 0;
    for (const Day& day : problem.days) {
        for (int customer : day.customers)
            mean_demand_ += (day.demand[customer] - mean_demand_) / ++orders;
    }
    pace_ = 100.0 * count(problem.days) /
            std::clamp(orders, 4 * count(problem.days), 100 * count(problem.days));
    severity_ = std::max(1.0, orders / (100.0 * count(problem.days)));
}

void Penalties::start_counting() {
    leg_cost_ = 0;
    overload_price_ = kInfinity;
    for (auto& absences : absences_) std::ranges::fill(absences, 1);
}

void Penalties::start_pricing(double leg_cost, bool allow_overload) {
    if (leg_cost == 0) return;
    leg_cost_ = severity_ * leg_cost;
    if (allow_overload && mean_demand_ > 0)
        overload_price_ = kFirstOverloadPrice * leg_cost_ / mean_demand_;
    for (auto& absences : absences_) std::ranges::fill(absences, 2 * kMinAbsencePrice * leg_cost_);
}

void Penalties::update(const DayPlan& day) {
    std::vector<double>& absences = absences_[day.day_index()];
    for (int customer : day.absent()) {
        if (!problem_.is_optional(customer))
            absences[customer] += are_prices() ? pace_ * kAbsenceRise * leg_cost_ : 1;
    }
    if (!are_prices()) return;
    if (day.missing() == 0 && ++complete_for_[day.day_index()] == kDecayInterval) {
        complete_for_[day.day_index()] = 0;
        for (double& price : absences)
            price +=
                pace_ * kAbsenceDecay * kDecayInterval * (kMinAbsencePrice * leg_cost_ - price);
    }
    if (overload_price_ == kInfinity) return;
    // All days must be within capacity at once, so each may be overloaded only so much less often.
    const double change =
        day.overload() > 0 ? kOverloadRise : -kOverloadDecay / count(problem_.days);
    const double unit = leg_cost_ / mean_demand_;
    overload_price_ = std::clamp(overload_price_ * (1 + pace_ * change), kMinOverloadPrice * unit,
                                 kMaxOverloadPrice * unit);
}

}  // namespace evrp::alns
