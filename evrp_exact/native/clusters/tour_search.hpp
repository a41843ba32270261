// The best order of one day's customers, by depth-first search under the class's route model.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "deadline.hpp"
#include "route/vehicle_class.hpp"

namespace evrp {

// Limits on a start of service. A vehicle may not wait in order to keep them.
struct Interval {
    double earliest = -kInfinity;
    double latest = kInfinity;

    bool holds(double time) const { return earliest <= time && time <= latest; }
};

struct Tour {
    double cost;                 // without `visits`, a lower bound on that of every tour
    std::vector<int> visits;     // as they are driven
    std::vector<double> starts;  // by customer of the search
};

// Partial tours, by cost, by time and by dominance.
using Pruned = std::array<std::int64_t, 3>;

class TourSearch {
public:
    // Where the class has periods or a choice of roads or speeds, `starts` are only lower bounds,
    // and there must be no limits.
    static std::unique_ptr<TourSearch> of(const VehicleClass& vehicle, std::vector<int> customers,
                                          double wage, const Deadline& deadline);
    static double bytes(std::size_t customers);

    virtual ~TourSearch() = default;

    // The cheapest tour, or `any`, that keeps the limits and costs less than `below`.
    // Nothing if the deadline passes.
    virtual std::optional<Tour> run(std::span<const Interval> limits, double below, bool any) = 0;

    Pruned pruned{};
};

}  // namespace evrp
