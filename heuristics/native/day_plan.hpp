// The routes of one day, with changes that can be taken back. A change may pass through routes that
// the user's rule forbids, but none of them is committed.
#pragma once

#include "random.hpp"
#include "router.hpp"

namespace evrp::alns {

// The share of a load that may be too much for a while.
inline constexpr double kMaxOverload = 0.15;

struct Score {
    int missing = 0;      // customers and shipments that must be served and are not
    double absences = 0;  // how often those have been missing so far
    Rank rank;
};

class DayPlan {
public:
    DayPlan(const Problem& problem, int day, const Chargings& chargings, Placer& placer);

    const Problem& problem() const { return *problem_; }
    const Day& day() const { return problem_->days[day_]; }
    const Router& router() const { return router_; }
    int day_index() const { return day_; }

    // A slot may hold an empty route.
    int slots() const { return count(routes_); }
    Route& route(int slot) { return routes_[slot]; }
    const Route& route(int slot) const { return routes_[slot]; }
    Route& blank(int vehicle) { return blanks_[vehicle]; }
    int slot_of(int customer) const { return slot_of_[customer]; }  // -1 if on no route
    const std::vector<int>& absent() const { return absent_; }
    const std::vector<int>& changed() const { return changed_; }
    int used(int type) const { return used_[type]; }
    int type_of(const Route& route) const { return problem_->vehicles[route.vehicle].type; }
    int depot_of(const Route& route) const { return problem_->vehicles[route.vehicle].depot; }
    bool uses_depot(int depot) const;
    int num_routes() const;
    int missing() const;
    double carrier_price(int customer) const {
        return day().weight * problem_->carrier_cost[customer];
    }

    // The fleet is shared: `elsewhere` holds the most vehicles of each type on any other day.
    void share_fleet(const std::vector<int>& elsewhere, int limit);
    void set_open_depots(const std::vector<bool>& open) { open_depots_ = open; }
    bool has_open_depot(int vehicle) const {
        return open_depots_[problem_->vehicles[vehicle].depot];
    }
    int fleet() const;
    bool within_limits() const;
    bool can_add(int vehicle) const;
    double price_of_adding(int vehicle) const;
    // An estimate for giving the route to one of its vehicle's `sizes`; infinite if none is left.
    double price_of_resizing(const Route& route, int vehicle) const;
    // Infinite unless routes may be overloaded for a while.
    void set_overload_price(double price) { overload_price_ = price; }
    double price_of_overload(double overload) const {
        return overload > 0 ? overload_price_ * overload : 0;
    }
    double overload() const;  // of routes and of depots
    double depot_overload() const;
    // What is left of the depot's capacity, which is negative if it is overloaded.
    double room(int depot) const;
    bool is_feasible() const { return missing() == 0 && overload() == 0; }

    double running_cost() const;  // of driving, surcharges and the carrier
    double surcharges() const;
    Rank rank() const;  // with overload and the whole fleet, but no other day, station or depot

    // An empty slot for a route of this vehicle.
    int add_route(int vehicle);
    // Puts absent customers between two positions, and makes those that were there absent.
    void replace(int slot, int last, std::span<const int> middle, int first, double cost);
    // Removes the customers between two positions, their partners, and more if the route is
    // infeasible then.
    void remove(int slot, int last, int first, Random& random);
    void dissolve(int slot) { replace(slot, 0, {}, routes_[slot].size() + 1, 0); }
    // These two may leave routes infeasible, for `trim` to mend.
    void exchange_tails(int slot, int last, int other, int other_last);
    void change_vehicle(int slot, int vehicle);
    void resize(int slot, int vehicle, Random& random);
    void trim(int slot, Random& random);
    // Takes customers off the changed routes until none is forbidden, and returns them.
    std::vector<int> obey_rule(Random& random);
    // Places the stations of every route anew.
    void replan(Random& random);

    bool settle();
    void commit();
    // The same, after making the changed routes feasible and allowed.
    void trim_and_commit(Random& random);
    void roll_back();

private:
    Route& edit(int slot);
    // Removes those whose partner is not on the route.
    void remove_halves(int slot);
    int culprit(const Route& route, Random& random) const;

    const Problem* problem_;
    int day_;
    Router router_;
    std::vector<Route> routes_, blanks_;
    std::vector<int> slot_of_, absent_, used_, elsewhere_;
    std::vector<bool> open_depots_;
    int fleet_limit_;
    double overload_price_ = kInfinity;

    std::vector<int> changed_;
    std::vector<Route> originals_;  // in the order of `changed_`, and kept for their memory
    std::vector<int> absent_before_, used_before_;
};

}  // namespace evrp::alns
