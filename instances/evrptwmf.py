"""The mixed fleets of Goeke (2018, Chapter 4), on the roads of a pollution-routing file."""

import math
from dataclasses import replace
from pathlib import Path
from random import Random

from evrp_exact.formats.instances import pollution_routing
from evrp_exact.formats.text.decoding import FilePath, path_name, read_text
from evrp_exact.formats.text.lines import first_lines, located, numbered_lines
from evrp_exact.instances.copies import with_copies
from evrp_exact.instances.units import in_other_units
from evrp_exact.problem import Battery, InputError, Instance, Objective, Station, VehicleType
from evrp_exact.problem._checks import checked_whole, require_choice
from evrp_exact.problem.fuel import Fuel, cost_per_distance, fuel_costs

# Table 4.4 of the thesis. Its body and diesel engine are those of the files' own truck.
BATTERY = 80.0  # kWh
TIME_PER_ENERGY = 60 / 120  # minutes a kWh
ELECTRIC_LOSSES = 1.184692 * 1.112434  # of the motor and of the battery
WAGE = 13.1368 / 60  # dollars a minute
DIESEL = Fuel(price=1.07)  # dollars a litre
ENERGY_PRICE = 0.1106  # dollars a kWh
BATTERY_WEAR = 0.1989  # dollars a km

# The thesis takes its fleets from published plans, whose vehicles are at most about this full.
FULLEST = 0.95


def mixed_fleet(
    source: FilePath,
    *,
    objective: Objective = "distance",
    battery_cost: bool = False,
    electric: int | None = None,
    diesel: int | None = None,
    seed: int = 0,
    encoding: str | None = None,
) -> Instance:
    """An E-VRPTWMF from a pollution-routing file, in km, minutes, kWh, kg and dollars.

    Stations stand at the depot, and at a tenth of the customers' sites, drawn by `seed`. The
    `objective` is "distance" or "cost", to which `battery_cost` adds the battery's wear.
    By default the fleet is the smallest that is at most 95% full, and half of it, rounded down,
    is electric. Where only `electric` or `diesel` is given, the other type makes up that fleet.
    """
    require_choice(objective, "the objective of a mixed fleet", ("distance", "cost"))
    if battery_cost and objective != "cost":
        raise InputError("the battery's cost has no effect on distance; add --objective cost")
    rng = Random(checked_whole(seed, "seed", most=math.inf))
    stated = _read(source, encoding)
    plain = in_other_units(stated.instance, distance=1 / 1000, time=1 / 60, energy=1)
    ev, truck = _vehicles(stated, BATTERY_WEAR if battery_cost else 0.0)
    electric, diesel = _counts(plain, electric, diesel)
    customers = sorted((customer.id for customer in plain.customers), key=int)
    (depot,) = plain.all_depots
    sites = [depot.id, *sorted(rng.sample(customers, len(customers) // 10), key=int)]
    originals = {f"S{site}": site for site in sites}
    return replace(
        plain,
        name=f"E-{plain.name}-seed{seed}",
        depot=replace(depot, energy_price=ENERGY_PRICE),
        stations=tuple(Station(name, time_per_energy=TIME_PER_ENERGY) for name in originals),
        vehicle_types=(replace(ev, count=electric), replace(truck, count=diesel)),
        travel=with_copies(plain.travel, originals),
        objective=objective,
    )


def _read(source: FilePath, encoding: str | None) -> pollution_routing.PollutionRouting:
    with located(path_name(source)):
        text = read_text(source, encoding)
        if (header := pollution_routing.find_header(first_lines(text))) is None:
            raise InputError(
                "this is no pollution-routing file, whose first three lines have the number of "
                "customers, the curb weight and payload, and the lowest and highest speed"
            )
        name = Path(source).stem.strip() or "instance"
        return pollution_routing.parse_stated(numbered_lines(text), header, name)


def _vehicles(
    stated: pollution_routing.PollutionRouting, wear: float
) -> tuple[VehicleType, VehicleType]:
    """On a level road at the highest speed. A newton over a kilometre is a kilojoule."""
    speed, payload = stated.instance.travel.speed, stated.instance.vehicle_types[0].capacity
    truck, energy = stated.truck, ELECTRIC_LOSSES / 3600
    force = truck.drag_force * speed**2 + truck.rolling_force * truck.curb_weight
    battery = Battery(BATTERY, energy * force, load_consumption=energy * truck.rolling_force)
    costs = fuel_costs(truck, DIESEL, metres=1000)
    body = VehicleType(capacity=payload, time_cost=WAGE, departure="opening")
    return replace(body, id="electric", distance_cost=wear, battery=battery), replace(
        body,
        id="diesel",
        distance_cost=cost_per_distance(costs, speed / 1000),
        load_cost=costs["load_cost"],
        fuel=DIESEL,
    )


def _counts(instance: Instance, electric: int | None, diesel: int | None) -> tuple[int, int]:
    demand = sum(customer.demand for customer in instance.customers)
    payload = instance.vehicle_types[0].capacity or math.inf
    total = max(1, math.ceil(demand / (FULLEST * payload)))
    if diesel is not None:
        diesel = checked_whole(diesel, "diesel")
    if electric is None:
        electric = total // 2 if diesel is None else max(0, total - diesel)
    electric = checked_whole(electric, "electric")
    return electric, max(0, total - electric) if diesel is None else diesel
