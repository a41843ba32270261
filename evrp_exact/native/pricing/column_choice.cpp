#include "pricing/column_choice.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace evrp {
namespace {

// The arcs between two vertices, the shortest first.
struct Parallel {
    double rank;
    int begin;
    int end;
};

// Ranks the arcs that leave one vertex. Their reduced costs hold its dual, so the head's is added.
class Ranking {
public:
    explicit Ranking(const PricingProblem& problem)
        : problem_(problem), onwards_(problem.graph.vertices.size(), kInfinity) {
        const Graph& graph = problem.graph;
        std::vector<double> quickest = onwards_;
        for (std::size_t position = 0; position < problem.arcs.size(); ++position) {
            const GraphArc& arc = graph.arcs[problem.arcs[position]];
            const int tail = graph.as_driven(arc).first;
            onwards_[tail] = std::min(onwards_[tail], problem.reduced_cost[position]);
            quickest[tail] = std::min(quickest[tail], arc.leg.time);
        }
        double gain = 0, time = 0;
        for (std::size_t v = 0; v < onwards_.size(); ++v) {
            if (!graph.vertices[v].serves || onwards_[v] == kInfinity) continue;
            gain += std::max(0.0, -onwards_[v]);
            time += quickest[v] + graph.vertices[v].stop.service;
        }
        // Where only vehicles count, an arc costs what its time could gain.
        if (!graph.has_arc_costs && time > 0) time_price_ = gain / time;
    }

    double of(int position) const {
        const GraphArc& arc = problem_.graph.arcs[problem_.arcs[position]];
        const Vertex &tail = problem_.graph.vertices[arc.tail],
                     &head = problem_.graph.vertices[arc.head];
        const double time =
            std::max(arc.leg.time, head.stop.opens - tail.stop.closes - tail.stop.service);
        const int next = problem_.graph.as_driven(arc).second;
        const double onwards = problem_.graph.vertices[next].serves ? onwards_[next] : 0;
        return problem_.reduced_cost[position] + time_price_ * time + onwards;
    }

private:
    const PricingProblem& problem_;
    std::vector<double> onwards_;  // by vertex, the least reduced cost of leaving it
    double time_price_ = 0;
};

}  // namespace

std::vector<int> promising_arcs(const PricingProblem& problem, const Heuristic& heuristic) {
    const int max_neighbours = heuristic.max_neighbours;
    const int size = static_cast<int>(problem.arcs.size());
    std::vector<int> kept(max_neighbours == 0 ? size : 0);
    std::iota(kept.begin(), kept.end(), 0);
    if (max_neighbours == 0) return kept;

    const auto ends = [&](int position) {
        return problem.graph.as_driven(problem.graph.arcs[problem.arcs[position]]);
    };
    const auto keep = [&](const Parallel& bundle) {
        const int end = std::min(bundle.end, bundle.begin + heuristic.max_parallel);
        for (int position = bundle.begin; position < end; ++position) kept.push_back(position);
    };
    const Ranking ranking(problem);
    // Waypoints collect no dual value, so they are ranked apart from customers.
    std::array<std::vector<Parallel>, 2> ranked;
    for (int position = 0; position < size;) {
        const int tail = ends(position).first;
        while (position < size && ends(position).first == tail) {
            const int head = ends(position).second;
            Parallel bundle{kInfinity, position, position};
            for (; position < size && ends(position) == std::pair(tail, head); ++position) {
                bundle.rank = std::min(bundle.rank, ranking.of(position));
            }
            bundle.end = position;
            if (tail == kSource || head == kSink) {
                keep(bundle);
            } else {
                ranked[problem.graph.vertices[head].serves].push_back(bundle);
            }
        }
        const bool is_waypoint = !problem.graph.vertices[tail].serves;
        const std::array<int, 2> most{1 + max_neighbours / (is_waypoint ? 8 : 2), max_neighbours};
        for (const bool serves : {false, true}) {
            auto& bundles = ranked[serves];
            const auto last =
                bundles.begin() + std::min<std::ptrdiff_t>(most[serves], std::ssize(bundles));
            std::ranges::nth_element(bundles, last, {}, &Parallel::rank);
            std::for_each(bundles.begin(), last, keep);
            bundles.clear();
        }
    }
    return kept;
}

RouteList varied_routes(const Graph& graph, std::vector<FoundRoute> found, int max_routes) {
    constexpr double kCrowding = 0.5;
    std::ranges::stable_sort(found, {}, &FoundRoute::reduced_cost);
    std::vector<int> times_served(graph.num_customer_nodes);
    const auto crowding = [&](const FoundRoute& route) {
        double total = 0;
        for (const int arc : route.arcs)
            total += times_served[graph.vertices[graph.arcs[arc].head].customer];
        return 1 + kCrowding * total / static_cast<double>(route.arcs.size());
    };

    // A route's merit only falls as others are taken, so stale entries of the heap are upper
    // bounds.
    std::vector<std::pair<double, int>> heap;
    for (int k = 0; k < std::ssize(found); ++k) heap.emplace_back(-found[k].reduced_cost, -k);
    std::ranges::make_heap(heap);
    RouteList routes;
    while (!heap.empty() && std::ssize(routes) < max_routes) {
        std::ranges::pop_heap(heap);
        const FoundRoute& route = found[-heap.back().second];
        const double merit = -route.reduced_cost / crowding(route);
        if (merit < heap.back().first) {
            heap.back().first = merit;
            std::ranges::push_heap(heap);
            continue;
        }
        heap.pop_back();
        graph.append_route(route.arcs, route.extra_cost, routes);
        for (const int arc : route.arcs) {
            const Vertex& head = graph.vertices[graph.arcs[arc].head];
            times_served[head.customer] += head.serves;
        }
    }
    return routes;
}

}  // namespace evrp
