// The cheapest stations that are known for each order of customers, by the true cost.
//
// True costs are slow to find, so the work is rationed: each iteration earns some. That pays for
// everything on a small instance, where orders recur, and for a share of the moves on a large one.
// Work is counted and not timed, so that a seed fixes the result.
#pragma once

#include <map>

#include "problem.hpp"

namespace evrp::alns {

struct Placed {
    double cost = kInfinity;
    std::vector<int> visits = {};
    int searched_at = -1;     // the number of the set of open stations
    bool is_minimal = false;  // whether needless stations have been dropped
};

class Placer {
public:
    Placer(const Problem& problem, bool may_search) : problem_(problem), may_search_(may_search) {}

    void set_open(const std::vector<bool>& open);
    void begin_iteration();
    void end_iteration() { prices_moves_ = false; }
    // Whether this iteration prices its moves by their true cost.
    bool prices_moves() const { return prices_moves_; }

    // Valid until the next iteration. It has no visits if the order is new.
    Placed& recall(const VehicleClass& vehicle, const std::vector<int>& customers);
    // Keeps the visits if they are feasible and cheaper.
    void offer(const VehicleClass& vehicle, std::vector<int> visits, Placed& best);
    // Places stations by exact labeling, if that has not been done and there is work to spare.
    void search(const VehicleClass& vehicle, std::span<const int> customers, bool is_urgent,
                Placed& best);

private:
    bool is_open(int visit) const {
        return problem_.visit(visit).station == kNone || open_[problem_.visit(visit).station];
    }
    std::vector<int> promising(const VehicleClass& vehicle, std::span<const int> customers,
                               const Placed& best) const;

    // In stops that are costed, and in extensions of a label.
    static constexpr int kMaxCostingCredit = 20'000, kMaxSearchCredit = 60'000;

    const Problem& problem_;
    const bool may_search_;
    std::map<const VehicleClass*, std::map<std::vector<int>, Placed>> known_;
    std::vector<bool> open_;
    std::map<std::vector<bool>, int> numbers_;
    int open_number_ = 0;
    int costing_credit_ = kMaxCostingCredit;
    int search_credit_ = kMaxSearchCredit;
    bool prices_moves_ = false;
};

}  // namespace evrp::alns
