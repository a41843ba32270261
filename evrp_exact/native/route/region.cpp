#include "route/region.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

namespace evrp {
namespace {

constexpr std::size_t kFewCorners = 5;
constexpr double kClearly = 1e-10;  // beyond the rounding errors of a pivot

// The share of the way from `a` to `b` at which `field` takes this value, within the segment.
double share_at(const Corner& a, const Corner& b, double Corner::* field, double value) {
    return a.*field == b.*field ? 0
                                : std::clamp((value - a.*field) / (b.*field - a.*field), 0.0, 1.0);
}

// The point itself. It is found from the nearer end, as the other may be very far.
Corner point_at(const Corner& a, const Corner& b, double Corner::* field, double value) {
    const bool is_near = std::abs(value - a.*field) <= std::abs(value - b.*field);
    const Corner &near = is_near ? a : b, &far = is_near ? b : a;
    return between(near, far, share_at(near, far, field, value));
}

// Whether a mix of two or three corners is as good as the target. Takes cubic time.
bool covers_by_trial(const Region& corners, const Corner& target) {
    for (auto a = corners.begin(); a != corners.end(); ++a) {
        for (auto b = a + 1; b != corners.end(); ++b) {
            if (as_good(point_at(*a, *b, &Corner::time, target.time), target) ||
                as_good(point_at(*a, *b, &Corner::charge, target.charge), target)) {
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
std::optional<bool> covers_by_simplex(const Region& corners, const Corner& target) {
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

}  // namespace

// The cheapest mix within the target's time and charge has at most three corners, and each mix is
// checked, so an error cannot say yes.
bool covers(const Region& corners, const Corner& target) {
    const Corner worst{target.time + noise(target.time), target.charge - noise(target.charge),
                       target.cost + noise(target.cost)};
    unsigned met = 0;  // a bit for each criterion
    for (const Corner& c : corners) {
        const unsigned own =
            (c.time <= worst.time) | (c.charge >= worst.charge) << 1 | (c.cost <= worst.cost) << 2;
        if (own == 7) return true;
        met |= own;
    }
    if (met != 7) return false;
    const auto answer =
        corners.size() > kFewCorners ? covers_by_simplex(corners, target) : std::nullopt;
    return answer ? *answer : covers_by_trial(corners, target);
}

void prune(Region& corners, std::size_t first) {
    if (corners.size() < 2) return;
    for (std::size_t index = corners.size(); index-- > first;) {
        const Corner corner = corners[index];
        corners[index] = corners.back();
        corners.pop_back();
        if (!covers(corners, corner)) corners.push_back(corner);
    }
}

// Their hull is a chain in a plane.
void prune_flat(Region& corners, double Corner::* field) {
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

void add_crossings(std::span<const Corner> corners, double Corner::* field, double level,
                   Region& found) {
    thread_local Region cut;
    cut.clear();
    for (const Corner& below : corners) {
        if (below.*field >= level) continue;
        for (const Corner& above : corners) {
            if (above.*field <= level) continue;
            cut.push_back(point_at(below, above, field, level));
            cut.back().*field = level;
        }
    }
    if (cut.size() > 1) prune_flat(cut, field);
    found.insert(found.end(), cut.begin(), cut.end());
}

void keep_within(Region& corners, double Corner::* field, double level, bool is_upper) {
    const auto is_beyond = [&](const Corner& c) {
        return is_upper ? c.*field > level : c.*field < level;
    };
    const std::size_t beyond = std::ranges::count_if(corners, is_beyond),
                      left = corners.size() - beyond;
    if (beyond == 0) return;
    add_crossings(corners, field, level);
    std::erase_if(corners, is_beyond);
    // The region shrinks, so the corners that are left of it stay corners.
    prune(corners, left);
}

void wait_until(Region& corners, double time) {
    if (std::ranges::none_of(corners, [&](const Corner& c) { return c.time < time; })) return;
    add_crossings(corners, &Corner::time, time);
    for (Corner& corner : corners) corner.time = std::max(corner.time, time);
    prune(corners);
}

}  // namespace evrp
