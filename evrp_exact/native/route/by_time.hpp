// The schedules whose states hold a function of time. They share one compiled model.
#pragma once

#include "route/terms.hpp"

namespace evrp {

struct CurveSteps {
    struct Forward : CurveState<BatteryForward, Odometer::Forward> {
        Curve curve;
    };
    struct Backward : CurveState<BatteryBackward, Odometer::Backward> {
        Curve curve;
    };

    virtual bool is_bidirectional(const Terms& terms) const = 0;
    virtual Curve first_curve(const Terms& terms, double opens) const = 0;
    virtual Curve last_curve(const Terms& terms) const = 0;
    virtual bool drive(Forward& state, const Leg& leg) const = 0;
    virtual bool drive(Backward& state, const Leg& leg) const = 0;
    virtual bool visit(Forward& state, const Stop& stop) const = 0;
    virtual bool visit(Backward& state, const Stop& stop) const = 0;
    virtual bool finish(Forward& state, double closes) const = 0;
    virtual bool covers(const Forward& a, const Forward& b, double saving) const = 0;
    virtual bool covers(const Backward& a, const Backward& b, double saving) const = 0;
    virtual double joining_cost(const Forward& prefix, const Backward& suffix) const = 0;

    // May take from `b` the times at which `a` is as good. Returns whether that leaves none.
    virtual bool erodes(const Forward& a, Forward& b, double saving) const {
        return covers(a, b, saving);
    }
    virtual bool erodes(const Backward& a, Backward& b, double saving) const {
        return covers(a, b, saving);
    }
};

extern const CurveSteps &kChargeByTime, &kCostByTime;

class ByTime {
public:
    static constexpr bool kExactBackward = false;
    using Forward = CurveSteps::Forward;
    using Backward = CurveSteps::Backward;

    explicit ByTime(std::shared_ptr<const Terms> terms) : terms_(std::move(terms)) {}

    bool is_bidirectional() const { return steps(*terms_).is_bidirectional(*terms_); }

    Forward start(double opens) const {
        const Terms& terms = *terms_;
        return {{terms.fastest.start(opens), 0, 0, terms.odometer.start(), &terms},
                steps(terms).first_curve(terms, opens)};
    }
    Backward end(double closes) const {
        const Terms& terms = *terms_;
        return {{terms.fastest.end(closes), 0, 0, terms.odometer.end(), &terms},
                steps(terms).last_curve(terms)};
    }
    bool drive(auto& state, const Leg& leg) const { return steps(*terms_).drive(state, leg); }
    bool visit(auto& state, const Stop& stop) const { return steps(*terms_).visit(state, stop); }
    bool finish(Forward& state, double closes) const {
        return steps(*terms_).finish(state, closes);
    }

    static auto resources(const auto& state) { return state.resources(); }
    static bool covers(const auto& a, const auto& b, double saving) {
        return steps(*a.terms).covers(a, b, saving);
    }
    static bool erodes(const auto& a, auto& b, double saving) {
        return steps(*a.terms).erodes(a, b, saving);
    }
    static double joining_cost(const Forward& prefix, const Backward& suffix) {
        return steps(*prefix.terms).joining_cost(prefix, suffix);
    }

private:
    static const CurveSteps& steps(const Terms& terms) {
        return terms.chooses_amounts() ? kChargeByTime : kCostByTime;
    }

    std::shared_ptr<const Terms> terms_;
};

}  // namespace evrp
