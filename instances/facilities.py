"""Location-routing with facilities that charge, reload or do both (LRPIF-MR)."""

from dataclasses import replace

from evrp_exact.instances.copies import with_copies
from evrp_exact.instances.paper_scale import STATION_COST, located_at_paper_scale
from evrp_exact.problem import Instance, Station
from evrp_exact.problem._checks import checked_number

# What a combined facility costs by default, as a share of its two parts.
COMBINED_SHARE = 0.75


def with_facilities(
    instance: Instance,
    *,
    battery: float | None = None,
    capacity: float | None = None,
    reload_time: float = 30.0,
    reload_cost: float = STATION_COST,
    combined_cost: float | None = None,
) -> Instance:
    """An EVRPTW instance at the scale of `with_scenarios`, whose stations' sites can also reload.

    A site can get a charger, a reloading point for `reload_cost`, or both for `combined_cost`
    (by default three quarters of the two together). `battery` is in kWh and `reload_time` in
    minutes. `capacity` replaces the payload, which must bind for reloading to be of use.
    """
    located = located_at_paper_scale(instance, battery, "facilities")
    (vehicle,) = located.vehicle_types
    if capacity is not None:
        vehicle = replace(vehicle, capacity=capacity)
    return offering_facilities(
        replace(located, name=f"{instance.name}-facilities", vehicle_types=(vehicle,)),
        reload_time=checked_number(reload_time, "reload_time"),
        reload_cost=checked_number(reload_cost, "reload_cost"),
        combined_cost=None
        if combined_cost is None
        else checked_number(combined_cost, "combined_cost"),
    )


def offering_facilities(
    instance: Instance,
    *,
    reload_time: float,
    reload_cost: float,
    combined_cost: float | None = None,
) -> Instance:
    """Each candidate that is not at a customer gets two rivals for its site."""
    stations: list[Station] = []
    originals: dict[str, str] = {}
    for station in instance.stations:
        if station.opening_cost is None or station.at:
            stations.append(station)
            continue
        charger = replace(station, site=station.id)
        usual_cost = round(COMBINED_SHARE * (station.opening_cost + reload_cost), 2)
        both = replace(
            charger,
            id=f"{station.id}-both",
            reload_time=reload_time,
            opening_cost=usual_cost if combined_cost is None else combined_cost,
        )
        dock = replace(
            both,
            id=f"{station.id}-reload",
            time_per_energy=None,
            taper=(),
            opening_cost=reload_cost,
        )
        stations += charger, dock, both
        originals |= {dock.id: station.id, both.id: station.id}
    return replace(
        instance, stations=tuple(stations), travel=with_copies(instance.travel, originals)
    )
