// Route models: all that pricing, enumeration, route costs, station placement and the ALNS know of
// how a vehicle drives, serves and charges.
//
// A Forward state is all that a prefix of a route can achieve, and a Backward state is what a
// suffix demands. Each step changes a state in place and returns whether it is still feasible.
// Comparisons are exact, as the limits that come in already hold the tolerance. The laws of a
// model, which tests/native/test_laws.py checks:
//
//   - If one state dominates another, it can take every step that the other can, and still does.
//   - A prefix and a suffix that make a feasible route join. Their extra costs and that of
//     joining add up to no more than the route's. In a bidirectional model, only such ones
//     join at a finite cost, and the sum is exact.
//   - The relaxation accepts every feasible route.
#pragma once

#include <concepts>
#include <tuple>
#include <type_traits>
#include <variant>

#include "route/battery_shift.hpp"
#include "route/by_time.hpp"
#include "route/cargo.hpp"
#include "route/clock.hpp"
#include "route/frontier.hpp"
#include "route/regions.hpp"
#include "route/speeds.hpp"

namespace evrp {

template <class M>
concept RouteModel = requires(const M model, typename M::Forward prefix,
                              typename M::Backward suffix, Leg leg, Stop stop, double saving) {
    { model.start() } -> std::same_as<typename M::Forward>;
    { model.end() } -> std::same_as<typename M::Backward>;
    { model.drive(prefix, leg) && model.drive(suffix, leg) } -> std::same_as<bool>;
    { model.visit(prefix, stop) && model.visit(suffix, stop) } -> std::same_as<bool>;
    { model.finish(prefix) } -> std::same_as<bool>;
    { M::extra_cost(prefix) + M::extra_cost(suffix) } -> std::same_as<double>;
    { M::joining_cost(prefix, suffix) } -> std::same_as<double>;
    { M::dominates(prefix, prefix, saving) && M::joins(prefix, suffix) } -> std::same_as<bool>;
    { M::relax(prefix) } -> std::same_as<decltype(model.relaxation().start())>;
};

// Whether that holds for every class. Where `is_bidirectional` is false, suffixes are only relaxed:
// they give completion bounds, and routes are finished forwards.
template <class M>
concept Bidirectional = RouteModel<M> && M::kExactBackward;

// Whether states are no more than their resources, and so cost nothing.
template <class M>
concept ResourcesOnly = Bidirectional<M> && M::kResourcesOnly;

// Whether a chain of stations can be driven in one step.
template <class M>
concept Chainable = Bidirectional<M> && M::kChains;

// Whether its states hold curves or regions, on the terms of terms.hpp.
template <class M>
concept WithCurves = RouteModel<M> && requires(typename M::Forward prefix) { prefix.terms; };

// A cargo part with a schedule part.
template <class Schedule>
struct Model {
    struct Forward : Schedule::Forward {
        double load;
    };
    struct Backward : Schedule::Backward {
        double load;
    };
    template <bool kForward>
    using State = std::conditional_t<kForward, Forward, Backward>;

    static constexpr bool kExactBackward = Schedule::kExactBackward;
    static constexpr bool kResourcesOnly =
        requires(Forward state) { Schedule::assign(state, nullptr); };
    static constexpr bool kHasJoiningCost = requires { &Schedule::joining_cost; };
    static constexpr bool kChains = requires { &Schedule::drive_relaxed; };
    static constexpr bool kErodes = requires(Forward state) { Schedule::erodes(state, state, 0); };
    // Whether it goes through a route from its end, with the stops and the depot mirrored.
    static constexpr bool kIsMirrored = requires { Schedule::kIsMirrored; };

    Cargo cargo;
    Schedule schedule;
    Stay depot;

    bool is_bidirectional() const {
        if constexpr (requires { schedule.is_bidirectional(); }) return schedule.is_bidirectional();
        return kExactBackward;
    }

    Forward start() const { return {schedule.start(depot.opens), cargo.start(true)}; }
    Backward end() const { return {schedule.end(depot.closes), cargo.start(false)}; }

    // Along a Leg or, if the model is Chainable, a Chain.
    bool drive(auto& state, const auto& leg) const { return schedule.drive(state, leg); }

    template <class AnyState>
    bool visit(AnyState& state, const Stop& stop) const {
        return cargo.visit<std::is_same_v<AnyState, Forward>>(state.load, stop) &&
               schedule.visit(state, stop);
    }

    // Ends a route that has driven back to the depot.
    bool finish(Forward& state) const {
        if constexpr (!kExactBackward) return schedule.finish(state, depot.closes);
        return state.time <= depot.closes;
    }

    // A quick test: false if no leg of at least this time takes the state on through the stop.
    template <class AnyState>
    bool may_visit(const AnyState& state, double time, const Stop& stop) const {
        constexpr bool kForward = std::is_same_v<AnyState, Forward>;
        double load = state.load;
        return (kForward ? state.time + time <= stop.closes
                         : state.time - time - stop.service >= stop.opens) &&
               cargo.visit<kForward>(load, stop);
    }

    // What the route has cost beyond its arcs. It never falls.
    static double extra_cost(const auto& state) {
        if constexpr (requires { state.extra_cost; }) return state.extra_cost;
        return 0;
    }

    // What a route costs beyond the extra costs of its two parts. It is not negative.
    static double joining_cost([[maybe_unused]] const Forward& prefix,
                               [[maybe_unused]] const Backward& suffix) {
        if constexpr (kHasJoiningCost) return Schedule::joining_cost(prefix, suffix);
        return 0;
    }

    // Less of each is better in a prefix, and more in a suffix. Time comes first.
    static auto resources(const auto& state) {
        return std::apply([&](auto... timing) { return std::array{timing..., state.load}; },
                          Schedule::resources(state));
    }

    // The inverse, for a model that has ResourcesOnly.
    template <bool kForward>
    static State<kForward> state_of(const double* values) {
        using Timing =
            std::conditional_t<kForward, typename Schedule::Forward, typename Schedule::Backward>;
        State<kForward> state;
        Schedule::assign(static_cast<Timing&>(state), values);
        state.load = values[Schedule::resources(state).size()];
        return state;
    }

    // Given that the path of `a` costs `saving` less, extra cost included.
    static bool dominates(const Forward& a, const Forward& b, [[maybe_unused]] double saving) {
        if constexpr (!kExactBackward) return a.load <= b.load && Schedule::covers(a, b, saving);
        return is_within(a, b) && makes_up(a, b, saving);
    }
    static bool dominates(const Backward& a, const Backward& b, double saving) {
        if constexpr (requires { Schedule::covers(a, b, saving); })
            return a.load >= b.load && Schedule::covers(a, b, saving);
        return is_within(b, a) && makes_up(a, b, saving);
    }

    // The same for a model that kErodes, but that `b` may lose the part of itself that `a`
    // dominates, and so get dearer.
    template <class AnyState>
    static bool erodes(const AnyState& a, AnyState& b, double saving) {
        const bool has_room =
            std::is_same_v<AnyState, Forward> ? a.load <= b.load : a.load >= b.load;
        return has_room && Schedule::erodes(a, b, saving);
    }

    // Both states must be at the same point of the route.
    static bool joins(const Forward& prefix, const Backward& suffix) {
        return is_within(prefix, suffix);
    }

    // The same vehicle without its battery, for completion bounds.
    Model<Clock> relaxation() const { return {cargo, {}, depot}; }
    template <class AnyState>
    static auto relax(const AnyState& state) {
        using Relaxed = Model<Clock>::State<std::is_same_v<AnyState, Forward>>;
        return Relaxed{{state.time}, state.load};
    }

private:
    static bool makes_up([[maybe_unused]] const auto& a, [[maybe_unused]] const auto& b,
                         [[maybe_unused]] double saving) {
        if constexpr (requires { Schedule::handicap(a, b); })
            return Schedule::handicap(a, b) <= saving;
        return true;
    }

    static bool is_within(const auto& lower, const auto& upper) {
        const auto a = resources(lower), b = resources(upper);
        return [&]<std::size_t... k>(std::index_sequence<k...>) {
            return ((a[k] <= b[k]) && ...);
        }(std::make_index_sequence<a.size()>());
    }
};

inline constexpr std::size_t kMaxResources = 4;  // of a model that has ResourcesOnly

// The models that exist. CMakeLists.txt counts them, and compiles each *.model.cpp for each.
using AnyModel =
    std::variant<Model<Clock>, Model<FullRecharge>, Model<PartialRecharge>, Model<Frontier>,
                 Model<Shift>, Model<BatteryShift>, Model<ByTime>, Model<Regions>, Model<Speeds>>;

#ifdef EVRP_MODEL
using ThisModel = std::variant_alternative_t<EVRP_MODEL, AnyModel>;
#endif

// The simplest model that is exact for a vehicle class.
inline AnyModel make_model(const Parameters& parameters, const Tables& tables) {
    const auto with = [&]<class Schedule>(const Schedule& schedule) -> AnyModel {
        const Stay depot{parameters.at("opens"), parameters.at("closes"), 0};
        return Model<Schedule>{Cargo(parameters), schedule,
                               Model<Schedule>::kIsMirrored ? depot.mirrored() : depot};
    };
    if (parameters.at("has_curves") != 0) {
        const auto terms = std::make_shared<const Terms>(parameters, tables);
        const bool pays_driving = terms->driving_cost > 0;
        if (tables.energy_per_load || (terms->is_limited() && pays_driving))
            return with(Regions(terms));
        const bool has_trade_off =
            parameters.at("has_prices") != 0 || terms->is_paid_from_departure || pays_driving;
        return has_trade_off && terms->chooses_amounts() ? with(Regions(terms))
                                                         : with(ByTime(terms));
    }
    if (parameters.at("drag_cost") > 0) return with(Speeds(parameters));
    const bool has_shift = parameters.at("has_shift") != 0;
    if (parameters.at("has_charger_choice") != 0) return with(Frontier(parameters));
    if (parameters.at("has_battery") == 0)
        return has_shift ? with(Shift(parameters)) : with(Clock());
    if (has_shift) return with(BatteryShift(parameters));
    if (parameters.at("full_recharge") != 0) return with(FullRecharge(parameters));
    return with(PartialRecharge(parameters));
}

inline bool is_mirrored(const AnyModel& model) {
    return std::visit([]<class M>(const M&) { return M::kIsMirrored; }, model);
}

}  // namespace evrp
