"""The best value of one route under taper, load, slopes and periods, by an integer program."""

import math
from itertools import pairwise

import highspy

from evrp_exact.problem import Customer, Station

HORIZON = 2000
TOLERANCE = 1e-6


def best_value(instance, stops):
    """None if the route is infeasible."""
    model, (vehicle,), travel = _Model(), instance.vehicle_types, instance.travel
    opens, closes = instance.depot.window
    clock = model.number(opens, HORIZON if vehicle.departure == "any" else opens)
    battery, free, driving, distance, bill = vehicle.battery, clock, 0, 0, 0
    charge, plugs = model.number(*[battery.start_charge if battery else 0] * 2), []
    for at, (origin, name) in enumerate(pairwise(stops), start=1):
        place, cell = instance.places[name], _cells(travel, origin, name)
        leaves, arrives = model.number(), model.number()
        model.require(leaves >= free)
        starts = [0, *(period.from_ for period in travel.periods), HORIZON]
        factors = [1, *(cell(period.factor) or 1 for period in travel.periods)]
        progress = [model.integral(time, starts, factors) for time in (leaves, arrives)]
        model.require(progress[1] - progress[0] == cell(travel.time))
        driving, distance = driving + arrives - leaves, distance + cell(travel.distance)
        free = model.number()
        if isinstance(place, Station):
            model.require(free >= arrives + place.stop_time + (place.reload_time or 0))
        elif isinstance(place, Customer):
            first, last = place.window or (0, HORIZON)
            start = model.number(first, last + TOLERANCE)
            model.require(start >= arrives, free >= start + place.service)
        if battery:
            used = battery.consumption * cell(travel.energy or travel.distance)
            per_load = battery.load_consumption * cell(travel.energy_per_load or travel.distance)
            charge = model.after_leg(charge, used + per_load * _load(instance, stops[at:]), battery)
            offers = [
                (station, charger)
                for station in instance.stations
                if name in (station.id, station.at)
                for charger in station.all_chargers
            ]
            plugs = plugs if origin == name else [model.flag() for _ in offers]
            if offers:
                charge, paid = model.stay(instance, place, offers, plugs, charge, free - arrives)
                bill += paid
    model.require(arrives <= min(closes + TOLERANCE, HORIZON))
    if vehicle.max_duration is not None:
        model.require(arrives - clock <= vehicle.max_duration + TOLERANCE)
    refill = model.number()
    model.require(refill + charge >= (battery.start_charge if battery else 0))
    cost = bill + instance.depot.energy_price * refill + vehicle.driving_cost * driving
    values = {
        "cost": distance + cost + vehicle.time_cost * (arrives - clock),
        "distance": distance + 0 * arrives,
        "vehicles-time": arrives - opens,
        "vehicles-driving-time": driving,
    }
    return model.least(values[instance.objective])


def _cells(travel, origin, target):
    def cell(matrix):
        if isinstance(matrix, float):
            return matrix
        return 0 if origin == target else matrix[travel.index[origin]][travel.index[target]]

    return cell


def _load(instance, onward):
    load = 0
    for place in map(instance.places.get, onward):
        if getattr(place, "reloads", False):
            break
        load += getattr(place, "demand", 0)
    return load


class _Model:
    def __init__(self):
        self._highs = highspy.Highs()
        self._highs.silent()
        options = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": 1e-9}
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def number(self, least=0, most=HORIZON):
        return self._highs.addVariable(lb=least, ub=most)

    def flag(self):
        return self._highs.addBinary()

    def require(self, *rows):
        for row in rows:
            self._highs.addConstr(row)

    def least(self, objective):
        self._highs.minimize(objective)
        if self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            return self._highs.getObjectiveValue()
        return None

    def integral(self, place, edges, heights):
        """Of a step function, from its first edge up to the place."""
        widths = [end - start for start, end in pairwise(edges)]
        parts = [self.number(0, width) for width in widths]
        self.require(sum(parts) + edges[0] == place)
        for (part, width), (after, room) in pairwise(zip(parts, widths, strict=True)):
            is_past = self.flag()
            self.require(part >= width * is_past, after <= room * is_past)
        return sum(height * part for height, part in zip(heights, parts, strict=True))

    def after_leg(self, charge, used, battery):
        left = self.number(battery.reserve - TOLERANCE, battery.capacity)
        if used >= 0:
            self.require(left == charge - used)
            return left
        lost, is_full = self.number(), self.flag()
        self.require(left + lost == charge - used, lost <= -used * is_full)
        self.require(left + 1 >= (battery.capacity + 1) * is_full)
        return left

    def stay(self, instance, place, offers, plugs, charge, time):
        """The charge afterwards, and what it costs."""
        full = instance.vehicle_types[0].battery.capacity
        level, amounts, paid = self.number(-1, full), [self.number() for _ in offers], 0
        self.require(level == charge + sum(amounts))
        self.require(sum(plugs) == 1 if isinstance(place, Station) else sum(plugs) <= 1)
        for (station, charger), plug, amount in zip(offers, plugs, amounts, strict=True):
            edges = [-1, *(share * full for share, _ in charger.taper), full]
            rates = [charger.time_per_energy * m for _, m in ((0, 1), *charger.taper)]
            needed = self.integral(level, edges, rates) - self.integral(charge, edges, rates)
            ample = station.stop_time + math.ceil(rates[-1] * (full + 1))
            self.require(time >= station.stop_time + needed - ample * (1 - plug))
            self.require(amount <= (full + 1) * plug)
            if instance.recharge == "full":
                self.require(level + 1 >= (full + 1) * plug)
            paid += amount * (
                instance.depot.energy_price if charger.price is None else charger.price
            )
        return level, paid
