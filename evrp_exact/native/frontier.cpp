#include "frontier.hpp"

#include <algorithm>
#include <cmath>

namespace evrp {
namespace {

using Corners = std::vector<Corner>;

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

// Drops the corners that the others cover.
void prune(Corners& corners) {
    if (corners.size() < 2) return;
    Corners kept;
    for (const Corner& corner : corners) {
        if (covers(kept, corner)) continue;
        std::erase_if(kept, [&](const Corner& other) { return as_good(corner, other); });
        kept.push_back(corner);
    }
    corners = std::move(kept);
    for (std::size_t untested = corners.size(); untested > 0 && corners.size() > 2; --untested) {
        const Corner corner = corners.front();
        corners.erase(corners.begin());
        if (!covers(corners, corner)) corners.push_back(corner);
    }
}

// Adds the points at which the region's edges pass `level`. Returns whether there were any.
bool add_crossings(Corners& corners, double Corner::* field, double level) {
    const std::size_t size = corners.size();
    for (std::size_t a = 0; a < size; ++a) {
        for (std::size_t b = 0; b < size && corners[a].*field < level; ++b) {
            if (corners[b].*field <= level) continue;
            Corner crossing =
                between(corners[a], corners[b], share_at(corners[a], corners[b], field, level));
            crossing.*field = level;
            corners.push_back(crossing);
        }
    }
    return corners.size() > size;
}

void keep_within(Corners& corners, double Corner::* field, double level, bool is_upper) {
    const bool crossed = add_crossings(corners, field, level);
    std::erase_if(corners,
                  [&](const Corner& c) { return is_upper ? c.*field > level : c.*field < level; });
    if (crossed) prune(corners);
}

void wait_until(Corners& corners, double time) {
    if (std::ranges::none_of(corners, [&](const Corner& c) { return c.time < time; })) return;
    add_crossings(corners, &Corner::time, time);
    for (Corner& corner : corners) corner.time = std::max(corner.time, time);
    prune(corners);
}

}  // namespace

bool Frontier::drive(Forward& state, double time, double energy) const {
    if (state.charge < energy) return false;
    for (Corner& corner : state.corners) {
        corner.time += time;
        corner.charge -= energy;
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

bool Frontier::charge(Forward& state, const Stop& stop, const Charger& charger) const {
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
    Corners after;
    if (policy == Recharge::kPartial && free > 0)
        add_crossings(corners, &Corner::charge, capacity - free);
    for (const Corner& corner : corners) {
        const double room = capacity - corner.charge;
        after.push_back(charged(corner, room));
        after.back().charge = capacity;
        if (policy == Recharge::kFull) continue;
        after.push_back(charged(corner, 0));
        if (free > 0 && free < room) after.push_back(charged(corner, free));
    }
    corners = std::move(after);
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
    state.time = state.empty_time = state.paid = kInfinity;
    state.charge = 0;
    for (const Corner& corner : state.corners) {
        state.time = std::min(state.time, corner.time);
        state.charge = std::max(state.charge, corner.charge);
        state.empty_time =
            std::min(state.empty_time, corner.time - fastest.time_for(corner.charge));
        state.paid = std::min(state.paid, corner.cost + time_cost * (corner.time - depot_opens));
    }
    return !state.corners.empty();
}

// What time costs is left out of the comparison: an earlier path may have to wait later on.
bool Frontier::dominates(const Forward& a, const Forward& b, double slack) {
    const double allowance = slack + a.paid - b.paid;
    return std::ranges::all_of(b.corners, [&](const Corner& corner) {
        return covers(a.corners, {corner.time, corner.charge, corner.cost + allowance});
    });
}

double least_surcharge(const Frontier& frontier, const std::vector<PlannedStop>& stops) {
    struct Option {
        Frontier::Forward state;
        std::size_t charger;
    };
    std::vector<Option> options{{frontier.leave_depot(frontier.depot_opens), 0}};
    for (std::size_t at = 0; at < stops.size(); ++at) {
        const PlannedStop& stop = stops[at];
        const bool is_last = at + 1 == stops.size();
        const auto beats = [&](const Option& a, const Option& b) {
            const bool is_bound = !is_last && stops[at + 1].keeps_charger;
            return (!is_bound || a.charger == b.charger) &&
                   Frontier::dominates(a.state, b.state, b.state.paid - a.state.paid);
        };
        std::vector<Option> next;
        for (Option& option : options) {
            if (!frontier.drive(option.state, stop.time, stop.energy)) continue;
            for (std::size_t k = 0; k < std::max<std::size_t>(1, stop.chargers.size()); ++k) {
                if (stop.keeps_charger && k != option.charger) continue;
                Option choice{option.state, k};
                const bool is_feasible =
                    is_last ? frontier.finish(choice.state, stop.stop.closes)
                    : stop.chargers.empty()
                        ? frontier.serve(choice.state, stop.stop)
                        : frontier.charge(choice.state, stop.stop, stop.chargers[k]);
                if (!is_feasible ||
                    std::ranges::any_of(next, [&](const Option& o) { return beats(o, choice); }))
                    continue;
                std::erase_if(next, [&](const Option& o) { return beats(choice, o); });
                next.push_back(std::move(choice));
            }
        }
        options = std::move(next);
    }
    double least = kInfinity;
    for (const Option& option : options) least = std::min(least, option.state.paid);
    return least;
}

}  // namespace evrp
