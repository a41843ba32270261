"""The least cost of one list of stops under partial recharge, as a linear program.

It checks the oracle's own reasoning about amounts, with which it shares nothing.
"""

import math

import highspy


def min_cost(instance, vehicle, stops):
    """`stops` are (place, station, charger), the last two None where nothing is charged."""
    lp = highspy.Highs()
    lp.silent()
    battery, depot = vehicle.battery, instance.depot
    opens, closes = depot.window or (0, math.inf)
    time = lp.addVariable(opens, opens)
    charge = lp.addVariable(battery.start_charge, battery.start_charge)
    refill = lp.addVariable(0)
    paid, distance, load, last = depot.energy_price * refill, 0, 0, depot
    for place, station, charger in [*stops, (depot, None, None)]:
        leg = instance.leg(last.id, place.id)
        load = 0 if station and station.reloads else load + getattr(place, "demand", 0)
        if leg is None or load > (vehicle.capacity or math.inf) + 1e-6:
            return math.inf
        distance, last = distance + leg.distance, place
        arrival, left = time + leg.time, charge - battery.consumption * leg.distance
        lp.addConstr(left >= battery.reserve)
        amount = lp.addVariable(0, battery.capacity if charger else 0)
        time, charge = lp.addVariable(0, closes), lp.addVariable(0, battery.capacity)
        lp.addConstr(charge == left + amount)
        start = lp.addVariable(*(getattr(place, "window", None) or (0, math.inf)))
        lp.addConstr(start >= arrival)
        lp.addConstr(time >= start + getattr(place, "service", 0))
        if station:
            lp.addConstr(time >= arrival + station.stop_time + (station.reload_time or 0))
        if charger:
            lp.addConstr(time >= arrival + station.stop_time + charger.time_per_energy * amount)
            paid = paid + (depot.energy_price if charger.price is None else charger.price) * amount
    lp.addConstr(refill + charge >= battery.start_charge)
    timed = instance.objective == "vehicles-time"
    lp.minimize(time if timed else paid)
    if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return math.inf
    if timed:
        return lp.getObjectiveValue() - opens
    return (
        lp.getObjectiveValue() + vehicle.distance_cost * distance
        if instance.has_costs
        else distance
    )
