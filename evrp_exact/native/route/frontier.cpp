#include "route/frontier.hpp"

#include <algorithm>

namespace evrp {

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
    Region& corners = state.corners;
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
    Region after, full;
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
    corners.insert(corners.end(), after.begin(), after.end());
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
