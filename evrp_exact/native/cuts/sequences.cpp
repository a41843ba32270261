#include "cuts/sequences.hpp"

#include <algorithm>

namespace evrp {
namespace {

template <class OnArc>
void for_each_arc(std::span<const int> customers, OnArc&& on_arc) {
    int from = kDepot;
    for (const int to : customers) {
        on_arc(from, to);
        from = to;
    }
    on_arc(from, kDepot);
}

}  // namespace

std::vector<std::int16_t> flow_coefficients(const Sequences& routes, const std::uint8_t* tails,
                                            const std::uint8_t* heads, std::size_t num_rows) {
    std::vector<std::int16_t> matrix(routes.size() * num_rows);
    for (int route = 0; route < routes.size(); ++route) {
        std::int16_t* line = matrix.data() + route * num_rows;
        for_each_arc(routes[route], [&](int from, int to) {
            const std::uint8_t *leaves = tails + from * num_rows, *enters = heads + to * num_rows;
            for (std::size_t row = 0; row < num_rows; ++row) {
                line[row] = static_cast<std::int16_t>(line[row] + (leaves[row] & enters[row]));
            }
        });
    }
    return matrix;
}

std::vector<double> arc_weights(const std::uint8_t* tails, const std::uint8_t* heads,
                                std::span<const double> weights, std::size_t size) {
    std::vector<double> matrix(size * size), line(size);
    std::vector<double> from_anywhere(size);  // kept apart, or such rows would take cubic time
    for (std::size_t row = 0; row < weights.size(); ++row) {
        if (weights[row] == 0) continue;
        for (std::size_t to = 0; to < size; ++to) line[to] = weights[row] * heads[row * size + to];
        if (std::ranges::count(std::span(tails + row * size, size), 0) == 0) {
            for (std::size_t to = 0; to < size; ++to) from_anywhere[to] += line[to];
            continue;
        }
        for (std::size_t from = 0; from < size; ++from) {
            if (!tails[row * size + from]) continue;
            for (std::size_t to = 0; to < size; ++to) matrix[from * size + to] += line[to];
        }
    }
    for (std::size_t from = 0; from < size; ++from) {
        for (std::size_t to = 0; to < size; ++to) matrix[from * size + to] += from_anywhere[to];
    }
    return matrix;
}

std::vector<std::int16_t> rank1_coefficients(const Sequences& routes, const Rank1Cuts& cuts) {
    std::vector<std::int16_t> matrix(routes.size() * cuts.size());
    std::vector<CutWord> state(cuts.num_words());
    for (int route = 0; route < routes.size(); ++route) {
        std::ranges::fill(state, CutWord{});
        for (const int customer : routes[route]) {
            cuts.serve(state.data(), customer, state.data(),
                       [&](int cut) { ++matrix[route * cuts.size() + cut]; });
        }
    }
    return matrix;
}

std::vector<double> dual_costs(const Sequences& routes, const double* arc_cost, int size,
                               const Rank1Cuts& cuts) {
    std::vector<double> costs(routes.size());
    std::vector<CutWord> state(cuts.num_words());
    for (int route = 0; route < routes.size(); ++route) {
        std::ranges::fill(state, CutWord{});
        double cost = 0;
        for_each_arc(routes[route], [&](int from, int to) {
            cost += arc_cost[std::size_t(from) * size + to] +
                    cuts.serve(state.data(), to, state.data());
        });
        costs[route] = cost;
    }
    return costs;
}

std::vector<std::uint8_t> are_ng_routes(const Sequences& routes, const NgSets& ng_sets) {
    std::vector<std::uint8_t> allowed(routes.size(), 1);
    for (int route = 0; route < routes.size(); ++route) {
        NgMemory memory = 0;
        for_each_arc(routes[route], [&](int from, int to) {
            memory = ng_sets.carry(memory, from, to);
            if (memory & NgSets::kItself) allowed[route] = 0;
            memory |= NgSets::kItself;
        });
    }
    return allowed;
}

}  // namespace evrp
