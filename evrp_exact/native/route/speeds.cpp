#include "route/speeds.hpp"

#include <numbers>

namespace evrp {
namespace {

constexpr int kSections = 75;  // golden ones, which leave nothing of an interval in doubles

Parameters without_wage(Parameters parameters) {
    parameters["time_cost"] = 0;
    return parameters;
}

bool summarise(auto& state) {
    state.time = state.quickest.time;
    const double cost = state.rest() + state.pacing.least_cost(state.figures->costs);
    state.extra_cost = std::max(state.extra_cost, cost);
    return true;
}

bool drive_along(auto& state, const Leg& leg) {
    if (!state.figures->unpaid.drive(state.quickest, leg)) return false;
    state.pacing.drive(leg.distance);
    return summarise(state);
}

bool stay_at(auto& state, const Stop& stop, const Stay& stay) {
    const auto& figures = *state.figures;
    if (!figures.unpaid.visit(state.quickest, stop)) return false;
    state.pacing.stay(figures.costs, stay);
    state.stays += figures.time_cost * figures.paid_stay(stop);
    return summarise(state);
}

bool is_within(const auto& lower, const auto& upper) {
    return std::ranges::equal(Speeds::resources(lower), Speeds::resources(upper),
                              std::less_equal());
}

// What is left of a saving for the pacing.
double allowance(const auto& a, const auto& b, double saving) {
    return saving + (a.extra_cost - a.rest()) - (b.extra_cost - b.rest()) -
           Shift::handicap(a.quickest, b.quickest) + noise(b.extra_cost);
}

// The greatest value of a concave function from 0 to `most`. `high` is a guess at its scale.
double summit(auto&& value, double high, double most) {
    constexpr double kShare = std::numbers::phi - 1;
    // Mostly it falls from the start. The line through two near values then bounds it.
    const double first = value(0), near = value(1e-8 * high), error = noise(first);
    if (near < first - error && 2 * near - value(2e-8 * high) <= first + error) return first;
    while (high < most && value(high) > value(high / 2)) high *= 2;
    double low = 0, left = high - kShare * high, right = kShare * high;
    double at_left = value(left), at_right = value(right);
    for (int section = 0; section < kSections; ++section) {
        if (at_left < at_right) {
            low = left, left = right, at_left = at_right;
            at_right = value(right = low + kShare * (high - low));
        } else {
            high = right, right = left, at_right = at_left;
            at_left = value(left = high - kShare * (high - low));
        }
    }
    return std::max(at_left, at_right);
}

}  // namespace

Speeds::Figures::Figures(const Parameters& parameters)
    : WorkingTime(parameters),
      unpaid(without_wage(parameters)),
      drag_cost(parameters.at("drag_cost")),
      driving_cost(parameters.at("driving_cost")),
      min_pace(parameters.at("min_pace")),
      max_pace(parameters.at("max_pace")),
      opens(parameters.at("opens")),
      last_opening(parameters.at("last_change")),
      costs(with_wage(time_cost)) {}

Speeds::Forward Speeds::start(double opens) const {
    const Figures& figures = *figures_;
    const double last = figures.is_paid_from_departure ? figures.last_opening : opens;
    return {{opens, 0, 0, figures.unpaid.start(opens), {figures.costs, opens, last}, &figures}, {}};
}

Speeds::Backward Speeds::end(double closes) const {
    const Figures& figures = *figures_;
    return {closes,  0, 0, figures.unpaid.end(closes), {figures.costs, -closes, -figures.opens},
            &figures};
}

bool Speeds::drive(Forward& state, const Leg& leg) const {
    if (figures_->is_limited()) state.steps.push_back({leg.distance});
    return drive_along(state, leg);
}

bool Speeds::drive(Backward& state, const Leg& leg) const { return drive_along(state, leg); }

bool Speeds::visit(Forward& state, const Stop& stop) const {
    if (figures_->is_limited()) state.steps.back().stay = stop;
    return stay_at(state, stop, stop);
}

bool Speeds::visit(Backward& state, const Stop& stop) const {
    return stay_at(state, stop, stop.mirrored());
}

bool Speeds::finish(Forward& state, double closes) const {
    if (state.time > closes) return false;
    const Stay home{-kInfinity, closes, 0};
    state.pacing.stay(figures_->costs, home);
    summarise(state);
    if (!figures_->is_limited()) return true;
    state.steps.back().stay = home;
    state.extra_cost = std::max(state.extra_cost, state.rest() + cost_within_limit(state.steps));
    return true;
}

// The problem is convex, so its value is the greatest of those in which the limit has a price
// instead. That price adds to the wage, which under such a limit runs from the departure too.
double Speeds::cost_within_limit(const std::vector<Step>& steps) const {
    const Figures& figures = *figures_;
    double distance = 0, service = 0;
    for (const Step& step : steps) distance += step.distance, service += step.stay.service;
    const auto at_price = [&](double price) {
        const PaceCosts costs = figures.with_wage(figures.time_cost + price);
        Pacing pacing(costs, figures.opens, figures.last_opening);
        for (const Step& step : steps) {
            pacing.drive(step.distance);
            pacing.stay(costs, step.stay);
        }
        return pacing.least_cost(costs) + distance * (costs.least - figures.costs.least) +
               price * (service - figures.max_duration);
    };
    const double pace_to_fit = std::max(figures.min_pace, figures.max_duration / distance);
    const auto price_of = [&](double pace) {
        return 2 * figures.drag_cost / std::pow(pace, 3) + figures.time_cost;
    };
    return summit(at_price, price_of(std::min(figures.costs.best, pace_to_fit)),
                  price_of(figures.min_pace));
}

bool Speeds::covers(const Forward& a, const Forward& b, double saving) {
    if (!is_within(a, b)) return false;
    const Figures& figures = *a.figures;
    if (!figures.is_limited())
        return a.pacing.excess_over(figures.costs, b.pacing) <= allowance(a, b, saving);
    // At the highest speed, `a` can leave when `b` does and be here when `b` is. Wages are then
    // alike, so all that it has to make up for is its haste against the most thrifty `b`.
    const auto at_pace = [&](const Forward& state, double pace) {
        const double rate = figures.costs.surcharge(pace) - figures.time_cost * pace;
        double cost = 0;
        for (const Step& step : state.steps)
            cost += rate * step.distance - figures.time_cost * step.stay.service;
        return cost;
    };
    return at_pace(a, figures.costs.fastest) - at_pace(b, figures.costs.slowest) <=
           allowance(a, b, saving);
}

bool Speeds::covers(const Backward& a, const Backward& b, double saving) {
    return is_within(b, a) &&
           a.pacing.excess_over(a.figures->costs, b.pacing) <= allowance(a, b, saving);
}

double Speeds::joining_cost(const Forward& prefix, const Backward& suffix) {
    if (prefix.time > suffix.time) return kInfinity;
    const double paid = (prefix.extra_cost - prefix.rest()) + (suffix.extra_cost - suffix.rest());
    return std::max(0.0, prefix.pacing.joined(prefix.figures->costs, suffix.pacing) - paid) +
           Shift::joining_cost(prefix.quickest, suffix.quickest);
}

}  // namespace evrp
