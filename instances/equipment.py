"""The same map with other equipment at its stations: battery swaps, or several charger types."""

from dataclasses import replace
from itertools import pairwise

from evrp_exact.problem import Charger, InputError, Instance, Station, VehicleType
from evrp_exact.problem._checks import checked_number
from evrp_exact.problem.conventions import location_form

# The default time of a swap, as a share of a full charge.
SWAP_SHARE = 0.1
RAPID_FACTOR = 0.08


def with_swaps(
    instance: Instance, swap_time: float | None = None, opening_cost: float | None = None
) -> Instance:
    """Every station swaps batteries in `swap_time`, by default a tenth of the slowest full charge.

    With an `opening_cost`, all stations but one at the depot are candidates, and the objective is
    `cost` (the BSS-EV-LRP).
    """
    _require_single_rates(instance, "swap stations")
    if swap_time is None:
        largest = max(kind.battery.capacity for kind in instance.vehicle_types if kind.battery)
        slowest = max(_mean_rate(s.all_chargers[0]) for s in instance.stations)
        swap_time = SWAP_SHARE * slowest * largest
    time = checked_number(swap_time, "swap_time")
    stations, objective = instance.stations, instance.objective
    if opening_cost is not None:
        located = location_form(instance, checked_number(opening_cost, "opening_cost"), rate=0.0)
        # That form also offers the customers' sites, which get no swap station.
        stations = tuple(station for station in located.stations if station.id in instance.places)
        objective = "cost"
    return replace(
        instance,
        name=f"{instance.name}-swaps",
        stations=tuple(replace(s, time_per_energy=0.0, taper=(), stop_time=time) for s in stations),
        recharge="full",
        objective=objective,
    )


def _mean_rate(charger: Charger) -> float:
    """Over a charge from empty to full."""
    steps = pairwise(((0.0, 1.0), *charger.taper, (1.0, 0.0)))
    return charger.time_per_energy * sum((end - at) * times for (at, times), (end, _) in steps)


def with_chargers(instance: Instance, fast_factor: float = 0.18) -> Instance:
    """Every station gets the three charger types of Erdelić (2021), and energy is the only cost.

    The slow type has the station's own rate and the depot's price of 1. The fast one takes
    `fast_factor` of that time and costs 1.1, and the rapid one takes 0.08 of it and costs 1.2.
    All three have the station's taper.
    """
    _require_single_rates(instance, "charger types")
    factor = checked_number(fast_factor, "fast_factor")
    travels = [instance.travel_of(kind) for kind in instance.vehicle_types]
    other_costs = {
        "candidate depots": any(depot.is_candidate for depot in instance.all_depots),
        "tolls": any(t.cost or any(other.cost for other in t.alternatives) for t in travels),
        "candidate stations": any(station.is_candidate for station in instance.stations),
        "a carrier": any(customer.carrier_cost is not None for customer in instance.customers),
        "vehicles without a battery": not all(kind.battery for kind in instance.vehicle_types),
    }
    for cause, present in other_costs.items():
        if present:
            raise InputError(f"energy cannot be the only cost of {instance.name!r}: it has {cause}")
    return replace(
        instance,
        name=f"{instance.name}-chargers",
        depot=instance.depot and replace(instance.depot, energy_price=1.0),
        depots=tuple(replace(depot, energy_price=1.0) for depot in instance.depots),
        stations=tuple(_with_three_types(station, factor) for station in instance.stations),
        vehicle_types=tuple(map(_without_costs, instance.vehicle_types)),
        objective="vehicles-cost",
    )


def _without_costs(kind: VehicleType) -> VehicleType:
    moving = replace(kind, distance_cost=0, load_cost=0, drag_cost=0, driving_cost=0, fuel=None)
    return replace(moving, fixed_cost=0, time_cost=0)


def _with_three_types(station: Station, fast_factor: float) -> Station:
    slow, taper = station.all_chargers[0].time_per_energy, station.taper
    chargers = (
        Charger("slow", time_per_energy=slow, price=1.0, taper=taper),
        Charger("fast", time_per_energy=fast_factor * slow, price=1.1, taper=taper),
        Charger("rapid", time_per_energy=RAPID_FACTOR * slow, price=1.2, taper=taper),
    )
    return replace(station, time_per_energy=None, price=None, taper=(), chargers=chargers)


def _require_single_rates(instance: Instance, wanted: str) -> None:
    if not any(kind.battery for kind in instance.vehicle_types):
        cause = "has no vehicle with a battery"
    elif not instance.stations:
        cause = "has no station"
    elif any(station.reloads for station in instance.stations):
        cause = "has reloading stations"
    elif any(station.chargers for station in instance.stations):
        cause = "has charger types already"
    else:
        return
    raise InputError(f"{wanted} replace plain charging stations, but {instance.name!r} {cause}")
