"""Depot location, fleet mix and emissions in a city, after Koç (2015, chapter 6)."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from random import Random
from typing import NamedTuple

from evrp_exact.instances.streets import BLOCKS_PER_KM, ZONES, Corner, Path, Streets, total, zone_at
from evrp_exact.problem import Alternative, Customer, Depot, Instance, Travel, VehicleType
from evrp_exact.problem.fuel import FuelCosts, Truck, cost_per_distance, fuel_costs
from evrp_exact.problem.travel import Matrix


class CityTruck(NamedTuple):
    id: str
    payload: float  # kg
    fixed_cost: float  # pounds a day
    costs: FuelCosts  # in km and hours

    def cost_per_km(self, speed: float, load: float = 0.0) -> float:
        return cost_per_distance(self.costs, speed, load)


def _costs(
    weight: float, engine: tuple[float, float, float], body: tuple[float, float]
) -> FuelCosts:
    """With the efficiencies of the thesis's Table 5.1."""
    truck = Truck(
        weight,
        engine_friction=engine[0],
        engine_speed=engine[1],
        displacement=engine[2],
        drag_coefficient=body[0],
        frontal_area=body[1],
        engine_efficiency=0.45,
        drive_train_efficiency=0.45,
    )
    return fuel_costs(truck, metres=1000, seconds=3600)


# Typical of trucks of 7.5, 12 and 18 tonnes. They are not taken from the thesis.
TRUCKS = (
    CityTruck("light-1", 4000, 42, _costs(3500, (0.25, 38, 4.5), (0.6, 7.0))),
    CityTruck("light-2", 7500, 49, _costs(4500, (0.23, 37, 4.5), (0.65, 7.5))),
    CityTruck("medium", 12500, 60, _costs(5500, (0.2, 36, 7.0), (0.7, 8.0))),
)
DEMANDS = (100, 1100)
DEPOT_CAPACITIES = (10_000, 15_000)

Paths = dict[tuple[Corner, Corner], Path]


def urban(name: str, customers: int, depots: int, rng: Random) -> Instance:
    """In km, minutes, kg and pounds."""
    depot_ids = [f"D{n}" for n in range(1, depots + 1)]
    demands = {f"C{n}": rng.randint(*DEMANDS) for n in range(1, customers + 1)}
    across = range(-ZONES[-1].reach, ZONES[-1].reach + 1)
    drawn = rng.sample(list(product(across, across)), depots + customers)
    corners = dict(zip([*depot_ids, *demands], drawn, strict=True))
    km = {place: [axis / BLOCKS_PER_KM for axis in corner] for place, corner in corners.items()}
    costs = [ZONES[zone_at(*corners[depot])].depot_cost for depot in depot_ids]
    capacities = _capacities(depots, sum(demands.values()), rng)
    streets = Streets(drawn)
    return Instance(
        name=name,
        depots=tuple(
            Depot(depot, *km[depot], opening_cost=cost, capacity=capacity)
            for depot, cost, capacity in zip(depot_ids, costs, capacities, strict=True)
        ),
        customers=tuple(Customer(c, *km[c], demand=demand) for c, demand in demands.items()),
        vehicle_types=tuple(
            VehicleType(
                truck.id,
                capacity=truck.payload,
                fixed_cost=truck.fixed_cost,
                distance_cost=0.0,
                load_cost=truck.costs["load_cost"],
                travel=_travel(truck, corners, streets),
            )
            for truck in TRUCKS
        ),
    )


def _capacities(depots: int, demand: float, rng: Random) -> list[int]:
    """Raised where need be, so that however the orders are dealt out, the next fits somewhere."""
    drawn = [rng.randint(*DEPOT_CAPACITIES) for _ in range(depots)]
    factor = max(1.0, (demand + depots * DEMANDS[1]) / sum(drawn))
    return [math.ceil(factor * capacity) for capacity in drawn]


def _travel(truck: CityTruck, places: Mapping[str, Corner], streets: Streets) -> Travel:
    """The main road is the cheapest for the empty truck, and the alternative for the full one."""
    corners = list(places.values())
    empty, full = ([truck.cost_per_km(z.speed, load) for z in ZONES] for load in (0, truck.payload))
    main: Paths = {}
    laden: Paths = {}
    for index, origin in enumerate(corners):
        targets = corners[index:]
        for target, path in zip(targets, streets.cheapest(origin, targets, empty), strict=True):
            main[origin, target] = main[target, origin] = path
        # A load costs the same in every zone, so it can only speak for a shorter path.
        detours = [t for t in targets if sum(main[origin, t]) > _blocks_between(origin, t)]
        for target, path in zip(detours, streets.cheapest(origin, detours, full), strict=True):
            if path != main[origin, target]:
                laden[origin, target] = laden[target, origin] = path
    rates = [1.0] * len(ZONES), [60 / zone.speed for zone in ZONES], empty
    distance, time, cost = (_matrix(main, corners, per_km) for per_km in rates)
    others = [_matrix(laden, corners, per_km) for per_km in rates]
    alternative = Alternative(distance=others[0], time=others[1], cost=others[2])
    return Travel(
        ids=tuple(places),
        distance=distance,
        time=time,
        cost=cost,
        alternatives=(alternative,) if laden else (),
    )


def _blocks_between(start: Corner, end: Corner) -> int:
    return abs(start[0] - end[0]) + abs(start[1] - end[1])


def _matrix(paths: Paths, corners: Sequence[Corner], per_km: Sequence[float]) -> Matrix:
    return tuple(
        tuple(round(total(paths[a, b], per_km), 6) if (a, b) in paths else None for b in corners)
        for a in corners
    )
