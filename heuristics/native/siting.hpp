// The moves that open, close and swap candidate stations.
#pragma once

#include "plan.hpp"
#include "roulette.hpp"

namespace evrp::alns {

class Siting {
public:
    Siting(const Problem& problem, const Settings& settings, Random& random);

    bool has_moves() const { return !moves_.empty(); }
    // Changes the open stations, and returns those that it changed.
    std::vector<int> apply(Plan& plan);
    // Closes the stations that no route uses, and then the least used down to the limit.
    void close_surplus(Plan& plan);
    // Closes a station that is in use, and lowers the plan's limit to those that are left.
    void close_one(Plan& plan);

private:
    enum class Move { kOpen, kClose, kSwap };

    int to_close(const Plan& plan, const std::vector<bool>& open);
    int to_open(const std::vector<bool>& open, int near_node);
    int needy_customer(const Plan& plan, int closed);

    const Problem& problem_;
    Random& random_;
    Roulette<Move> moves_;
};

}  // namespace evrp::alns
