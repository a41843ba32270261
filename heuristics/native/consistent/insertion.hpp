// Puts a request into one vehicle on all its days.
#pragma once

#include "../random.hpp"
#include "plan.hpp"

namespace evrp::consistent {

using alns::Random;

class Insertion {
public:
    Insertion(Judge& judge, Random& random);

    // Where it adds least. A new vehicle has `credit` towards its fixed costs, and each vehicle is
    // overlooked with the chance `blink`. Some vehicle must be in the fleet or allowed into it.
    void insert(Plan& plan, int request, double credit, double blink);
    void insert_alone(Plan& plan, int request, int profile);

private:
    // The ends of the request follow the stops with these indices.
    struct Position {
        double price;
        double start;
        int first, second;
    };
    struct Offer {
        double price;
        double overhead;  // the part of it that is outside the vehicle's score
        int index;        // in the plan, or kNone for a new vehicle
        const Vehicle* vehicle;
    };

    void for_each_position(const Tour& tour, const Class& vehicle, const Request& request,
                           const double& bound, auto&& take) const;
    void add_offer(const Plan& plan, const Vehicle& vehicle, int index, const Request& request,
                   double fixed_cost);
    void list_positions(const Vehicle& vehicle, const Request& request, int turn);
    void combine_positions(int days);
    void try_vehicle(const Offer& offer, const Request& request);
    void put(Tour& tour, const Class& vehicle, const Request& request, const Position& at) const;
    void commit(Plan& plan, int request);

    Judge& judge_;
    const Problem& problem_;
    Random& random_;
    std::vector<Vehicle> unused_;  // by profile
    std::vector<Offer> offers_;
    std::vector<std::vector<Position>> positions_;      // for each day of the request
    std::vector<Position> chosen_;                      // combinations, of one position a day
    std::vector<std::pair<double, int>> combinations_;  // their prices, and where they begin
    Tour tour_;
    Vehicle trial_, best_;
    double best_price_ = 0;
    int best_index_ = kNone;
    bool best_adds_excess_ = false;
};

}  // namespace evrp::consistent
