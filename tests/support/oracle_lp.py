"""The least cost of one list of stops on the main roads, as a linear program.

It checks the oracle's reasoning about amounts, departures and loads, and shares nothing with it.
Tapers and periods add binary variables, and the drag at a chosen speed is approached by tangents.
It allows no tolerance on times and charges.
"""

import math
from itertools import pairwise, product, takewhile

import highspy

from evrp_exact.problem import Battery

HORIZON = 3000  # by which a route with periods must be back


def min_cost_of_places(instance, vehicle, depot, places):
    """The least over all choices of chargers."""
    ways = product(*(_ways_to_charge(instance, vehicle, place) for place in places))
    return min(min_cost(instance, vehicle, depot, way) for way in ways)


def _ways_to_charge(instance, vehicle, place):
    if place in instance.stations:
        return [(place, place, charger) for charger in place.all_chargers or [None]]
    hosted = [s for s in instance.stations if s.at == place.id and vehicle.battery]
    return [(place, None, None), *((place, s, c) for s in hosted for c in s.all_chargers)]


def min_cost(instance, vehicle, depot, stops):
    """`stops` are (place, station, charger), the last two None where nothing is charged."""
    carried = _carried(instance, [place.id for place, *_ in stops])
    if carried is None:
        return math.inf
    lp, drags = highspy.Highs(), []
    lp.silent()
    for option in ("mip_rel_gap", "mip_abs_gap", "mip_feasibility_tolerance"):
        lp.setOptionValue(option, 1e-9)
    lp.setOptionValue("primal_feasibility_tolerance", 1e-9)
    battery = vehicle.battery or Battery(0, 0)
    opens, closes = depot.window or (0, math.inf)
    begins, ends = vehicle.window or (0, math.inf)
    first = max(opens, begins)
    time = departure = lp.addVariable(first, first if vehicle.departure == "opening" else math.inf)
    charge = lp.addVariable(battery.start_charge, battery.start_charge)
    refill = lp.addVariable(0)
    travel, on_road = instance.travel_of(vehicle), 0
    paid, driving, distance, last = depot.energy_price * refill, 0, 0, depot
    for index, (place, station, charger) in enumerate([*stops, (depot, None, None)]):
        ahead = takewhile(lambda stop: not (stop[1] and stop[1].reloads), stops[index:])
        load = sum(getattr(stop[0], "demand", 0) for stop in ahead) + carried[index]
        roads = instance.roads(last.id, place.id, vehicle)
        if not roads or load > (vehicle.capacity or math.inf) + 1e-6:
            return math.inf
        (leg,) = roads
        sites = instance.site(last.id).id, instance.site(place.id).id
        distance, last = distance + leg.distance, place
        driving += leg.distance * (vehicle.distance_cost + vehicle.load_cost * load)
        driving += leg.toll
        leaves, arrival = lp.addVariable(0), lp.addVariable(0)
        lp.addConstr(leaves >= time)
        speeds = [(p.from_, _cell(travel, p.factor, sites, 1)) for p in travel.periods]
        before, after = (_integral(lp, moment, speeds, HORIZON) for moment in (leaves, arrival))
        if vehicle.speed_range:
            time_on_leg = lp.addVariable(*(leg.distance / v for v in vehicle.speed_range[::-1]))
            if leg.distance and vehicle.drag_cost and instance.has_costs:
                drags.append((lp.addVariable(0), vehicle.drag_cost * leg.distance**3, time_on_leg))
                paid = paid + drags[-1][0]
        else:
            time_on_leg = leg.time
            driving += vehicle.drag_cost * leg.distance**3 / (leg.time or 1) ** 2
        lp.addConstr(after - before == time_on_leg)
        on_road = on_road + arrival - leaves
        used = battery.consumption * _cell(travel, travel.energy, sites, leg.distance)
        per_load = _cell(travel, travel.energy_per_load, sites, leg.distance)
        used += battery.load_consumption * load * per_load
        left = lp.addVariable(battery.reserve, battery.capacity)
        lp.addConstr(left <= charge - used)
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
            steps = [(share * battery.capacity, multiple) for share, multiple in charger.taper]
            low, high = (_integral(lp, level, steps, battery.capacity) for level in (left, charge))
            plugged = charger.time_per_energy * (high - low)
            lp.addConstr(time >= arrival + station.stop_time + plugged)
            paid = paid + (depot.energy_price if charger.price is None else charger.price) * amount
    lp.addConstr(refill + charge >= battery.start_charge)
    if vehicle.max_duration is not None:
        lp.addConstr(time - departure <= vehicle.max_duration)
    unpaid = vehicle.unpaid_service * sum(getattr(stop[0], "service", 0) for stop in stops)
    paid = paid + vehicle.driving_cost * on_road + vehicle.time_cost * (time - departure)
    times = {"vehicles-time": time - opens, "vehicles-driving-time": on_road}
    lp.minimize(times.get(instance.objective, paid))
    _add_tangents(lp, drags)
    too_far = distance > (vehicle.max_distance or math.inf) + 1e-6
    if too_far or lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return math.inf
    if instance.objective in times:
        return lp.getObjectiveValue()
    if instance.has_costs:
        return lp.getObjectiveValue() + driving - vehicle.time_cost * unpaid
    return distance


def _carried(instance, names):
    """The amount of the shipments on each leg, or None if one is split or delivered first."""
    amounts = [0] * (len(names) + 1)
    for shipment in instance.shipments:
        ends = [name for name in names if name in shipment.ends]
        if ends and ends != [shipment.pickup, shipment.delivery]:
            return None
        for index in range(*map(names.index, ends)) if ends else ():
            amounts[index + 1] += shipment.amount
    return amounts


def _add_tangents(lp, drags):
    """Solve again until each (drag, factor, time) has a drag of factor / time ** 2."""
    while drags and lp.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        tangents = [
            drag >= factor / now**2 * (3 - 2 / now * time)
            for drag, factor, time in drags
            if lp.val(drag) < factor / (now := lp.val(time)) ** 2 - 1e-8
        ]
        if not tangents:
            return
        lp.addConstrs(tangents)
        lp.solve()


def _cell(travel, matrix, sites, otherwise):
    if matrix is None or sites[0] == sites[1]:
        return otherwise
    if isinstance(matrix, float):
        return matrix
    return matrix[travel.index[sites[0]]][travel.index[sites[1]]]


def _integral(lp, variable, steps, most):
    """From 0 to `variable`, of a function that is 1 and then the value of each (from, value)."""
    if not steps:
        return variable
    starts, values = zip((0, 1), *steps, strict=True)
    widths = [end - start for start, end in pairwise([*starts, most])]
    parts = [lp.addVariable(0, width) for width in widths]
    lp.addConstr(sum(parts) == variable)
    for (part, width), (following, its_width) in pairwise(zip(parts, widths, strict=True)):
        is_full = lp.addBinary()
        lp.addConstr(part >= width * is_full)
        lp.addConstr(following <= its_width * is_full)
    return sum(value * part for value, part in zip(values, parts, strict=True))
