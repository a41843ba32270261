#include "route/frontier.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

namespace evrp {
namespace {

using Corners = std::vector<Corner>;

constexpr std::size_t kFewCorners = 5;
constexpr double kClearly = 1e-10;  // beyond the rounding errors of a pivot

// Without this allowance, rounding errors would pile up corners that lie on one line or plane.
double noise(double value) { return 1e-13 * (1 + std::abs(value)); }

Corner between(const Corner& a, const Corner& b, double share) {
    return {a.time + share * (b.time - a.time), a.charge + share * (b.charge - a.charge),
            a.cost + share * (b.cost - a.cost)};
}

bool as_good(const Corner& a, const Corner& b) {
    return a.time <= b.time + noise(b.time) && a.charge >= b.charge - noise(b.charge) &&
           a.cost <= b.cost + noise(b.cost);
}

// The share of the way from `a` to `b` at which `field` takes this value, within the segment.
double share_at(const Corner& a, const Corner& b, double Corner::* field, double value) {
    return a.*field == b.*field ? 0
                                : std::clamp((value - a.*field) / (b.*field - a.*field), 0.0, 1.0);
}

// Whether a mix of two or three corners is as good as the target. Takes cubic time.
bool covers_by_trial(const Corners& corners, const Corner& target) {
    for (auto a = corners.begin(); a != corners.end(); ++a) {
        for (auto b = a + 1; b != corners.end(); ++b) {
            if (as_good(between(*a, *b, share_at(*a, *b, &Corner::time, target.time)), target) ||
                as_good(between(*a, *b, share_at(*a, *b, &Corner::charge, target.charge)),
                        target)) {
                return true;
            }
            const double bt = b->time - a->time, bq = b->charge - a->charge;
            const double xt = target.time - a->time, xq = target.charge - a->charge;
            for (auto c = b + 1; c != corners.end(); ++c) {
                const double ct = c->time - a->time, cq = c->charge - a->charge;
                const double area = bt * cq - bq * ct;
                if (area == 0) continue;
                const double to_b = (xt * cq - xq * ct) / area, to_c = (bt * xq - bq * xt) / area;
                if (to_b < 0 || to_c < 0 || to_b + to_c > 1) continue;
                const Corner mix{a->time + to_b * bt + to_c * ct, a->charge + to_b * bq + to_c * cq,
                                 a->cost + to_b * (b->cost - a->cost) + to_c * (c->cost - a->cost)};
                if (as_good(mix, target)) return true;
            }
        }
    }
    return false;
}

using Vector = std::array<double, 3>;

double dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

Vector cross(const Vector& a, const Vector& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

// The same question as an LP, for the dual simplex method: the cheapest mix whose lateness and lack
// of charge, each with a slack, are 0, and whose shares sum to 1. No answer if the method stalls.
std::optional<bool> covers_by_simplex(const Corners& corners, const Corner& target) {
    const int size = static_cast<int>(corners.size());  // the two slacks follow the corners
    const auto column = [&](int k) -> Vector {
        if (k >= size) return {double(k == size), double(k > size), 0};
        return {corners[k].time - target.time - noise(target.time) / 2,
                target.charge - corners[k].charge - noise(target.charge) / 2, 1};
    };
    const auto cost = [&](int k) { return k < size ? corners[k].cost - target.cost : 0; };
    const auto cheapest = std::ranges::min_element(corners, {}, &Corner::cost);
    std::array basis{size, size + 1, static_cast<int>(cheapest - corners.begin())};
    for (int pivots = 0; pivots < size + 8; ++pivots) {
        const std::array lines{column(basis[0]), column(basis[1]), column(basis[2])};
        std::array inverse{cross(lines[1], lines[2]), cross(lines[2], lines[0]),
                           cross(lines[0], lines[1])};
        const double scale = 1 / dot(lines[0], inverse[0]);
        if (!std::isfinite(scale)) break;
        Vector duals{};
        Corner mix{0, 0, 0};
        double total = 0;
        int leaving = 0;
        for (int row = 0; row < 3; ++row) {
            for (int k = 0; k < 3; ++k) duals[k] += cost(basis[row]) * (inverse[row][k] *= scale);
            const double share = inverse[row][2];
            if (share < inverse[leaving][2]) leaving = row;
            if (basis[row] >= size || share <= 0) continue;
            total += share;
            mix = between(mix, corners[basis[row]], share / total);
        }
        if (total > 0 && as_good(mix, target)) return true;
        if (duals[2] > kClearly * (1 + std::abs(target.cost))) return false;
        if (inverse[leaving][2] >= 0) break;
        int entering = -1;
        double min_ratio = kInfinity, steepest = 0;
        for (int k = 0; k < size + 2; ++k) {
            const Vector line = column(k);
            const double slope = -dot(inverse[leaving], line);
            if (slope <= kClearly || std::ranges::count(basis, k) > 0) continue;
            const double reduced = cost(k) - dot(duals, line);
            const double ratio = reduced < noise(target.cost) ? 0 : reduced / slope;
            if (ratio < min_ratio || (ratio == min_ratio && slope > steepest))
                entering = k, min_ratio = ratio, steepest = slope;
        }
        if (entering < 0)
            return inverse[leaving][2] < -kClearly ? std::optional(false) : std::nullopt;
        basis[leaving] = entering;
    }
    return std::nullopt;
}

// Whether a mix of the corners is as good as the target. The cheapest mix within the target's time
// and charge has at most three corners, and each mix is checked, so an error cannot say yes.
bool covers(const Corners& corners, const Corner& target) {
    bool early = false, full = false, cheap = false;
    for (const Corner& c : corners) {
        if (as_good(c, target)) return true;
        early |= as_good({c.time, target.charge, target.cost}, target);
        full |= as_good({target.time, c.charge, target.cost}, target);
        cheap |= as_good({target.time, target.charge, c.cost}, target);
    }
    if (!early || !full || !cheap) return false;
    const auto answer =
        corners.size() > kFewCorners ? covers_by_simplex(corners, target) : std::nullopt;
    return answer ? *answer : covers_by_trial(corners, target);
}

// Drops the corners that the others cover, from the one at `first` on.
void prune(Corners& corners, std::size_t first = 0) {
    for (std::size_t index = corners.size(); index-- > first;) {
        const Corner corner = corners[index];
        corners[index] = corners.back();
        corners.pop_back();
        if (!covers(corners, corner)) corners.push_back(corner);
    }
}

// The same for corners that all agree in `field`, time or charge: their hull is a chain in a plane.
void prune_flat(Corners& corners, double Corner::* field) {
    const auto other = field == &Corner::time ? &Corner::charge : &Corner::time;
    std::ranges::sort(corners, {}, [&](const Corner& c) {
        return std::pair(other == &Corner::time ? c.time : -c.charge, c.cost);
    });
    std::size_t kept = 0;
    for (const Corner corner : corners) {
        if (kept > 0 && as_good(corners[kept - 1], corner)) continue;
        for (; kept > 1; --kept) {
            const Corner &before = corners[kept - 2], &last = corners[kept - 1];
            const double share = share_at(before, corner, other, last.*other);
            if (!as_good(between(before, corner, share), last)) break;
        }
        corners[kept++] = corner;
    }
    corners.resize(kept);
}

// The points at which the region's edges pass `level`.
Corners crossings(const Corners& corners, double Corner::* field, double level) {
    Corners found;
    for (const Corner& below : corners) {
        if (below.*field >= level) continue;
        for (const Corner& above : corners) {
            if (above.*field <= level) continue;
            found.push_back(between(below, above, share_at(below, above, field, level)));
            found.back().*field = level;
        }
    }
    prune_flat(found, field);
    return found;
}

void append(Corners& corners, const Corners& more) {
    corners.insert(corners.end(), more.begin(), more.end());
}

void add_crossings(Corners& corners, double Corner::* field, double level) {
    append(corners, crossings(corners, field, level));
}

void keep_within(Corners& corners, double Corner::* field, double level, bool is_upper) {
    const Corners cut = crossings(corners, field, level);
    std::erase_if(corners,
                  [&](const Corner& c) { return is_upper ? c.*field > level : c.*field < level; });
    // The region shrinks, so the corners that are left of it stay corners.
    const std::size_t left = corners.size();
    append(corners, cut);
    prune(corners, left);
}

void wait_until(Corners& corners, double time) {
    if (std::ranges::none_of(corners, [&](const Corner& c) { return c.time < time; })) return;
    add_crossings(corners, &Corner::time, time);
    for (Corner& corner : corners) corner.time = std::max(corner.time, time);
    prune(corners);
}

}  // namespace

bool Frontier::drive(Forward& state, const Leg& leg) const {
    if (state.charge < leg.energy) return false;
    for (Corner& corner : state.corners) {
        corner.time += leg.time;
        corner.charge -= leg.energy;
        corner.cost -= time_cost * leg.time;
    }
    keep_within(state.corners, &Corner::charge, 0, false);
    return summarise(state);
}

bool Frontier::serve(Forward& state, const Stop& stop) const {
    keep_within(state.corners, &Corner::time, stop.closes, true);
    wait_until(state.corners, stop.opens);
    for (Corner& corner : state.corners) corner.time += stop.service;
    return summarise(state);
}

bool Frontier::charge(Forward& state, const Stop& stop) const {
    const Charger& charger = stop.charger;
    Corners& corners = state.corners;
    keep_within(corners, &Corner::time, stop.closes, true);
    const auto charged = [&](const Corner& c, double amount) -> Corner {
        const double stay =
            std::max(stop.service, stop.plug_time + charger.time_per_energy * amount);
        return {c.time + stay, c.charge + amount, c.cost + charger.premium * amount};
    };
    const double capacity = fastest.capacity;
    // So much is charged during service without making the stay any longer.
    const double spare_time = std::max(0.0, stop.service - stop.plug_time);
    const double free = charger.time_per_energy * capacity <= spare_time
                            ? capacity
                            : spare_time / charger.time_per_energy;
    Corners after, full;
    if (policy == Recharge::kPartial && free > 0)
        add_crossings(corners, &Corner::charge, capacity - free);
    for (const Corner& corner : corners) {
        const double room = capacity - corner.charge;
        full.push_back(charged(corner, room));
        full.back().charge = capacity;
        if (policy == Recharge::kFull) continue;
        after.push_back(charged(corner, 0));
        if (free > 0 && free < room) after.push_back(charged(corner, free));
    }
    prune_flat(full, &Corner::charge);
    corners = std::move(full);
    append(corners, after);
    prune(corners);
    wait_until(corners, stop.opens + stop.service);
    return summarise(state);
}

bool Frontier::finish(Forward& state, double closes) const {
    keep_within(state.corners, &Corner::time, closes, true);
    add_crossings(state.corners, &Corner::charge, fastest.initial);
    for (Corner& corner : state.corners) {
        corner.cost += depot_premium * std::max(0.0, fastest.initial - corner.charge);
    }
    return summarise(state);
}

bool Frontier::summarise(Forward& state) const {
    state.time = state.empty_time = state.extra_cost = kInfinity;
    state.charge = 0;
    for (const Corner& corner : state.corners) {
        state.time = std::min(state.time, corner.time);
        state.charge = std::max(state.charge, corner.charge);
        state.empty_time =
            std::min(state.empty_time, corner.time - fastest.time_for(corner.charge));
        state.extra_cost =
            std::min(state.extra_cost, corner.cost + time_cost * (corner.time - depot_opens));
    }
    return !state.corners.empty();
}

// What time costs is left out of the comparison: an earlier path may have to wait later on.
bool Frontier::covers(const Forward& a, const Forward& b, double saving) {
    const double allowance = saving + a.extra_cost - b.extra_cost;
    return std::ranges::all_of(b.corners, [&](const Corner& corner) {
        return evrp::covers(a.corners, {corner.time, corner.charge, corner.cost + allowance});
    });
}

}  // namespace evrp
