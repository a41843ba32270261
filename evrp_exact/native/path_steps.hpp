// How a path grows by one arc and one vertex, in either direction.
#pragma once

#include <algorithm>
#include <array>
#include <type_traits>
#include <vector>

#include "pricing_problem.hpp"

namespace evrp {

// An arc as one direction sees it.
struct Move {
    double cost;
    double limit;  // forward its `latest`, backward its `earliest`
    Chain trip;
    int near;
    int far;
    int arc;  // position among the arcs in use
    bool is_chain;
};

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

    // Resources only: neither cost nor memory.
    bool dominates(const Path& other) const {
        const bool lighter = kForward ? load <= other.load && visits <= other.visits
                                      : load >= other.load && visits >= other.visits;
        return lighter && Energy::dominates(state, other.state);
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

    // Takes the path to the far end of the move, where it can be joined or can enter.
    bool cross(PathType& path, const Move& move) const {
        if (!kForward && path.main(p_.main) < move.limit) return false;
        if (!drive(path, move)) return false;
        if (kForward && path.main(p_.main) > move.limit) return false;
        const Vertex &near = vertices_[move.near], &far = vertices_[move.far];
        if (kForward ? path.state.time > far.stop.closes
                     : path.state.time - far.stop.service < far.stop.opens) {
            return false;
        }
        path.cost += move.cost;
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
        if constexpr (Energy::kHasBattery) {
            if (vertex.charges) return energy_.charge(path.state, vertex.stop);
        }
        return energy_.serve(path.state, vertex.stop);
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
        if constexpr (Energy::kHasBattery) {
            if (move.is_chain) return energy_.drive(path.state, move.trip);
        }
        return energy_.drive(path.state, move.trip.time, move.trip.energy);
    }

    const PricingProblem& p_;
    Energy energy_;
    const Vertex* vertices_;
};

// The moves of one direction, by near vertex. Parallel moves stay together.
class Moves {
public:
    void assign(const PricingProblem& problem, std::span<const int> positions, bool forward) {
        const auto& arcs = problem.graph.arcs;
        first_.assign(problem.graph.vertices.size() + 1, 0);
        for (const int position : positions) {
            const Arc& arc = arcs[problem.arcs[position]];
            ++first_[(forward ? arc.tail : arc.head) + 1];
        }
        for (std::size_t v = 1; v < first_.size(); ++v) first_[v] += first_[v - 1];
        std::vector<int> next = first_;
        moves_.resize(positions.size());
        for (const int position : positions) {
            const Arc& arc = arcs[problem.arcs[position]];
            const int near = forward ? arc.tail : arc.head, far = forward ? arc.head : arc.tail;
            const double limit = forward ? problem.latest[position] : problem.earliest[position];
            moves_[next[near]++] = {problem.reduced_cost[position],
                                    limit,
                                    arc.trip,
                                    near,
                                    far,
                                    position,
                                    arc.chain >= 0};
        }
    }

    std::span<const Move> from(int vertex) const {
        return {moves_.data() + first_[vertex], moves_.data() + first_[vertex + 1]};
    }
    const Move& operator[](int index) const { return moves_[index]; }
    int index_of(const Move& move) const { return static_cast<int>(&move - moves_.data()); }

private:
    std::vector<int> first_;
    std::vector<Move> moves_;
};

}  // namespace evrp
