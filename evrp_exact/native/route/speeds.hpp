// The schedule of a vehicle without a battery that chooses the speed of each leg.
//
// The highest speed decides what is feasible, as in Shift. An arc has the cost of the best speed
// on its own, and the pacing says what windows and waiting add to that.
//
// The pacing leaves out a limit on the duration from a free departure. Under one, a prefix keeps
// its legs, from which `finish` finds what the limit costs, and suffixes give only bounds.
#pragma once

#include <memory>

#include "route/pacing.hpp"
#include "route/shift.hpp"

namespace evrp {

class Speeds {
    struct Figures : WorkingTime {
        explicit Figures(const Parameters& parameters);

        PaceCosts with_wage(double wage) const {
            return {drag_cost, driving_cost, wage, min_pace, max_pace};
        }

        Shift unpaid;
        double drag_cost, driving_cost, min_pace, max_pace;
        double opens, last_opening;
        PaceCosts costs;
    };

    // A leg, and the stay that it leads to.
    struct Step {
        double distance;
        Stay stay = {-kInfinity, kInfinity, 0};
    };

    template <class Quickest>
    struct State {
        double time;
        double extra_cost;
        double stays;       // their part of that
        Quickest quickest;  // its extra cost is that of the load
        Pacing pacing;
        const Figures* figures;

        double rest() const { return stays + quickest.extra_cost; }
    };

public:
    static constexpr bool kExactBackward = false;

    explicit Speeds(const Parameters& parameters)
        : figures_(std::make_shared<const Figures>(parameters)) {}

    bool is_bidirectional() const { return !figures_->is_limited(); }

    struct Forward : State<Shift::Forward> {
        std::vector<Step> steps;
    };
    using Backward = State<Shift::Backward>;

    Forward start(double opens) const;
    Backward end(double closes) const;
    bool drive(Forward& state, const Leg& leg) const;
    bool drive(Backward& state, const Leg& leg) const;
    bool visit(Forward& state, const Stop& stop) const;
    bool visit(Backward& state, const Stop& stop) const;
    bool finish(Forward& state, double closes) const;

    static auto resources(const auto& state) { return Shift::resources(state.quickest); }
    static bool covers(const Forward& a, const Forward& b, double saving);
    static bool covers(const Backward& a, const Backward& b, double saving);
    static double joining_cost(const Forward& prefix, const Backward& suffix);

private:
    double cost_within_limit(const std::vector<Step>& steps) const;

    std::shared_ptr<const Figures> figures_;
};

}  // namespace evrp
