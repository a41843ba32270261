// One search: ruin and recreate under annealing, with trials of other stations and fleets.
//
// While customers are missing, a plan counts as better if it lacks fewer, or if those that it lacks
// have been missing less often (Christiaens, Vanden Berghe 2020). The same loop thus finds a first
// plan and makes do with a smaller fleet.
#pragma once

#include "deadline.hpp"
#include "penalties.hpp"
#include "plan.hpp"
#include "recreate.hpp"
#include "route_log.hpp"
#include "ruin.hpp"
#include "siting.hpp"

namespace evrp::alns {

class Searcher {
public:
    Searcher(const Problem& problem, const Settings& settings, std::uint64_t seed);

    // Serves whoever fits, as far as the time allows.
    void construct(const Deadline& deadline);
    // Returns the iterations done. The temperature is in units of the mean cost of a leg.
    int run(int iterations, double temperature, bool until_complete, const Deadline& deadline);
    // Forbids the present number of vehicles, which leaves customers missing. Until the next
    // `load`, all stations are open if they may be.
    void shrink_fleet(const Deadline& deadline);
    // The same for the present number of stations, with a fleet of at most this size.
    void shed_station(int fleet, const Deadline& deadline);
    // Goes on with these depots open.
    void use_depots(const std::vector<bool>& open, const Deadline& deadline);
    // Goes on from a feasible plan.
    void load(const std::vector<IndexedRoute>& routes);
    // Goes on from routes that keep the limits on fleet and stations, and serve nobody twice.
    void complete(const std::vector<IndexedRoute>& routes, const Deadline& deadline);
    // Until the next `load`, changes these days only, within the present stations and fleet.
    void confine(const std::vector<int>& days);

    const Problem& problem() const { return problem_; }
    const Plan& plan() const { return plan_; }
    const std::vector<IndexedRoute>& best() const { return best_; }
    Rank best_rank() const { return best_rank_; }
    const RouteLog& log() const { return log_; }

private:
    void try_short_routes(DayPlan& day, const Deadline& deadline);
    void refill(const Deadline& deadline);
    int draw_day();
    int draw_seed(const DayPlan& day, const std::vector<int>& stations);
    void iterate(int day_index, const std::vector<int>& stations);
    bool rebuild(DayPlan& day, int seed, const Target& target);
    void gather_pending(const DayPlan& day, int seed);
    int trial(const Deadline& deadline);
    std::vector<int> change_stations_or_fleet(const Deadline& deadline);
    void change_fleet();

    Score score(const DayPlan& day) const;
    Score score() const;
    double tolerated_loss();
    void record(const DayPlan* changed);
    void log_routes(const DayPlan* changed, Rank rank);

    const Problem& problem_;
    Random random_;
    Plan plan_;
    Ruin ruin_;
    Recreate recreate_;
    Siting siting_;
    RouteLog log_;
    Penalties penalties_;
    bool adaptive_, local_search_, annealing_, fleet_moves_, may_miss_, may_overload_;

    std::vector<int> days_;          // those that are searched
    std::vector<int> frozen_fleet_;  // by type, while confined
    std::vector<int> pending_, absent_before_;
    double temperature_ = 0;
    double leg_cost_ = 0;
    int until_trial_ = 0;
    bool in_trial_ = false;
    bool is_all_open_ = false;
    int infeasible_for_ = 0;

    std::vector<IndexedRoute> best_;
    Rank best_rank_ = kNoPlan;
};

}  // namespace evrp::alns
