// A partial route in pricing, and how it grows by one arc and one vertex, in either direction.
#pragma once

#include <algorithm>
#include <array>

#include "pricing/moves.hpp"

namespace evrp {

// A forward path holds what it has used, on leaving its vertex. A backward path holds what it
// leaves to spare, on reaching its vertex.
template <RouteModel M, bool kForward>
struct Path {
    using State = typename M::template State<kForward>;
    static constexpr int kKeys = 2 + std::tuple_size_v<decltype(M::resources(State()))>;
    using Keys = std::array<float, kKeys>;

    double cost;  // reduced, with the model's extra cost
    State state;
    int visits;
    NgMemory memory;

    double main(MainResource resource) const {
        if (resource == MainResource::kTime) return state.time;
        return resource == MainResource::kLoad ? state.load : visits;
    }

    // The best that it can be at the far end of the bundle.
    double main_after(MainResource resource, const Bundle& bundle) const {
        if (resource != MainResource::kTime) return main(resource);
        return kForward ? state.time + bundle.min_time : state.time - bundle.min_time;
    }

    Path<Model<Clock>, kForward> relaxed() const { return {cost, M::relax(state), visits, memory}; }

    // Given that this path is cheaper by `saving`. Leaves out the ng-memory.
    bool dominates(const Path& other, double saving) const {
        return saving >= 0 && (kForward ? visits <= other.visits : visits >= other.visits) &&
               M::dominates(state, other.state, saving + rounding());
    }

    // The same, but that the other path may lose what this one dominates of it.
    bool erodes(Path& other, double saving) const {
        if (saving < 0 || (kForward ? visits > other.visits : visits < other.visits)) return false;
        const double before = M::extra_cost(other.state);
        if (M::erodes(state, other.state, saving + rounding())) return true;
        other.cost += M::extra_cost(other.state) - before;
        return false;
    }

    bool joins(const Path<M, !kForward>& other) const {
        if constexpr (kForward) {
            return visits <= other.visits && M::joins(state, other.state);
        } else {
            return other.joins(*this);
        }
    }

    double joining_cost(const Path<M, !kForward>& other) const {
        if constexpr (kForward) {
            return M::joining_cost(state, other.state);
        } else {
            return other.joining_cost(*this);
        }
    }

    Keys keys() const { return signed_keys(cost, kForward ? 1 : -1); }

    // The largest keys that a path of the other direction may have to join this one.
    Keys partner_keys(double max_cost) const { return signed_keys(max_cost, kForward ? -1 : 1); }

private:
    // Beside far larger duals, a loop through stations could otherwise seem to gain for ever.
    double rounding() const { return 0x1p-50 * std::abs(cost); }

    Keys signed_keys(double first, float sign) const {
        return std::apply(
            [&](auto... values) {
                return Keys{float(first), sign * float(visits), sign * float(values)...};
            },
            M::resources(state));
    }
};

template <RouteModel M, bool kForward>
class Extender {
public:
    using PathType = Path<M, kForward>;

    Extender(const PricingProblem& problem, const M& model)
        : p_(problem), model_(model), vertices_(problem.graph.vertices.data()) {
        if (!problem.tracks_load) model_.cargo.ignore();
    }

    PathType start() const {
        if constexpr (kForward) {
            return {0, model_.start(), 0, 0};
        } else {
            return {0, model_.end(), p_.max_visits, 0};
        }
    }

    // False if no move of the bundle can take the path on from `near`.
    bool may_cross(const PathType& path, int near, const Bundle& bundle) const {
        const Vertex &from = vertices_[near], &to = vertices_[bundle.far];
        return model_.may_visit(path.state, bundle.min_time, to.stop) &&
               (from.customer == to.customer ||
                !p_.ng_sets.remembers(path.memory, from.customer, to.customer));
    }

    // Takes the path to the far end of the move, where it can be joined or can enter.
    bool cross(PathType& path, const Move& move) const {
        if (!kForward && path.main(p_.main) < move.limit) return false;
        if (!paying(path, [&] { return drive(path.state, move); })) return false;
        if (kForward && path.main(p_.main) > move.limit) return false;
        const Vertex &near = vertices_[move.near], &far = vertices_[move.far];
        if (kForward ? path.state.time > far.stop.closes
                     : path.state.time - far.stop.service < far.stop.opens) {
            return false;
        }
        path.cost += move.cost;
        if (near.customer == far.customer) return true;
        path.memory = p_.ng_sets.carry(path.memory, near.customer, far.customer);
        return (path.memory & NgSets::kItself) == 0;
    }

    // Everything that happens at a vertex, but for the cuts.
    bool enter(PathType& path, int at) const {
        const Vertex& vertex = vertices_[at];
        if (vertex.serves) {
            path.visits += (kForward ? 1 : -1) * p_.counted[vertex.customer];
            path.memory |= NgSets::kItself;
            if (kForward ? path.visits > p_.max_visits : path.visits < 0) return false;
        }
        return paying(path, [&] { return model_.visit(path.state, vertex.stop); });
    }

    // Updates the cut states on entering a vertex, and returns the penalty.
    double enter_cuts(const CutWord* before, int at, CutWord* after) const {
        if (vertices_[at].serves) return p_.cuts.serve(before, vertices_[at].customer, after);
        std::copy_n(before, p_.cuts.num_words(), after);
        return 0;
    }

private:
    // Takes a step, and adds what that costs beyond its arc.
    static bool paying(PathType& path, auto&& step) {
        if constexpr (!requires { path.state.extra_cost; }) return step();
        const double before = M::extra_cost(path.state);
        if (!step()) return false;
        path.cost += M::extra_cost(path.state) - before;
        return true;
    }

    bool drive(typename PathType::State& state, const Move& move) const {
        if constexpr (Chainable<M>) {
            if (move.is_chain) return model_.drive(state, move.leg);
        }
        if (!model_.drive(state, static_cast<const Leg&>(move.leg))) return false;
        if constexpr (kForward && !Bidirectional<M>) {
            if (move.far == kSink) return model_.finish(state);
        }
        return true;
    }

    const PricingProblem& p_;
    M model_;
    const Vertex* vertices_;
};

}  // namespace evrp
