// The most general schedule, and the slowest. It is mirrored: its Forward states are suffixes of
// the route as it is driven, since only those know the load on their legs.
//
// What a suffix allows is a union of convex regions of (time, room in the battery, cost). Its cost
// holds the wage up to its return. Without a battery, the negated time of return takes the place of
// the room, for the limit on the duration. The other direction is only relaxed, as in Frontier.
#pragma once

#include "route/region.hpp"
#include "route/terms.hpp"

namespace evrp {

class Regions {
public:
    static constexpr bool kExactBackward = false;
    static constexpr bool kIsMirrored = true;

    explicit Regions(std::shared_ptr<const Terms> terms) : terms_(std::move(terms)) {}

    struct Forward : CurveState<BatteryForward, Odometer::Backward> {
        double on_board;
        std::vector<Region> regions;
    };
    struct Backward : BatteryBackward {
        double wages;  // from the opening, where they run from there
        double rest;
        double extra_cost;
        const Terms* terms;
    };

    Forward start(double opens) const;
    Backward end(double closes) const;
    bool drive(Forward& state, const Leg& leg) const;
    bool drive(Backward& state, const Leg& leg) const;
    bool visit(Forward& state, const Stop& stop) const;
    bool visit(Backward& state, const Stop& stop) const;
    bool finish(Forward& state, double closes) const;

    static auto resources(const auto& state) { return state.terms->resources(state); }
    static bool covers(const Forward& a, const Forward& b, double saving);
    static bool covers(const Backward& a, const Backward& b, double saving);

private:
    std::shared_ptr<const Terms> terms_;
};

}  // namespace evrp
