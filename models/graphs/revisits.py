"""How often a best route may need one station between two customers.

With a choice of chargers, a loop from a station back to itself can pay: it reaches a better
charger, or lets the vehicle change to another. Among the best routes, take one with the fewest
stops. It has no loops that fewer stops could replace at no more time and cost, and a loop's only
effect is to raise the charge at its station, by a full battery at most.
"""

import math
from itertools import combinations_with_replacement

import numpy as np

from evrp_exact.network.arrays import Floats
from evrp_exact.network.closure import shortest_paths
from evrp_exact.network.network import Network, Rate, Vehicle, best_rates
from evrp_exact.problem import UnsupportedError

_MOST_VISITS = 10
_SHORTER = 1 - 1e-12  # points on a line make no short cut, whatever the rounding


def most_visits(network: Network, vehicle: Vehicle) -> list[int]:
    """By station. Raises UnsupportedError where no small number can be justified."""
    if not (vehicle.has_battery and (network.has_charger_choice or network.has_reloads)):
        return [1] * network.num_stations
    loops = _Loops(network, vehicle)
    # Under full recharge, or with one rate, a loop gains nothing on a single visit to a charger.
    loops_may_pay = network.has_charger_choice and not network.full_recharge
    at_chargers = {
        station: loops.at_charger(station) if loops_may_pay else 1
        for station, rates in enumerate(network.chargers)
        if rates
    }
    visits = [
        at_chargers.get(station) or loops.without_charger(station, at_chargers)
        for station in range(network.num_stations)
    ]
    for station, count in zip(network.instance.stations, visits, strict=True):
        if count > _MOST_VISITS:
            raise UnsupportedError(
                f"a best route may come back to the station {station.id!r} between two customers "
                f"more often than the compact model allows for ({_MOST_VISITS} visits); "
                f"use --method bpc"
            )
    return visits


class _Loops:
    def __init__(self, network: Network, vehicle: Vehicle) -> None:
        self._network, self._vehicle = network, vehicle
        stations = slice(network.first_station, None)
        distance = network.distance[stations, stations]
        energy = vehicle.consumption * np.where(np.isfinite(distance), distance, 0.0)
        in_range = np.isfinite(distance) & (energy <= vehicle.battery_capacity)
        self._leg_distance = np.where(in_range, distance, np.inf)
        self._leg_time = np.where(
            in_range, network.time[stations, stations] + network.stop_time, np.inf
        )
        self._distance = _round_trips(shortest_paths(self._leg_distance))
        self._time = _round_trips(shortest_paths(self._leg_time))
        self._day_length = max(orders.closes[0] - orders.opens[0] for orders in network.days)

    def at_charger(self, station: int) -> int:
        for visits in range(1, _MOST_VISITS + 1):
            if self._one_visit_beats(station, loops=visits):
                return visits
            if visits == 2 and self._one_loop_mixes_well(station):
                return visits
        return _MOST_VISITS + 1

    def without_charger(self, station: int, at_chargers: dict[int, int]) -> int:
        """An earlier stop is needed only as a short cut, and each loop then has a charging stop."""
        network, node = self._network, self._network.first_station + station
        onward = slice(network.first_station, None)
        is_short_cut = any(
            (matrix[:, node, None] + matrix[node, onward] < _SHORTER * matrix[:, onward]).any()
            for matrix in (network.distance, network.time)
        )
        reached = np.isfinite(self._distance[station])
        return 1 + is_short_cut * sum(n for other, n in at_chargers.items() if reached[other])

    def _one_visit_beats(self, station: int, loops: int) -> bool:
        """Tries each other station as the farthest one that the loops reach."""
        network, vehicle = self._network, self._vehicle
        distance, time = self._distance[station], self._time[station]
        shortest, quickest = self._least_for(station, loops)
        if math.isinf(shortest):
            return True
        reached = set(network.chargers[station])
        for other in np.argsort(distance)[: np.isfinite(distance).sum()]:
            reached.update(network.chargers[other])
            least_distance = max(shortest, distance[other] + (loops - 1) * distance.min())
            farthest = time[distance >= distance[other]].min()
            least_time = max(quickest, farthest + (loops - 1) * time.min())
            # Per unit of a full battery, which is the gain at which loops compare best.
            driving = least_time / vehicle.battery_capacity
            length = least_distance / vehicle.battery_capacity
            bought = 1 + vehicle.consumption * length
            offers = {
                Rate(driving + bought * rate, vehicle.distance_cost * length + bought * premium)
                for rate, premium in reached
            }
            fits = least_time <= self._day_length
            if fits and _some_mix_escapes(offers, network.chargers[station]):
                return False
        return True

    def _least_for(self, station: int, loops: int) -> tuple[float, float]:
        """The least distance and time of so many loops.

        With one charger each, S T does all that S T S T can. So every second loop must go further
        than to the nearest station.
        """
        distance, time = self._distance[station], self._time[station]
        nearest, chargers = int(np.argmin(distance)), self._network.chargers
        further = loops // 2 if max(len(chargers[station]), len(chargers[nearest])) == 1 else 0

        def least(trips: Floats) -> float:
            next_best = np.delete(trips, nearest).min(initial=np.inf) if further else 0.0
            return float((loops - further) * trips.min() + further * next_best)

        return least(distance), least(time)

    def _one_loop_mixes_well(self, station: int) -> bool:
        """Where all stations are alike, loops only serve to mix two chargers.

        If the shortest loop has one other stop, it gives any mix but for a share no larger than
        its own energy. Buying that share at the dearer charger costs less than a second loop.
        """
        network, vehicle, rates = self._network, self._vehicle, self._network.chargers[station]
        if network.has_reloads or any(other != rates for other in network.chargers):
            return False
        shortest = (
            (_round_trips(self._leg_distance)[station] <= self._distance[station].min())
            & (_round_trips(self._leg_time)[station] <= self._time[station].min())
            & ~network.is_decision
        )
        spread = rates[0].premium - rates[-1].premium
        return bool(shortest.any()) and spread * vehicle.consumption <= vehicle.distance_cost


def _round_trips(one_way: Floats) -> Floats:
    both_ways = one_way + one_way.T
    np.fill_diagonal(both_ways, np.inf)
    return both_ways


def _some_mix_escapes(offers: set[Rate], own: tuple[Rate, ...]) -> bool:
    """Whether a mix of the offers is faster or cheaper than each of `own`, fastest first."""
    useful = best_rates(offers)
    times = [*(rate.time_per_energy for rate in own), math.inf]
    premiums = [math.inf, *(rate.premium for rate in own)]
    return any(
        _passes_below(first, second, Rate(*corner))
        for corner in zip(times, premiums, strict=True)
        for first, second in combinations_with_replacement(useful, 2)
    )


def _passes_below(fast: Rate, slow: Rate, corner: Rate) -> bool:
    """Whether some mix of two rates is both faster and cheaper than the corner."""
    if fast.time_per_energy >= corner.time_per_energy:
        return False
    share = 1.0
    if slow.time_per_energy > corner.time_per_energy:
        spare = corner.time_per_energy - fast.time_per_energy
        share = spare / (slow.time_per_energy - fast.time_per_energy)
    return fast.premium + share * (slow.premium - fast.premium) < corner.premium
