"""Random routes with taper, load, slopes and periods."""

import random
from dataclasses import replace

from evrp_exact.problem import (
    Battery,
    Charger,
    Customer,
    Depot,
    Instance,
    Period,
    Station,
    Travel,
    VehicleType,
)

FAMILIES = "taper", "slopes", "periods", "no battery", "all"


def random_route(seed, family, customers=4):
    """An instance, and a route whose windows and limits are drawn near what it needs."""
    rng = random.Random(f"{family} {seed}")
    has_battery, has_prices = family != "no battery", rng.random() < 0.6

    def curve():
        tapers = [(), [(0.5, 3)], [(0.25, 1.5), (0.75, 4)], [(0.05, 2), (0.85, 2.5)]]
        return {
            "time_per_energy": rng.choice([0, 0.25, 0.25, 0.5, 0.5, 1]),
            "price": rng.choice([None, 0, 2]) if has_prices else None,
            "taper": rng.choice(tapers) if family in ("taper", "all") else (),
        }

    def equipment():
        chargers = [Charger(name, **curve()) for name in "ab"]
        choice = {"chargers": chargers} if rng.random() < 0.4 else curve()
        return {"stop_time": rng.choice([0, 0, 4]), **choice}

    orders, stations, stops, clock = [], [], ["D"], 10
    for index in range(customers):
        if has_battery and (index % 2 or rng.random() < 0.2):
            if not stations or stations[0].at or rng.random() < 0.8:
                reload_time = rng.choice([None, None, 3])
                stations.insert(0, Station(f"S{index}", reload_time=reload_time, **equipment()))
            stops += [stations[0].id] * rng.choice([1, 1, 1, 2])
            clock += 22
        clock += rng.randint(8, 30)
        window = rng.choice([None, None, (clock, clock + rng.randint(0, 40)), (0, clock + 25)])
        name = f"C{index}"
        orders.append(Customer(name, demand=index, service=rng.randint(0, 6), window=window))
        stops.append(name)
        if has_battery and rng.random() < 0.25:
            stations.append(Station(f"at{index}", at=name, **equipment()))
    ids = ["D", *(order.id for order in orders), *(s.id for s in stations if not s.at)]

    def matrix(*values):
        return [[rng.choice(values) for _ in ids] for _ in ids]

    parts, per_load = {"distance": matrix(*range(4, 12)), "time": matrix(*range(3, 20))}, 0
    if family in ("slopes", "all"):
        heights, per_load = [rng.randint(0, 20) for _ in ids], rng.choice([0, 1 / 16])
        climbs = [[to - start for to in heights] for start in heights]
        parts["energy"] = [[rng.randint(3, 9) + climb for climb in row] for row in climbs]
        if per_load and rng.random() < 0.5:
            parts["energy_per_load"] = [[2 + climb for climb in row] for row in climbs]
    if family not in ("taper", "slopes"):
        speeds = 0.5, 0.75, 1, 1.6, 2.5
        parts["periods"] = [
            Period(start, rng.choice([matrix(*speeds), *speeds]))
            for start in sorted(rng.sample(range(clock + 30), rng.randint(1, 4)))
        ]
    battery = Battery(
        32, initial=rng.choice([None, 26]), reserve=rng.choice([0, 2]), load_consumption=per_load
    )
    vehicle = VehicleType(
        battery=battery if has_battery else None,
        time_cost=rng.choice([0, 0.5]),
        driving_cost=rng.choice([0, 0, 1.5]),
        departure=rng.choice(["any", "opening"]),
        max_duration=rng.choice([None, clock * rng.uniform(0.6, 1.4)]),
    )
    objectives = "cost", "cost", "cost", "distance", "vehicles-time", "vehicles-driving-time"
    instance = Instance(
        depot=Depot(
            "D", window=(5, rng.choice([None, clock + 60])), energy_price=rng.choice([0, 1])
        ),
        customers=orders,
        stations=stations,
        vehicle_types=[vehicle],
        travel=Travel(ids=ids, **parts),
        objective=rng.choice(objectives),
        recharge=rng.choice(["partial", "partial", "full"]),
    )
    return instance, [*stops, "D"]


def in_other_units(instance, *, epoch=0.0, energy=1.0):
    """The same instance with its clock moved on, and with `energy` new units for each old one."""

    def later(place):
        return replace(place, window=place.window and tuple(epoch + time for time in place.window))

    def per_unit(owner):
        rate, price = owner.time_per_energy, owner.price
        return replace(
            owner, time_per_energy=rate and rate / energy, price=price and price / energy
        )

    (vehicle,), travel = instance.vehicle_types, instance.travel
    if battery := vehicle.battery:
        amounts = {name: value and value * energy for name, value in vars(battery).items()}
        vehicle = replace(vehicle, battery=Battery(**amounts))
    return replace(
        instance,
        depot=replace(later(instance.depot), energy_price=instance.depot.energy_price / energy),
        customers=list(map(later, instance.customers)),
        stations=[
            replace(per_unit(station), chargers=list(map(per_unit, station.chargers)))
            for station in instance.stations
        ],
        vehicle_types=[vehicle],
        travel=replace(travel, periods=[Period(p.from_ + epoch, p.factor) for p in travel.periods]),
    )
