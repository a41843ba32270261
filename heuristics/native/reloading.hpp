// A battery resource together with a load that starts anew at each reload.
#pragma once

#include "resources.hpp"

namespace evrp::alns {

template <class Base>
struct Reloading : Base {
    double hold;

    struct Forward : Base::Forward {
        double freight;  // on board
    };
    struct Backward : Base::Backward {
        double freight;  // to be delivered before the next reload
    };

    Forward leave_depot(double opens) const { return {Base::leave_depot(opens), hold}; }
    Backward reach_depot(double closes) const { return {Base::reach_depot(closes), 0}; }

    bool deliver(Forward& state, double demand) const { return (state.freight -= demand) >= 0; }
    bool deliver(Backward& state, double demand) const { return (state.freight += demand) <= hold; }
    void reload(Forward& state) const { state.freight = hold; }
    void reload(Backward& state) const { state.freight = 0; }

    static bool dominates(const Forward& a, const Forward& b) {
        return a.freight >= b.freight && Base::dominates(a, b);
    }
    static bool dominates(const Backward& a, const Backward& b) {
        return a.freight <= b.freight && Base::dominates(a, b);
    }
    static bool joins(const Forward& prefix, const Backward& suffix) {
        return prefix.freight >= suffix.freight && Base::joins(prefix, suffix);
    }
};

template <class Resource>
inline constexpr bool kReloads = requires(Resource resource) { resource.hold; };

}  // namespace evrp::alns
