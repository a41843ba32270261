// How a path grows by one arc and one vertex, in either direction.
#pragma once

#include <algorithm>
#include <array>
#include <type_traits>

#include "moves.hpp"

namespace evrp {

// A forward path holds what it has used, on leaving its vertex. A backward path holds what it
// leaves to spare, on reaching its vertex.
template <class Energy, bool kForward>
struct Path {
    using State = std::conditional_t<kForward, typename Energy::Forward, typename Energy::Backward>;
    static constexpr int kKeys = Energy::kHasBattery ? 6 : 4;
    using Keys = std::array<float, kKeys>;

    double cost;
    State state;
    double load;
    int visits;
    NgMemory memory;

    double main(MainResource resource) const {
        if (resource == MainResource::kTime) return state.time;
        return resource == MainResource::kLoad ? load : visits;
    }

    // The best that it can be at the far end of the bundle.
    double main_after(MainResource resource, const Bundle& bundle) const {
        if (resource != MainResource::kTime) return main(resource);
        return kForward ? state.time + bundle.least_time : state.time - bundle.least_time;
    }

    Path<Clock, kForward> without_battery() const {
        return {cost, {state.time}, load, visits, memory};
    }

    // The part of `cost` that is neither distance nor duals.
    double surcharge() const {
        if constexpr (Energy::kHasSurcharge) return state.paid;
        return 0;
    }

    // Given that this path is cheaper by `slack`. Leaves out the ng-memory.
    bool dominates(const Path& other, double slack) const {
        const bool lighter = kForward ? load <= other.load && visits <= other.visits
                                      : load >= other.load && visits >= other.visits;
        return slack >= 0 && lighter && state_dominates(other, slack);
    }
    bool state_dominates(const Path& other, [[maybe_unused]] double slack) const {
        if constexpr (Energy::kHasSurcharge) {
            return Energy::dominates(state, other.state, slack);
        } else {
            return Energy::dominates(state, other.state);
        }
    }
    bool joins(const Path<Energy, !kForward>& other) const {
        if constexpr (kForward) {
            return load <= other.load && visits <= other.visits &&
                   Energy::joins(state, other.state);
        } else {
            return other.joins(*this);
        }
    }

    Keys keys() const { return signed_keys(cost, kForward ? 1 : -1); }
    // The largest keys that a path of the other direction may have to join this one.
    Keys partner_keys(double most_cost) const { return signed_keys(most_cost, kForward ? -1 : 1); }

private:
    Keys signed_keys(double first, float sign) const {
        Keys keys{float(first), sign * float(load), sign * float(visits), sign * float(state.time)};
        if constexpr (Energy::kHasBattery) {
            keys[4] = -sign * float(state.charge);
            keys[5] = sign * float(state.empty_time);
        }
        return keys;
    }
};

template <class Energy, bool kForward>
class PathSteps {
public:
    using PathType = Path<Energy, kForward>;

    PathSteps(const PricingProblem& problem, const Energy& energy)
        : p_(problem), energy_(energy), vertices_(problem.graph.vertices.data()) {}

    PathType start() const {
        if constexpr (kForward) {
            return {0, energy_.leave_depot(vertices_[kSource].stop.opens), 0, 0, 0};
        } else {
            return {0, energy_.reach_depot(vertices_[kSink].stop.closes), capacity(),
                    p_.most_visits, 0};
        }
    }

    // False if no move of the bundle can take the path on from `near`.
    bool may_cross(const PathType& path, int near, const Bundle& bundle) const {
        const Vertex &from = vertices_[near], &to = vertices_[bundle.far];
        const double demand = p_.tracks_load ? to.demand : 0;
        const bool fits =
            kForward ? path.state.time + bundle.least_time <= to.stop.closes &&
                           path.load + demand <= capacity()
                     : path.state.time - bundle.least_time - to.stop.service >= to.stop.opens &&
                           path.load >= demand;
        return fits &&
               (from.owner == to.owner || !p_.ng_sets.remembers(path.memory, from.owner, to.owner));
    }

    // Takes the path to the far end of the move, where it can be joined or can enter.
    bool cross(PathType& path, const Move& move) const {
        if (!kForward && path.main(p_.main) < move.limit) return false;
        const double surcharge = path.surcharge();
        if (!drive(path, move)) return false;
        if (kForward && path.main(p_.main) > move.limit) return false;
        const Vertex &near = vertices_[move.near], &far = vertices_[move.far];
        if (kForward ? path.state.time > far.stop.closes
                     : path.state.time - far.stop.service < far.stop.opens) {
            return false;
        }
        path.cost += move.cost;
        if constexpr (Energy::kHasSurcharge) path.cost += path.surcharge() - surcharge;
        if (near.owner == far.owner) return true;
        path.memory = p_.ng_sets.carry(path.memory, near.owner, far.owner);
        return (path.memory & NgSets::kItself) == 0;
    }

    // Everything that happens at a vertex, but for the cuts.
    bool enter(PathType& path, int at) const {
        const Vertex& vertex = vertices_[at];
        if (vertex.serves) {
            constexpr int kSign = kForward ? 1 : -1;
            if (p_.tracks_load) path.load += kSign * vertex.demand;
            path.visits += kSign * p_.counted[vertex.owner];
            path.memory |= NgSets::kItself;
            const bool fits =
                kForward ? Load{capacity()}.fits(path.load) && path.visits <= p_.most_visits
                         : path.load >= 0 && path.visits >= 0;
            if (!fits) return false;
        }
        if (vertex.reloads) path.load = kForward ? 0 : capacity();
        const double surcharge = path.surcharge();
        if (!stay(path, vertex)) return false;
        if constexpr (Energy::kHasSurcharge) path.cost += path.surcharge() - surcharge;
        return true;
    }

    // Updates the cut states on entering a vertex, and returns the penalty.
    double enter_cuts(const CutWord* before, int at, CutWord* after) const {
        if (vertices_[at].serves) return p_.cuts.serve(before, vertices_[at].owner, after);
        std::copy_n(before, p_.cuts.num_words(), after);
        return 0;
    }

private:
    double capacity() const { return p_.tracks_load ? p_.graph.capacity : 0; }

    bool drive(PathType& path, const Move& move) const {
        if constexpr (Energy::kHasBattery && !Energy::kHasSurcharge) {
            if (move.is_chain) return energy_.drive(path.state, move.trip);
        }
        if (!energy_.drive(path.state, move.trip.time, move.trip.energy)) return false;
        if constexpr (Energy::kHasSurcharge && kForward) {
            if (move.far == kSink) return energy_.finish(path.state, vertices_[kSink].stop.closes);
        }
        return true;
    }

    bool stay(PathType& path, const Vertex& vertex) const {
        if constexpr (Energy::kHasSurcharge) {
            if (vertex.charges) return energy_.charge(path.state, vertex.stop, vertex.charger);
        } else if constexpr (Energy::kHasBattery) {
            if (vertex.charges) return energy_.charge(path.state, vertex.stop);
        }
        return energy_.serve(path.state, vertex.stop);
    }

    const PricingProblem& p_;
    Energy energy_;
    const Vertex* vertices_;
};

}  // namespace evrp
