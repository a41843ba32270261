"""The least cost of one list of stops on the main roads, as a linear program.

It checks the oracle's reasoning about amounts, departures and loads, and shares nothing with it.
"""

import math
from itertools import takewhile

import highspy

from evrp_exact.problem import Battery


def min_cost(instance, vehicle, depot, stops):
    """`stops` are (place, station, charger), the last two None where nothing is charged."""
    lp = highspy.Highs()
    lp.silent()
    battery = vehicle.battery or Battery(0, 0)
    opens, closes = depot.window or (0, math.inf)
    begins, ends = vehicle.window or (0, math.inf)
    first = max(opens, begins)
    time = departure = lp.addVariable(first, first if vehicle.departure == "opening" else math.inf)
    charge = lp.addVariable(battery.start_charge, battery.start_charge)
    refill = lp.addVariable(0)
    paid, driving, distance, last = depot.energy_price * refill, 0, 0, depot
    for index, (place, station, charger) in enumerate([*stops, (depot, None, None)]):
        ahead = takewhile(lambda stop: not (stop[1] and stop[1].reloads), stops[index:])
        load = sum(getattr(stop[0], "demand", 0) for stop in ahead)
        roads = instance.roads(last.id, place.id, vehicle)
        if not roads or load > (vehicle.capacity or math.inf) + 1e-6:
            return math.inf
        (leg,) = roads
        distance, last = distance + leg.distance, place
        driving += leg.distance * (vehicle.distance_cost + vehicle.load_cost * load)
        driving += vehicle.driving_cost * leg.time + leg.toll
        arrival, left = time + leg.time, charge - battery.consumption * leg.distance
        lp.addConstr(left >= battery.reserve)
        amount = lp.addVariable(0, battery.capacity if charger else 0)
        least = battery.capacity if charger and instance.recharge == "full" else 0
        time, charge = lp.addVariable(0, min(closes, ends)), lp.addVariable(least, battery.capacity)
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
    if vehicle.max_duration is not None:
        lp.addConstr(time - departure <= vehicle.max_duration)
    unpaid = vehicle.unpaid_service * sum(getattr(stop[0], "service", 0) for stop in stops)
    timed = instance.objective == "vehicles-time"
    lp.minimize(time if timed else paid + vehicle.time_cost * (time - departure))
    too_far = distance > (vehicle.max_distance or math.inf) + 1e-6
    if too_far or lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return math.inf
    if timed:
        return lp.getObjectiveValue() - opens
    if instance.has_costs:
        return lp.getObjectiveValue() + driving - vehicle.time_cost * unpaid
    return distance
