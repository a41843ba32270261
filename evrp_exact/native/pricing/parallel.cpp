#include "pricing/parallel.hpp"

#include <future>

namespace evrp {

bool run_both(bool parallel, const Work& first, const Work& second) {
    if (!parallel) return first() && second();
    auto other = std::async(std::launch::async, second);
    return first() && other.get();
}

bool for_each_vertex(bool parallel, int num_vertices, const std::function<bool(int)>& visit) {
    const auto every_other = [&](int vertex) {
        while (vertex < num_vertices && visit(vertex)) vertex += 2;
        return vertex >= num_vertices;
    };
    return run_both(parallel, [&] { return every_other(0); }, [&] { return every_other(1); });
}

}  // namespace evrp
