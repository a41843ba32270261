// A solution of a day's LP, kept as orders of customers so that other stations can be tried on it.
// It only guides a search, so its stations are placed by a quick heuristic.
#pragma once

#include <span>
#include <vector>

#include "deadline.hpp"
#include "route/vehicle_class.hpp"

namespace evrp {

class Witness {
public:
    // Its cost is the weight times the sum of each order's share of the cost of its route.
    Witness(const VehicleClass& vehicle, const std::vector<std::vector<int>>& orders,
            const std::vector<double>& shares, double weight);

    // At an infinite level, whether all its routes are feasible.
    bool beats(double level, std::span<const bool> usable);

    // Many of the other stations that can open together while it does not beat the level. At an
    // infinite one, the share `damage` of the routes that fail without them must fail still.
    std::vector<int> harmless(double level, std::span<const bool> usable, std::vector<int> others,
                              double damage, const Deadline& deadline);

    // The way to one stop of an order. The lists have visits.
    struct Segment {
        int from;
        int to;
        double latest;              // arrival
        std::vector<int> stations;  // that there is time for, the least detour first
        std::vector<int> hosted;    // that serve `to` while charging
    };

private:
    using Usable = std::vector<char>;

    struct Tour {
        double share;
        std::vector<Segment> segments;
    };

    // On the cost, or on the shares of the routes that fail.
    struct Limit {
        double value;
        bool counts_failures;
    };

    double value(const Tour& tour, Limit limit, const Usable& usable) const;
    bool is_below(Limit limit, const Usable& usable);
    void open_harmless(Limit limit, Usable& usable, std::span<const int> group,
                       std::vector<int>& opened, const Deadline& deadline);

    const VehicleClass& vehicle_;
    double weight_;
    std::vector<Tour> tours_;
};

}  // namespace evrp
