// What one call of the pricer is given, and what it returns.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "cuts/rank1_cuts.hpp"
#include "pricing/graph.hpp"
#include "pricing/ng_sets.hpp"
#include "route/surcharge.hpp"

namespace evrp {

// The resource that orders the labels and divides the two directions.
enum class MainResource { kTime, kLoad, kVisits };

// The user's own rule. Labeling leaves it out, and orders.hpp obeys it.
struct RouteRule {
    Surcharge* surcharge;  // or null
    double weight;
};

struct PricingProblem {
    const Graph& graph;
    const NgSets& ng_sets;
    const Rank1Cuts& cuts;
    RouteRule rule;

    // By arc that is still in use, in the graph's order.
    std::span<const int> arcs;
    std::span<const double> reduced_cost;
    // No route of interest reaches the arc's head with its main resource outside these.
    std::span<const double> earliest;
    std::span<const double> latest;

    bool tracks_load;
    // Visits to customers that consume next to nothing are counted, so that no cycle is endless.
    std::span<const bool> counted;
    int max_visits;

    MainResource main;
    bool has_one_resource;  // whether all paths are alike in the other two
    double main_begin;      // these two span the buckets
    double main_end;
    double midpoint;
    int num_buckets;

    std::int64_t max_labels;  // in each direction; beyond it the call gives up
    bool completion_bounds;   // whether the model's relaxation is labeled first
    bool partial_dominance;   // whether labels erode each other
    bool vectorised;
    bool parallel;

    bool are_parallel(int position, int other) const {
        const GraphArc &a = graph.arcs[arcs[position]], &b = graph.arcs[arcs[other]];
        return a.tail == b.tail && a.head == b.head;
    }

    int bucket_of(double value, bool forward) const {
        const double share =
            (forward ? value - main_begin : main_end - value) / (main_end - main_begin);
        return static_cast<int>(std::clamp(share * num_buckets, 0.0, num_buckets - 1.0));
    }
};

// Each of these makes pricing a heuristic, which proves nothing. The defaults are exact.
struct Heuristic {
    int max_neighbours = 0;       // arcs to only so many vertices; 0 for all
    int max_parallel = 0;         // and only so many arcs to each of those
    int max_per_bucket = 0;       // labels at a vertex; 0 for all
    bool weak_dominance = false;  // ignores ng-memory and cuts
};

struct Priced {
    bool finished = false;
    RouteList routes;
    double min_reduced_cost = 0;  // at most the threshold
    std::int64_t forward_labels = 0;
    std::int64_t backward_labels = 0;
    std::int64_t work = 0;  // a repeatable measure of effort
};

// By arc. An arc that no route within the gap uses has `earliest` above `latest`.
struct ArcWindows {
    bool finished = false;
    std::vector<double> earliest;
    std::vector<double> latest;
};

// A route replaces a more expensive one over the same customers only if it has the same `branches`
// and no other `candidates`. Both are bit masks, gathered along the route.
struct EnumerationRequest {
    std::span<const std::uint64_t> branches;    // by arc in use
    std::span<const std::uint64_t> candidates;  // by vertex
    std::int64_t max_labels;
    std::int64_t max_routes;
};

}  // namespace evrp
