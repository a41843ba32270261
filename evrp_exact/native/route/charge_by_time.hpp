// The schedule of partial recharge with taper, slopes or periods, where time costs from the opening
// and energy has one price.
//
// A prefix is the highest charge that it can have by each time. That curve need not be concave.
// A suffix is its mirror image. With a wage, it is instead the room by duration, without windows
// and periods: exact where there are none, and otherwise a bound.
#pragma once

#include "route/terms.hpp"

namespace evrp {

class ChargeByTime {
public:
    static constexpr bool kExactBackward = false;

    explicit ChargeByTime(std::shared_ptr<const Terms> terms) : terms_(std::move(terms)) {}

    bool is_bidirectional() const {
        return terms_->time_cost == 0 || !(terms_->has_windows || terms_->ahead.traffic.exists());
    }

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
    bool finish(Forward& state, double closes) const { return state.time <= closes; }

    static auto resources(const auto& state) { return state.resources(); }
    static bool covers(const Forward& a, const Forward& b, double saving);
    static bool covers(const Backward& a, const Backward& b, double saving);
    static double joining_cost(const Forward& prefix, const Backward& suffix);

private:
    std::shared_ptr<const Terms> terms_;
};

}  // namespace evrp
