// The schedule with periods, taper or slopes where no amount is to be chosen: without a battery, or
// under full recharge.
//
// A prefix is the most that it can have saved by each time, through fast periods and a late
// departure. Under a limit on the duration, it is instead the latest departure. A suffix is the
// mirror image of the former. It leaves out that limit and the time that charging takes, so it is
// exact only without them.
#pragma once

#include "route/terms.hpp"

namespace evrp {

class CostByTime {
public:
    static constexpr bool kExactBackward = false;

    explicit CostByTime(std::shared_ptr<const Terms> terms) : terms_(std::move(terms)) {}

    bool is_bidirectional() const { return !terms_->has_battery && !terms_->is_limited(); }

    struct Forward : CurveState<BatteryForward, Odometer::Forward> {
        Curve curve;
    };
    struct Backward : CurveState<BatteryBackward, Odometer::Backward> {
        Curve curve;
    };

    Forward start(double opens) const;
    Backward end(double closes) const;
    bool drive(Forward& state, const Leg& leg) const;
    bool drive(Backward& state, const Leg& leg) const;
    bool visit(Forward& state, const Stop& stop) const;
    bool visit(Backward& state, const Stop& stop) const;
    bool finish(Forward& state, double closes) const;

    static auto resources(const auto& state) { return state.resources(); }
    static bool covers(const Forward& a, const Forward& b, double saving);
    static bool covers(const Backward& a, const Backward& b, double saving);
    // Takes from `b` the earliest and the latest times, as far as `a` is as good at those. Returns
    // whether that leaves none.
    static bool erodes(const Forward& a, Forward& b, double saving);
    static bool erodes(const Backward& a, Backward& b, double saving);
    static double joining_cost(const Forward& prefix, const Backward& suffix);

private:
    std::shared_ptr<const Terms> terms_;
};

}  // namespace evrp
