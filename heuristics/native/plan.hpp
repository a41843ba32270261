// All days together, with the stations, the depots and the fleet that they share.
#pragma once

#include "day_plan.hpp"

namespace evrp::alns {

class Plan {
public:
    // All that a change of stations or fleet may have to take back.
    struct Snapshot {
        std::vector<DayPlan> days;
        std::vector<bool> open;
    };

    Plan(const Problem& problem, const Settings& settings);
    Plan(const Plan&) = delete;

    // The day, told what the others need of the fleet.
    DayPlan& enter(int day);
    const std::vector<DayPlan>& days() const { return days_; }
    std::vector<int> fleet(int without_day = -1) const;  // by type
    int fleet_size() const;
    int missing() const;
    bool is_feasible() const;
    Rank rank() const;  // pays for the stations and depots that are used, whichever are open
    std::vector<IndexedRoute> routes() const;

    const std::vector<bool>& open() const { return open_; }
    std::vector<int> station_visits() const;  // by station
    // Routes that need a closed station lose customers.
    void set_open(const std::vector<bool>& open, Random& random);
    // Opens every station or, of several at one site, the one that offers most.
    void open_all(Random& random) { set_open(most_open(), random); }
    // Leaves every day with one vehicle of this type less than the busiest has now.
    void retire(int type, Random& random);
    // Dissolves the routes of the depots that close, and those that a new one is nearer to.
    void use_depots(const std::vector<bool>& open);

    void load(const std::vector<IndexedRoute>& routes, Random& random);
    Snapshot snapshot() const { return {days_, open_}; }
    void restore(Snapshot&& snapshot);

    int fleet_limit;
    int station_limit;
    Placer placer;

private:
    std::vector<bool> most_open() const;
    void announce_open();
    bool is_better_off_elsewhere(const Route& route, const std::vector<bool>& open) const;

    const Problem& problem_;
    Chargings chargings_;
    std::vector<DayPlan> days_;
    std::vector<bool> open_;
    std::vector<bool> open_depots_;
};

}  // namespace evrp::alns
