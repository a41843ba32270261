"""What a user may change about an instance while reading it."""

from dataclasses import replace

from evrp_exact.problem import InputError, Instance, Objective, Recharge, Rounding, Station
from evrp_exact.problem._checks import checked_number


def with_convention(
    instance: Instance,
    *,
    recharge: Recharge | None,
    objective: Objective | None,
    rounding: Rounding | None,
    max_vehicles: int | None,
) -> Instance:
    """The instance under other rules. None keeps what the file says."""
    travel = instance.travel
    return replace(
        instance,
        recharge=instance.recharge if recharge is None else recharge,
        objective=instance.objective if objective is None else objective,
        travel=travel if rounding is None else replace(travel, rounding=rounding),
        max_vehicles=instance.max_vehicles if max_vehicles is None else max_vehicles,
    )


def with_vehicle_cost(instance: Instance, cost: float) -> Instance:
    if instance.objective != "cost":
        raise InputError(
            f"a vehicle cost has no effect under the objective {instance.objective!r}; "
            "add --locate or --objective cost"
        )
    cost = checked_number(cost, "the vehicle cost")
    fleet = tuple(replace(kind, fixed_cost=cost) for kind in instance.vehicle_types)
    return replace(instance, vehicle_types=fleet)


def location_form(instance: Instance, station_cost: float, rate: float | None) -> Instance:
    """The ELRP in which all sites are candidates, but for a station at the depot.

    New stations charge at `rate` or, without it, like those of the instance.
    """
    cost = checked_number(station_cost, "the station cost")
    rate = _common_rate(instance) if rate is None else rate
    stations = [
        replace(station, opening_cost=None if _is_at_depot(instance, station) else cost)
        for station in instance.stations
    ]
    equipped = {station.at for station in stations}
    stations += [
        Station(f"at-{customer.id}", at=customer.id, time_per_energy=rate, opening_cost=cost)
        for customer in instance.customers
        if customer.id not in equipped
    ]
    return replace(instance, stations=tuple(stations), recharge="partial", objective="cost")


def _common_rate(instance: Instance) -> float:
    rates = {station.time_per_energy for station in instance.stations}
    if len(rates) != 1:
        found = "its stations charge at different rates" if rates else "it has no station"
        raise InputError(f"--locate takes the charging rate from the file's stations, but {found}")
    return rates.pop()


def _is_at_depot(instance: Instance, station: Station) -> bool:
    depot = instance.depot
    if instance.travel.distance is None:
        return (station.x, station.y) == (depot.x, depot.y)
    return instance.leg(depot.id, station.id) == instance.leg(station.id, depot.id) == (0, 0)
