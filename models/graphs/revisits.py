"""How often a best route may need one station between two customers.

With a choice of chargers, a loop from a station back to itself can pay: it reaches a better
charger, or lets the vehicle change to another. Among the best routes, take one with the fewest
stops. It has no loops that fewer stops could replace at no more time and cost, and a loop's only
effect is to raise the charge at its station, by a full battery at most. A vehicle may wait instead,
and no loop at one load gains energy, so periods and slopes give no further reason for one.
"""

import math
from itertools import combinations_with_replacement

import numpy as np

from evrp_exact.network.arrays import DEPOT, Floats
from evrp_exact.network.chargers import Charger, best_chargers
from evrp_exact.network.closure import shortest_paths
from evrp_exact.network.network import Network
from evrp_exact.network.rules import SpeedUp
from evrp_exact.network.vehicle_class import VehicleClass
from evrp_exact.problem import UnsupportedError

_MAX_VISITS = 10
_SHORTER = 1 - 1e-12  # points on a line make no short cut, whatever the rounding


def max_visits(network: Network, vehicle: VehicleClass) -> list[int]:
    """By station, for a class without wages. Refuses where no small number can be justified."""
    if not (vehicle.has_battery and (vehicle.has_charger_choice or vehicle.has_reloads)):
        return [1] * network.num_stations
    loops = _Loops(network, vehicle)
    # Under full recharge, or with one charger, a loop gains nothing on a single visit to a charger.
    loops_may_pay = len(vehicle.chargers) > 1 and not vehicle.full_recharge
    at_chargers = {
        station: loops.at_charger(station) if loops_may_pay else 1
        for station, facility in enumerate(vehicle.stations)
        if facility.chargers
    }
    visits = [
        at_chargers.get(station) or loops.without_charger(station, at_chargers)
        for station in range(network.num_stations)
    ]
    if vehicle.has_reloads and _load_matters(vehicle):
        # A loop to a nearer reload saves on carrying, so a charger is passed both empty and laden.
        for number in at_chargers:
            visits[number] *= 2 if vehicle.stations[number].reload_time is None else 1
    for station, count in zip(network.instance.stations, visits, strict=True):
        if count > _MAX_VISITS:
            raise UnsupportedError(
                f"a best route may come back to the station {station.id!r} between two customers "
                f"more often than the compact model allows for ({_MAX_VISITS} visits); "
                f"use --method bpc"
            )
    return visits


def _load_matters(vehicle: VehicleClass) -> bool:
    return vehicle.load_cost > 0 or vehicle.load_consumption is not None


class _Loops:
    def __init__(self, network: Network, vehicle: VehicleClass) -> None:
        self._network, self._vehicle = network, vehicle
        self._chargers = [station.chargers for station in vehicle.stations]
        stations = (slice(network.first_station, None),) * 2
        in_range = vehicle.energy[stations] <= vehicle.battery_capacity
        time = vehicle.time[stations] + [station.stop_time for station in vehicle.stations]
        energy = vehicle.energy[stations]
        if not vehicle.allows(SpeedUp.RANGE_FILTERS):
            energy = np.zeros_like(energy)  # which still bounds that of a whole loop
        self._is_constant = vehicle.allows(SpeedUp.LOOP_EXCHANGES)
        # By figure, and between stations: the least of single legs, and of round trips.
        figures = [vehicle.distance[stations], time, energy, vehicle.cost[stations]]
        self._legs = np.where(in_range, figures, np.inf)
        self._round_trips = np.array([_there_and_back(shortest_paths(legs)) for legs in self._legs])

    def at_charger(self, station: int) -> int:
        for visits in range(1, _MAX_VISITS + 1):
            if self._one_visit_dominates(station, loops=visits):
                return visits
            if visits == 2 and self._is_constant and self._one_loop_mixes_well(station):
                return visits
        return _MAX_VISITS + 1

    def without_charger(self, station: int, at_chargers: dict[int, int]) -> int:
        """Each loop has a charging stop. An earlier visit is a short cut, or a place to turn."""
        reached = np.isfinite(self._round_trips[0, station])
        stops = {other: n for other, n in at_chargers.items() if reached[other]}
        if self._may_be_short_cut(station):
            return 1 + sum(stops.values())
        # A turn changes chargers. In a plain segment one is enough, and serves as its reload too.
        turns = sum(n - 1 for other, n in stops.items() if len(self._chargers[other]) > 1)
        return 1 + turns * (_load_matters(self._vehicle) or not self._is_constant)

    def _may_be_short_cut(self, station: int) -> bool:
        vehicle, first = self._vehicle, self._network.first_station
        # The least figures do not tell, and a stop to wait at can shorten the time spent driving.
        if not self._is_constant and (vehicle.driving_cost or not vehicle.is_metric):
            return True
        node, onward = first + station, slice(first, None)
        return any(
            (matrix[:, node, None] + matrix[node, onward] < _SHORTER * matrix[:, onward]).any()
            for matrix in (vehicle.distance, vehicle.time, vehicle.cost, vehicle.energy)
        )

    def _one_visit_dominates(self, station: int, loops: int) -> bool:
        """Tries each other station as the farthest one that the loops reach."""
        vehicle, round_trips = self._vehicle, self._round_trips[:, station]
        distance, least = round_trips[0], self._min_for(station, loops)
        if math.isinf(least[0]):
            return True
        reached = set(self._chargers[station])
        for other in np.argsort(distance)[: np.isfinite(distance).sum()]:
            reached.update(self._chargers[other])
            farthest = round_trips[:, distance >= distance[other]].min(axis=1)
            figures = np.maximum(least, farthest + (loops - 1) * round_trips.min(axis=1))
            # Per unit of a full battery, which is the gain at which loops compare best.
            _, driving, energy, cost = figures / vehicle.battery_capacity
            offers = {
                Charger(driving + (1 + energy) * rate, cost + (1 + energy) * premium)
                for rate, premium, _ in reached
            }
            fits = figures[1] <= vehicle.orders.closes[DEPOT] - vehicle.orders.opens[DEPOT]
            if fits and _some_mix_escapes(offers, self._chargers[station]):
                return False
        return True

    def _min_for(self, station: int, loops: int) -> Floats:
        """The least of each figure over so many loops.

        With one charger each, S T does all that S T S T can. So every second loop must go further
        than to the nearest station.
        """
        round_trips, chargers = self._round_trips[:, station], self._chargers
        nearest = int(np.argmin(round_trips[0]))
        has_one_each = max(len(chargers[station]), len(chargers[nearest])) == 1
        further = loops // 2 if has_one_each and self._is_constant else 0
        next_best = (
            np.delete(round_trips, nearest, axis=1).min(axis=1, initial=np.inf) if further else 0.0
        )
        return np.asarray((loops - further) * round_trips.min(axis=1) + further * next_best)

    def _one_loop_mixes_well(self, station: int) -> bool:
        """Where all stations are alike, loops only serve to mix two chargers.

        If the shortest loop has one other stop, it gives any mix but for a share no larger than
        its own energy. Buying that share at the more expensive charger costs less than a second
        loop.
        """
        rates, (_, _, energy, cost) = self._chargers[station], self._legs
        if self._vehicle.has_reloads or any(other != rates for other in self._chargers):
            return False
        shortest = ~self._network.is_decision
        for legs, round_trips in zip(self._legs[:2], self._round_trips, strict=False):
            shortest &= _there_and_back(legs)[station] <= round_trips[station].min()
        # With tolls or an energy matrix, the shortest loop need not be the best in these.
        for legs, round_trips in zip(self._legs[2:], self._round_trips[2:], strict=True):
            shortest &= _SHORTER * _there_and_back(legs)[station] <= round_trips[station].min()
        spread, exists = rates[0].premium - rates[-1].premium, np.isfinite(cost)
        return bool(shortest.any() and (_SHORTER * spread * energy[exists] <= cost[exists]).all())


def _there_and_back(one_way: Floats) -> Floats:
    both_ways = one_way + one_way.T
    np.fill_diagonal(both_ways, np.inf)
    return both_ways


def _some_mix_escapes(offers: set[Charger], own: tuple[Charger, ...]) -> bool:
    """Whether a mix of the offers is faster or cheaper than each of `own`, fastest first."""
    useful = best_chargers(offers)
    times = [*(rate.time_per_energy for rate in own), math.inf]
    premiums = [math.inf, *(rate.premium for rate in own)]
    return any(
        _passes_below(first, second, Charger(*corner))
        for corner in zip(times, premiums, strict=True)
        for first, second in combinations_with_replacement(useful, 2)
    )


def _passes_below(fast: Charger, slow: Charger, corner: Charger) -> bool:
    """Whether some mix of two rates is both faster and cheaper than the corner."""
    if fast.time_per_energy >= corner.time_per_energy:
        return False
    share = 1.0
    if slow.time_per_energy > corner.time_per_energy:
        spare = corner.time_per_energy - fast.time_per_energy
        share = spare / (slow.time_per_energy - fast.time_per_energy)
    return fast.premium + share * (slow.premium - fast.premium) < corner.premium
