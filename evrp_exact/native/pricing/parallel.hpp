// Two pieces of work that share nothing they write.
#pragma once

#include <future>

namespace evrp {

// Returns whether both ran to the end. Without `parallel`, one follows the other.
bool run_both(bool parallel, auto&& first, auto&& second) {
    auto other = std::async(parallel ? std::launch::async : std::launch::deferred, second);
    return first() && other.get();
}

// Calls `visit(vertex)` on the even vertices beside the odd ones, until it returns false.
bool for_each_vertex(bool parallel, int num_vertices, auto&& visit) {
    const auto every_other = [&](int vertex) {
        while (vertex < num_vertices && visit(vertex)) vertex += 2;
        return vertex >= num_vertices;
    };
    return run_both(parallel, [&] { return every_other(0); }, [&] { return every_other(1); });
}

}  // namespace evrp
