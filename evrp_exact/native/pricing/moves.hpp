// The arcs in use, laid out for one direction of labeling.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "pricing/problem.hpp"

namespace evrp {

// An arc as one direction sees it.
struct Move {
    double cost;
    double limit;  // forward its `latest`, backward its `earliest`
    Chain leg;
    int near;
    int far;
    int arc;  // position among the arcs in use
    bool is_chain;
};

// The parallel moves between two vertices, the cheapest first. One test can rule them all out.
struct Bundle {
    double min_cost;
    double min_time;
    int far;
    int begin;
    int end;
};

// The moves of one direction, by near vertex. Parallel moves stay together.
class Moves {
public:
    // With `merged`, one move stands for each run of parallel arcs, and has the best of each.
    void assign(const PricingProblem& problem, std::span<const int> positions, bool forward,
                bool merged = false) {
        const auto& arcs = problem.graph.arcs;
        const auto joins_previous = [&](std::size_t k) {
            return merged && k > 0 && problem.are_parallel(positions[k - 1], positions[k]);
        };
        first_.assign(problem.graph.vertices.size() + 1, 0);
        for (std::size_t k = 0; k < positions.size(); ++k) {
            const GraphArc& arc = arcs[problem.arcs[positions[k]]];
            first_[(forward ? arc.tail : arc.head) + 1] += !joins_previous(k);
        }
        for (std::size_t v = 1; v < first_.size(); ++v) first_[v] += first_[v - 1];
        std::vector<int> next = first_;
        moves_.resize(first_.back());
        for (std::size_t k = 0; k < positions.size(); ++k) {
            const int position = positions[k];
            const GraphArc& arc = arcs[problem.arcs[position]];
            const int near = forward ? arc.tail : arc.head, far = forward ? arc.head : arc.tail;
            const double cost = problem.reduced_cost[position];
            const double limit = forward ? problem.latest[position] : problem.earliest[position];
            if (joins_previous(k)) {
                Move& move = moves_[next[near] - 1];
                move.cost = std::min(move.cost, cost);
                move.limit = forward ? std::max(move.limit, limit) : std::min(move.limit, limit);
                move.leg.time = std::min(move.leg.time, arc.leg.time);
            } else {
                moves_[next[near]++] = {cost, limit,    arc.leg,           near,
                                        far,  position, arc.chain != kNone};
            }
        }
        make_bundles();
    }

    std::span<const Move> from(int vertex) const {
        return {moves_.data() + first_[vertex], moves_.data() + first_[vertex + 1]};
    }
    std::span<const Bundle> bundles_from(int vertex) const {
        return {bundles_.data() + first_bundle_[vertex],
                bundles_.data() + first_bundle_[vertex + 1]};
    }
    std::span<const Move> of(const Bundle& bundle) const {
        return {moves_.data() + bundle.begin, moves_.data() + bundle.end};
    }
    const Move& operator[](int index) const { return moves_[index]; }
    int index_of(const Move& move) const { return static_cast<int>(&move - moves_.data()); }

private:
    void make_bundles() {
        bundles_.clear();
        first_bundle_.assign(1, 0);
        for (std::size_t vertex = 0; vertex + 1 < first_.size(); ++vertex) {
            for (int index = first_[vertex]; index < first_[vertex + 1]; ++index) {
                const Move& move = moves_[index];
                if (index == first_[vertex] || bundles_.back().far != move.far) {
                    bundles_.push_back({kInfinity, kInfinity, move.far, index, index});
                }
                Bundle& bundle = bundles_.back();
                bundle.min_cost = std::min(bundle.min_cost, move.cost);
                bundle.min_time = std::min(bundle.min_time, move.leg.time);
                ++bundle.end;
            }
            first_bundle_.push_back(static_cast<int>(bundles_.size()));
        }
    }

    std::vector<int> first_;
    std::vector<Move> moves_;
    std::vector<int> first_bundle_;
    std::vector<Bundle> bundles_;
};

}  // namespace evrp
