// The insertion operators: greedy insertion with blinks, in one of several orders.
#pragma once

#include "day_plan.hpp"
#include "deadline.hpp"
#include "roulette.hpp"
#include "rule_prices.hpp"

namespace evrp::alns {

// What a rebuilt plan must achieve. Knowing it lets a hopeless attempt end early.
struct Target {
    Score before;
    double max_cost;
    bool penalised = false;  // whether absences count as a cost

    bool is_met_by(const Score& score) const {
        if (penalised) {
            return (score.missing == 0 && score.rank.fleet < before.rank.fleet) ||
                   score.rank.cost + score.absences <= max_cost;
        }
        if (before.missing > 0) {
            return score.missing < before.missing || score.absences < before.absences ||
                   (score.absences == before.absences && score.rank.cost <= max_cost);
        }
        return score.missing == 0 && score.rank <= Rank{before.rank.fleet, max_cost};
    }
};

// Leaves each shipment in the list once, as its pickup.
void keep_leaders(const Problem& problem, std::vector<int>& customers);

// On any one leg of a route without reloads.
double peak_load(const Problem& problem, const Route& route);

class Recreate {
public:
    Recreate(const Problem& problem, const Settings& settings, Random& random);

    // Inserts whoever fits. For `short_routes`, one that the user's rule allows is at first let be.
    void fill(DayPlan& plan, const Deadline& deadline, bool short_routes = false);
    // Inserts `pending`, which holds no deliveries, and says whether the target may have been met.
    // `absences` is by customer.
    bool apply(DayPlan& plan, std::vector<int>& pending, const std::vector<double>& absences,
               const Target& target);
    void reward(bool success) {
        orders_.reward(success);
        if (problem_.has_route_rule) rule_.reward(success);
    }

private:
    // Positions that are priced with their stations, in all and once one is feasible.
    static constexpr int kMaxPriced = 30, kMaxCompared = 6;
    // Further ones, which lose by the user's rule alone.
    static constexpr int kMaxRefused = 60;

    enum class Order { kRandom, kDemand, kFar, kClose, kWindow, kAbsences, kCarrier };

    struct Option {
        double price;  // an estimate until `cost` is known
        Route* route;
        int slot;     // -1 for a new route
        int segment;  // the position after which the customer comes
        double overhead;
        int vehicle;  // the route's, or a larger one
        double cost = kInfinity;
        int passed = 0;  // customers between a pickup and its delivery
    };
    // A segment that can take a pickup.
    struct Opening {
        int segment;
        double added;           // cost, unless the delivery follows at once
        double aboard;          // of the route's own shipments
        Clock::Forward leaves;  // the pickup
    };

    void sort(const DayPlan& plan, std::vector<int>& pending, const std::vector<double>& absences);
    // Ends the forbidden routes, and looks for allowed ones for the customers that this frees.
    void obey_rule(DayPlan& plan, const Deadline* deadline = nullptr);
    // If it `spares_vehicles`, a new route is the last resort.
    bool insert(DayPlan& plan, int customer, double most, bool spares_vehicles = false);
    void scan(DayPlan& plan, Route& route, int slot, int customer, double overhead);
    double hoped_saving(const DayPlan& plan, const Route& route) const;
    // Valid until the next call.
    Splice splice_of(const Option& option, int customer);
    void price_with_stations(DayPlan& plan, int customer);
    void insert_sequence(DayPlan& plan, std::vector<int> pending);
    void downsize(DayPlan& plan);
    void outsource_losses(DayPlan& plan);

    // See shipments.cpp.
    void scan_with_shipments(DayPlan& plan, Route& route, int slot, int customer, double overhead);
    // These two say whether the hold of the vehicle ruled out a position.
    bool scan_for(DayPlan& plan, const Option& base, int customer);
    bool find_openings(const Day& day, const Route& route, int customer, double hold);
    void bound_deliveries(const Day& day, const Route& route, int delivery);
    void shortlist(const Option& option);

    const Problem& problem_;
    Random& random_;
    Roulette<Order> orders_;
    RulePrices rule_;
    bool blinks_;
    bool noisy_carrier_;
    bool sequences_;
    bool resizes_;

    bool short_routes_ = false;
    double blink_chance_ = 0;
    double fixed_cost_share_ = 1;  // a new vehicle may pay off only with later customers
    Option best_{};
    std::vector<Option> options_;
    double cutoff_ = kInfinity;  // the price from which an option has no chance to be priced
    std::vector<int> middle_;
    std::vector<Opening> openings_;
    std::vector<double> least_added_;  // by a delivery, on each segment or a later one
    std::vector<double> keys_;
    std::vector<double> depot_overhead_;  // for overloading each with the customer in hand
};

}  // namespace evrp::alns
