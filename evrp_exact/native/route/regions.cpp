#include "route/regions.hpp"

#include <utility>

namespace evrp {
namespace {

using Forward = Regions::Forward;
using Backward = Regions::Backward;
using Union = std::vector<Region>;

// The best of each criterion.
Corner ideal_of(const Region& region) {
    Corner ideal{kInfinity, -kInfinity, kInfinity};
    for (const Corner& c : region)
        ideal = {std::min(ideal.time, c.time), std::max(ideal.charge, c.charge),
                 std::min(ideal.cost, c.cost)};
    return ideal;
}

// `other` is taken as dearer by the allowance, and as emptier by `slack`.
bool contains(const Region& region, const Region& other, double allowance = 0, double slack = 0) {
    const auto eased = [&](const Corner& c) {
        return Corner{c.time, c.charge - slack, c.cost + allowance};
    };
    return as_good(ideal_of(region), eased(ideal_of(other))) &&
           std::ranges::all_of(other,
                               [&](const Corner& corner) { return covers(region, eased(corner)); });
}

void add(Union& regions, Region&& region) {
    prune(region);
    if (region.empty() ||
        std::ranges::any_of(regions, [&](const Region& kept) { return contains(kept, region); }))
        return;
    std::erase_if(regions, [&](const Region& kept) { return contains(region, kept); });
    regions.push_back(std::move(region));
}

void cap_charge(Region& region, double level) {
    add_crossings(region, &Corner::charge, level);
    for (Corner& corner : region) corner.charge = std::min(corner.charge, level);
}

// Over each passage, a leg maps a convex region to a convex one.
void drive_in_traffic(const Region& region, int cell, const Terms& terms, Union& arrivals) {
    const auto [first, last] = std::ranges::minmax(region, {}, &Corner::time);
    const bool may_wait = terms.driving_cost > 0;
    Passage now = terms.back.traffic.passage(cell, first.time);
    for (double from = first.time;; now.advance()) {
        const double until = std::max(from, now.until());
        Region part = region;
        keep_within(part, &Corner::time, until, true);
        wait_until(part, std::exchange(from, until));
        for (std::size_t k = part.size(); may_wait && until < kInfinity && k-- > 0;)
            part.push_back({until, part[k].charge, part[k].cost});
        for (Corner& corner : part) {
            corner.cost += terms.driving_cost * now.duration(corner.time);
            corner.time = now.arrival(corner.time);
        }
        add(arrivals, std::move(part));
        if (until >= (may_wait ? kInfinity : last.time)) return;
    }
}

// The time of a stop is convex in the room before it, and linear in the room after it as long as
// that stays between two bends of the charger's curve. So each such band gives a convex region.
void charge(Region region, const Stop& stop, const Curve& charger, Union& charged) {
    const double spare = std::max(0.0, stop.service - stop.plug_time);
    ValueAt time_to(charger);
    TimeOf reached_in(charger);
    const auto bends = charger.points();
    const std::size_t size = region.size();
    for (const Point& bend : bends) {
        const auto cross_at = [&](double level) {
            add_crossings({region.data(), size}, &Corner::charge, level, region);
        };
        cross_at(bend.x);
        if (spare > 0) cross_at(reached_in(bend.y - spare));
    }
    for (auto top = bends.begin() + 1; top != bends.end(); ++top) {
        Region band;
        band.reserve(2 * region.size());
        for (const Corner& corner : region) {
            const double level = std::min(corner.charge, top->x), begun = time_to(level);
            const double least = std::max(level, top[-1].x);
            double before = -1;
            for (const double wanted :
                 {least, spare > 0 ? reached_in(begun + spare) : least, top->x}) {
                const double after = std::clamp(wanted, least, top->x);
                if (after == std::exchange(before, after)) continue;
                const double stay =
                    std::max(stop.service, stop.plug_time + (time_to(after) - begun));
                band.push_back({corner.time + stay, after,
                                corner.cost + stop.charger.premium * (after - level)});
            }
        }
        add(charged, std::move(band));
    }
}

// A corner's time less its charge is the duration.
void keep_duration_within(Region& region, double limit) {
    const auto excess = [&](const Corner& corner) { return corner.time - corner.charge - limit; };
    Region kept;
    for (const Corner& within : region) {
        if (excess(within) > 0) continue;
        kept.push_back(within);
        for (const Corner& beyond : region) {
            if (excess(beyond) <= 0) continue;
            kept.push_back(
                between(within, beyond, excess(within) / (excess(within) - excess(beyond))));
        }
    }
    if (kept.size() != region.size()) prune(kept);
    region = std::move(kept);
}

// Of regions or of corners, keeps the earliest, the fullest, and the cheapest others.
template <class Part>
void thin(std::vector<Part>& parts, double most, auto&& ideal) {
    if (double(parts.size()) <= most) return;
    std::ranges::stable_sort(parts, {}, [&](const Part& part) { return ideal(part).cost; });
    const auto keep = [&](std::size_t place, auto&& key) {
        const auto rest = parts.begin() + place;
        const auto best = std::ranges::min_element(rest, parts.end(), {}, key);
        std::rotate(rest, best, best + 1);
    };
    keep(0, [&](const Part& part) { return ideal(part).time; });
    keep(1, [&](const Part& part) { return -ideal(part).charge; });
    parts.resize(std::size_t(most));
}

bool summarise(Forward& state) {
    const Terms& terms = *state.terms;
    if (terms.is_limited()) {
        for (Region& region : state.regions) keep_duration_within(region, terms.max_duration);
    }
    std::erase_if(state.regions, [](const Region& region) { return region.empty(); });
    thin(state.regions, terms.max_regions, ideal_of);
    for (Region& region : state.regions) thin(region, 2 * terms.max_regions, std::identity());
    // A far corner's cost has large rounding errors, and must not beat a near one's by those.
    std::pair surest(kInfinity, kInfinity);
    state.time = state.empty_time = kInfinity;
    state.charge = 0;
    for (const Region& region : state.regions) {
        for (const Corner& corner : region) {
            const double room = terms.has_battery ? corner.charge : 0;
            state.time = std::min(state.time, corner.time);
            state.charge = std::max(state.charge, room);
            state.empty_time =
                std::min(state.empty_time, corner.time - terms.fastest.time_for(room));
            const double cost = corner.cost + terms.time_cost * (corner.time + terms.opens);
            surest = std::min(surest, {cost + 1e-13 * std::abs(corner.cost), cost});
        }
    }
    state.pay_for_timing(surest.second);
    return !state.regions.empty();
}

bool summarise(Backward& state) {
    const Terms& terms = *state.terms;
    if (!terms.is_paid_from_departure) state.wages = terms.time_cost * (-state.time - terms.opens);
    state.extra_cost = state.wages + state.rest;
    return true;
}

}  // namespace

Forward Regions::start(double) const {
    const Terms& terms = *terms_;
    const double capacity = terms.fastest.capacity, initial = terms.fastest.initial;
    Region region;
    for (const double back : {terms.horizon, terms.opens}) {
        const double wages = terms.time_cost * (back - terms.opens);
        if (terms.is_limited()) {
            region.push_back({-back, -back, wages});
        } else {
            region.push_back({-back, capacity - initial, wages});
            region.push_back({-back, capacity, wages + terms.depot_premium * initial});
        }
    }
    prune(region);
    Forward state{{{}, 0, 0, terms.odometer.end(), &terms}, 0, {region}};
    summarise(state);
    return state;
}

Backward Regions::end(double closes) const {
    const double room = terms_->fastest.capacity - terms_->fastest.initial;
    return {{closes, room, closes - terms_->fastest.time_for(room)}, 0, 0, 0, terms_.get()};
}

bool Regions::drive(Forward& state, const Leg& leg) const {
    const Terms& terms = *terms_;
    double energy = leg.energy;
    if (terms.energy_per_load)
        energy = terms.empty_energy[leg.cell] + state.on_board * terms.energy_per_load[leg.cell];
    if (state.charge < energy || !terms.odometer.drive(state.odometer, leg, state.rest))
        return false;
    state.rest += terms.energy_price * (energy - leg.energy);
    state.rest -= (terms.time_cost + terms.driving_cost) * leg.time;
    const bool has_traffic = terms.back.traffic.exists();
    Union arrivals;
    for (Region& region : state.regions) {
        for (Corner& corner : region)
            corner.time += has_traffic ? 0 : leg.time, corner.charge -= energy;
        if (energy > 0) keep_within(region, &Corner::charge, 0, false);
        if (energy < 0) cap_charge(region, terms.fastest.capacity), prune(region);
        if (has_traffic && !region.empty()) drive_in_traffic(region, leg.cell, terms, arrivals);
    }
    if (has_traffic) state.regions = std::move(arrivals);
    return summarise(state);
}

bool Regions::visit(Forward& state, const Stop& stop) const {
    const Terms& terms = *terms_;
    Union left;
    for (Region& region : state.regions) {
        keep_within(region, &Corner::time, stop.closes, true);
        if (!stop.charges) {
            for (Corner& corner : region) corner.time += stop.service;
            continue;
        }
        // The vehicle leaves full, whatever room it could do with.
        if (terms.full_recharge) cap_charge(region, 0), prune(region);
        charge(std::move(region), stop, terms.back.chargers[stop.charger_number], left);
    }
    if (stop.charges) state.regions = std::move(left);
    for (Region& region : state.regions) wait_until(region, stop.opens + stop.service);
    if (state.regions.size() > 1) {
        for (Region& region : std::exchange(state.regions, {}))
            add(state.regions, std::move(region));
    }
    if (terms.energy_per_load) state.on_board = stop.reloads ? 0 : state.on_board + stop.demand;
    state.rest += terms.refund(stop);
    terms.odometer.visit(state.odometer, stop, state.rest);
    return summarise(state);
}

bool Regions::finish(Forward& state, double closes) const {
    const Terms& terms = *terms_;
    const double room = terms.fastest.capacity - terms.fastest.initial;
    for (Region& region : state.regions) {
        keep_within(region, &Corner::time, closes, true);
        if (terms.has_battery) keep_within(region, &Corner::charge, room, false);
    }
    if (!summarise(state)) return false;
    if (terms.is_paid_from_departure) return true;
    double least = kInfinity;
    for (const Region& region : state.regions)
        least = std::min(least, std::ranges::min(region, {}, &Corner::cost).cost);
    state.pay_for_timing(least);
    return true;
}

bool Regions::covers(const Forward& a, const Forward& b, double saving) {
    const double more = a.on_board - b.on_board;
    if ((a.terms->load_can_help ? std::abs(more) : more) > noise(b.on_board) ||
        a.odometer.driven < b.odometer.driven)
        return false;
    const double allowance = a.allowance(b, saving);
    return allowance > -kInfinity && std::ranges::all_of(b.regions, [&](const Region& other) {
               return std::ranges::any_of(a.regions, [&](const Region& own) {
                   return contains(own, other, allowance, a.terms->charge_noise());
               });
           });
}

bool Regions::drive(Backward& state, const Leg& leg) const {
    if (!terms_->is_paid_from_departure) state.rest -= terms_->time_cost * leg.time;
    return terms_->drive_relaxed(state, leg) && summarise(state);
}

bool Regions::visit(Backward& state, const Stop& stop) const {
    const Terms& terms = *terms_;
    state.rest +=
        terms.is_paid_from_departure ? terms.time_cost * terms.paid_stay(stop) : terms.refund(stop);
    return terms.fastest.visit(state, stop) && summarise(state);
}

// A quicker path keeps the wages that it has saved only as far as no waiting or charging can take
// its lead away.
bool Regions::covers(const Backward& a, const Backward& b, double saving) {
    const Terms& terms = *a.terms;
    if (!terms.relaxed_covers(a, b)) return false;
    double lost = b.wages - a.wages;
    if (lost > 0 && -a.time >= terms.last_change)
        lost -= terms.time_cost * (a.empty_time - b.empty_time);
    return lost <= saving + noise(b.wages);
}

}  // namespace evrp
