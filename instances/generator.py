"""Seeded instances of every class, feasible by construction."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from random import Random

from evrp_exact.instances.equipment import with_chargers, with_swaps
from evrp_exact.instances.facilities import offering_facilities
from evrp_exact.instances.globe import on_the_globe
from evrp_exact.instances.paper_scale import DISTANCE_COST, STATION_COST, VEHICLE_COST
from evrp_exact.instances.region import BATTERY, DAY, DEPOT, SPEED, TIME_PER_ENERGY, Point, Region
from evrp_exact.instances.scenarios import draw_scenarios, window_among
from evrp_exact.problem import (
    Customer,
    Depot,
    InputError,
    Instance,
    Objective,
    Station,
    Travel,
    VehicleType,
)
from evrp_exact.problem._checks import checked_whole, require_choice
from evrp_exact.problem.wording import listing

MAX_CUSTOMERS = 1000
MAX_STATIONS = 100
MAX_DEPOTS = 20
# The search for street paths grows with the cube of this.
MAX_URBAN_CUSTOMERS = 100
DEPOT_COSTS = (40, 80)
PAYLOAD = 2000.0
WINDOW_WIDTHS = (60, 90, 120, 180)
# Small enough that a day's work takes more than one load.
VAN_PAYLOAD = 600.0
RELOAD_TIME = 15.0
# Shorter than any stop to charge that a customer's window allows for.
SWAP_TIME = 5.0
# Of the three charger types only the rapid one is as fast as the windows may need.
SLOW_TIME_PER_ENERGY = 4 * TIME_PER_ENERGY

TRUCK = VehicleType("truck", capacity=PAYLOAD)
ELECTRIC = VehicleType("ev", capacity=PAYLOAD, battery=BATTERY)
PRICED_ELECTRIC = replace(ELECTRIC, fixed_cost=VEHICLE_COST, distance_cost=DISTANCE_COST)
DIESEL = VehicleType("diesel", capacity=PAYLOAD, fixed_cost=30.0, distance_cost=0.2)
# The longest trip to one customer takes 170 minutes, so this shift can serve anyone.
SHORT_SHIFT = replace(DIESEL, time_cost=0.1, max_duration=240.0)
MORNING_VAN = VehicleType(
    "morning-van",
    capacity=PAYLOAD / 2,
    fixed_cost=15.0,
    distance_cost=0.15,
    time_cost=0.1,
    window=(0, 300),
    departure="opening",
    max_distance=100.0,
)


@dataclass(frozen=True)
class _Recipe:
    objective: Objective
    vehicle: VehicleType
    windows: bool = True
    candidates: bool = False
    carrier_share: float = 0.0
    time_per_energy: float = TIME_PER_ENERGY
    extension: Callable[[Instance], Instance] | None = None
    depots: int | None = None  # by default, in a kind that has several


_RECIPES = {
    "evrptw": _Recipe("vehicles-distance", ELECTRIC),
    "elrp": _Recipe("cost", PRICED_ELECTRIC, candidates=True),
    "relrp": _Recipe("cost", PRICED_ELECTRIC, candidates=True),
    "vrppc": _Recipe("cost", DIESEL, windows=False, carrier_share=1.0),
    "cvrp": _Recipe("distance", TRUCK, windows=False),
    "vrptw": _Recipe("distance", TRUCK),
    "mixed": _Recipe("cost", PRICED_ELECTRIC, candidates=True, carrier_share=0.5),
    "reload": _Recipe(
        "cost",
        replace(PRICED_ELECTRIC, capacity=VAN_PAYLOAD),
        candidates=True,
        extension=partial(offering_facilities, reload_time=RELOAD_TIME, reload_cost=STATION_COST),
    ),
    "swap": _Recipe(
        "cost",
        PRICED_ELECTRIC,
        extension=partial(with_swaps, swap_time=SWAP_TIME, opening_cost=STATION_COST),
    ),
    "chargers": _Recipe(
        "vehicles-cost",
        ELECTRIC,
        time_per_energy=SLOW_TIME_PER_ENERGY,
        extension=lambda instance: with_chargers(replace(instance, recharge="partial")),
    ),
    "mdvrp": _Recipe("distance", TRUCK, windows=False, depots=3),
    "lrp": _Recipe("cost", DIESEL, windows=False, depots=4),
    "shifts": _Recipe("cost", SHORT_SHIFT),
    "globe": _Recipe("vehicles-distance", ELECTRIC, extension=on_the_globe),
    # It has a map and a fleet of its own, so this only says which options it takes.
    "urban": _Recipe("cost", TRUCK, depots=4),
}
KINDS = tuple(_RECIPES)


def generate(
    kind: str,
    customers: int,
    *,
    seed: int = 0,
    stations: int | None = None,
    scenarios: int | None = None,
    degree: int | None = None,
    depots: int | None = None,
) -> Instance:
    """A feasible instance of one of `KINDS`, in km, minutes, kWh, kg and euros (`urban`: pounds).

    `stations` counts sites, the depot's too; by default it grows with `customers`.
    `scenarios` (default 5) and `degree` (1 to 3, default 1) belong to `relrp`, where `customers`
    is the number over all days. `depots` belongs to `mdvrp` (default 3), `lrp` and `urban` (4).
    """
    recipe = _recipe(kind, stations=stations, scenarios=scenarios, degree=degree, depots=depots)
    most = MAX_URBAN_CUSTOMERS if kind == "urban" else MAX_CUSTOMERS
    size = checked_whole(customers, "customers", 1, most)
    rng = Random(checked_whole(seed, "seed", most=math.inf))
    name = f"{kind}-{size}-seed{seed}"
    depots = recipe.depots if depots is None else checked_whole(depots, "depots", 1, MAX_DEPOTS)
    if depots and kind == "urban":
        from evrp_exact.instances.urban import urban  # networkx is slow to load

        return urban(name, size, depots, rng)
    region = Region(_station_count(recipe, size, stations), rng)
    # Half of the candidates lie at customers.
    hosted = min(size, (len(region.sites) - 1) // 2) if recipe.candidates else 0
    own_sites = region.sites[: len(region.sites) - hosted]
    points = region.sites[len(own_sites) :]
    points += [region.customer_point() for _ in range(size - hosted)]
    places = tuple(_customer(f"C{n}", at, recipe, region, rng) for n, at in enumerate(points, 1))
    instance = Instance(
        name=name,
        depot=Depot("D", *DEPOT, window=(0, DAY) if recipe.windows else None),
        customers=places,
        stations=_stations(own_sites, places[:hosted], recipe),
        vehicle_types=_fleet(kind, recipe, places),
        travel=Travel(speed=SPEED),
        objective=recipe.objective,
        recharge="partial" if recipe.candidates else "full",
    )
    if depots:
        several = [Depot(f"D{n}", *at) for n, at in enumerate(region.depot_points(depots), 1)]
        several = _candidates(several, places, rng) if kind == "lrp" else several
        return replace(instance, depot=None, depots=tuple(several))
    if recipe.extension:
        return replace(recipe.extension(instance), name=name)
    if kind != "relrp":
        return instance
    point_of = dict(zip(places, points, strict=True))
    days = draw_scenarios(
        places,
        5 if scenarios is None else scenarios,
        1 if degree is None else degree,
        rng,
        lambda customer: region.safe_starts(point_of[customer], customer.service),
    )
    return replace(instance, scenarios=days)


def _recipe(
    kind: str, *, stations: object, scenarios: object, degree: object, depots: object
) -> _Recipe:
    require_choice(kind, "kind", KINDS)
    if stations is not None and _RECIPES[kind].vehicle.battery is None:
        raise InputError(f"a {kind} instance has no stations")
    if (scenarios, degree) != (None, None) and kind != "relrp":
        raise InputError(f"scenarios and degree belong to the kind relrp, not to {kind}")
    if depots is not None and _RECIPES[kind].depots is None:
        kinds = listing(name for name, recipe in _RECIPES.items() if recipe.depots)
        raise InputError(f"depots belongs to the kinds {kinds}, not to {kind}")
    return _RECIPES[kind]


def _station_count(recipe: _Recipe, size: int, wanted: int | None) -> int:
    if recipe.vehicle.battery is None:
        return 0
    if wanted is not None:
        return checked_whole(wanted, "stations", 1, MAX_STATIONS)
    return min(MAX_STATIONS, (6 if recipe.candidates else 3) + size // 6)


def _customer(name: str, point: Point, recipe: _Recipe, region: Region, rng: Random) -> Customer:
    customer = Customer(name, *point, demand=10 * rng.randint(5, 50))
    if recipe.windows:
        service = rng.choice((10, 15, 20))
        window = window_among(region.safe_starts(point, service), rng.choice(WINDOW_WIDTHS), rng)
        customer = replace(customer, service=service, window=window)
    if rng.random() < recipe.carrier_share:
        # A tariff by distance and weight, near what a place on a full truck costs.
        tariff = 4 + 0.1 * math.dist(DEPOT, point) + 0.025 * customer.demand
        customer = replace(customer, carrier_cost=round(tariff, 2))
    return customer


def _stations(
    sites: Sequence[Point], hosts: Sequence[Customer], recipe: _Recipe
) -> tuple[Station, ...]:
    cost = STATION_COST if recipe.candidates else None
    rate = recipe.time_per_energy
    apart = (
        Station(f"S{n}", *site, time_per_energy=rate, opening_cost=cost if n else None)
        for n, site in enumerate(sites)
    )
    hosted = (
        Station(f"at-{host.id}", at=host.id, time_per_energy=rate, opening_cost=cost)
        for host in hosts
    )
    return (*apart, *hosted)


def _candidates(depots: Sequence[Depot], customers: Sequence[Customer], rng: Random) -> list[Depot]:
    """Half of them, or two, can hold all orders. The largest to spare lets the last one fit."""
    demands = [customer.demand for customer in customers]
    enough = min(len(depots), max(2, len(depots) // 2))
    capacity = math.ceil(sum(demands) / enough + max(demands))
    return [replace(d, capacity=capacity, opening_cost=rng.randint(*DEPOT_COSTS)) for d in depots]


def _fleet(kind: str, recipe: _Recipe, customers: Sequence[Customer]) -> tuple[VehicleType, ...]:
    """A fleet is limited only where the carrier or an unlimited type can take the rest."""
    truckloads = sum(customer.demand for customer in customers) / PAYLOAD
    if kind == "vrppc":
        return (replace(DIESEL, count=max(1, math.floor(0.8 * truckloads))),)
    if kind == "mixed":
        return recipe.vehicle, replace(DIESEL, count=math.ceil(truckloads / 3))
    if kind == "shifts":
        return recipe.vehicle, MORNING_VAN
    return (recipe.vehicle,)
