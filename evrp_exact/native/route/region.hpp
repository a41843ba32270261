// A convex region of (time, charge, cost), held as its corners. Later, emptier and more expensive
// is always part of it too.
#pragma once

#include <span>
#include <vector>

#include "route/stop.hpp"

namespace evrp {

struct Corner {
    double time;
    double charge;
    double cost;
};

using Region = std::vector<Corner>;

inline Corner between(const Corner& a, const Corner& b, double share) {
    return {a.time + share * (b.time - a.time), a.charge + share * (b.charge - a.charge),
            a.cost + share * (b.cost - a.cost)};
}

inline bool as_good(const Corner& a, const Corner& b) {
    return a.time <= b.time + noise(b.time) && a.charge >= b.charge - noise(b.charge) &&
           a.cost <= b.cost + noise(b.cost);
}

// Whether a mix of the corners is as good as the target.
bool covers(const Region& corners, const Corner& target);

// Drops the corners that the others cover, from the one at `first` on.
void prune(Region& corners, std::size_t first = 0);

// The same for corners that all agree in `field`, time or charge.
void prune_flat(Region& corners, double Corner::* field);

// Appends the points at which the region's edges pass `level`.
void add_crossings(std::span<const Corner> corners, double Corner::* field, double level,
                   Region& found);
inline void add_crossings(Region& corners, double Corner::* field, double level) {
    add_crossings(corners, field, level, corners);
}

void keep_within(Region& corners, double Corner::* field, double level, bool is_upper);
void wait_until(Region& corners, double time);

}  // namespace evrp
