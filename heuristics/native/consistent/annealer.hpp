// Simulated annealing over ruin and recreate, with prices that keep it near feasible plans.
#pragma once

#include <optional>
#include <tuple>
#include <utility>

#include "descent.hpp"
#include "ruin.hpp"

namespace evrp::consistent {

// The number of its class, its visits and its vehicle.
using Route = std::tuple<int, std::vector<int>, int>;
// The fleet where it comes first, and then the cost.
using Rank = std::pair<int, double>;

class Annealer {
public:
    // The problem must have a request, and allow a vehicle.
    Annealer(const Problem& problem, std::uint64_t seed);
    Annealer(const Annealer&) = delete;

    // Makes a plan by insertion, which breaks a rule only where it sees no other way.
    void construct(const Deadline& deadline);
    // Keeps a plan if it is feasible and the best so far.
    void adopt(const std::vector<Route>& routes);
    // Goes on from the best plan, if there is one.
    void restart();
    // Goes on with one vehicle fewer, of two or more.
    void shrink_fleet(const Deadline& deadline);
    // Returns the iterations done. The temperature is in units of what a request costs to reach.
    int run(int iterations, double temperature, bool until_feasible, const Deadline& deadline);

    std::vector<Route> best() const;
    Rank best_rank() const { return best_rank_; }
    bool is_feasible() const { return current_ && current_->score.is_feasible(); }
    int fleet() const { return current_ ? current_->fleet : 0; }

private:
    std::vector<int>& in_some_order(std::vector<int>& requests);
    bool recreate(const std::vector<int>& requests, bool is_greedy, const Deadline& deadline);
    void iterate(double temperature, const Deadline& deadline);
    void go_on_from(const Plan& plan);
    bool record(const Plan& plan);
    void adapt_prices();
    ByBreach prices_at(double level) const;

    const Problem& problem_;
    Random random_;
    Judge judge_;
    Ruin ruin_;
    Insertion insertion_;
    Descent descent_;
    std::optional<Plan> current_, best_;
    Plan candidate_;                         // equal to the current plan between iterations
    Rank best_rank_ = {1 << 30, kInfinity};  // NO_PLAN of kernel.py
    ByBreach streaks_ = {};                  // the iterations for which each rule has been broken
    double scale_ = 1;                       // the unit of the temperature
    double ceiling_ = 1;                     // a level of prices at which no breach pays
};

}  // namespace evrp::consistent
