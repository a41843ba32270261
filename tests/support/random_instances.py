"""Seeded instances of every class, with the odd features on which solvers go wrong.

Most are feasible, but not all. The default sizes suit the oracle.
"""

import math
import random
from dataclasses import replace

from evrp_exact.problem import (
    Battery,
    Charger,
    Customer,
    Depot,
    Instance,
    Order,
    Scenario,
    Station,
    Travel,
    VehicleType,
)

KINDS = ("evrptw", "matrix", "cvrp", "vrptw", "elrp", "relrp", "vrppc", "mixed")
EXTENSION_KINDS = ("reload", "swap", "chargers", "time", "reserve")

# How often each kind has each feature.
FEATURES = ("battery", "windows", "matrix", "candidates", "scenarios", "carrier", "types")
CHANCES = {
    "evrptw": (1, 0.85, 0, 0, 0, 0, 0),
    "matrix": (0.9, 0.85, 1, 0, 0, 0, 0),
    "cvrp": (0, 0, 0.3, 0, 0, 0, 0),
    "vrptw": (0, 1, 0.3, 0, 0, 0, 0),
    "elrp": (1, 0.9, 0.15, 1, 0, 0, 0),
    "relrp": (1, 0.9, 0.15, 1, 1, 0, 0),
    "vrppc": (0, 0.25, 0.15, 0, 0, 1, 0.6),
    "mixed": (1, 0.85, 0.3, 0.6, 0.35, 0.5, 1),
    "reload": (0.7, 0.8, 0.25, 0.5, 0.25, 0.12, 0.35),
    "swap": (1, 0.85, 0.25, 0.5, 0.2, 0.1, 0.2),
    "chargers": (1, 0.95, 0.25, 0, 0.2, 0.08, 0.2),
    "time": (0.9, 0.85, 0.25, 0.25, 0.25, 0, 0.25),
    "reserve": (1, 0.9, 0.25, 0.35, 0.2, 0.1, 0.25),
}
# "choice" is rates or prices that differ. It never comes with candidates.
EXTENSIONS = ("reloads", "swaps", "choice", "stops", "reserve")
EXTENSION_CHANCES = {
    "reload": (1, 0.05, 0.15, 0.3, 0.15),
    "swap": (0.1, 1, 0.3, 1, 0.15),
    "chargers": (0.15, 0, 1, 0.3, 0.2),
    "time": (0.2, 0.1, 0.4, 0.4, 0.2),
    "reserve": (0.1, 0, 0.1, 0.85, 0.9),
}
RADIUS = 30
LARGEST_SMALL = 7


def random_instance(seed, kind, customers=None):
    """The same instance for the same arguments. Without `customers` it has 2 to 6."""
    draw = ExtendedDraw if kind in EXTENSION_KINDS else _Draw
    return draw(seed, kind, customers).instance()


class _Draw:
    features = CHANCES

    def __init__(self, seed, kind, size):
        self.rng = random.Random(f"{kind} {seed}")
        self.name = f"{kind}-{seed}"
        self.has = self.some_of(FEATURES, self.features[kind])
        # Many routes are feasible without windows, and candidates multiply them.
        wide = "battery" in self.has and ("windows" not in self.has or "candidates" in self.has)
        usual = self.pick(3, 4, 4, 5, 5) if wide else self.pick(3, 4, 5, 5, 6, 6)
        self.size = usual if size is None else size
        self.large = self.size > LARGEST_SMALL
        # Whole numbers on a coarse grid make ties, and limits that are met exactly.
        self.whole = self.chance(0.35)
        self.opens = self.pick(0, 0, 0, 25)
        self.closes = self.opens + self.pick(200, 260, 340)
        self.rate = self.pick(0, 1, 1, 0.5) if self.whole else self.pick(0, 0.3, 0.3, 0.7, 1.1)

    def chance(self, probability):
        return self.rng.random() < probability

    def some_of(self, names, chances):
        return {name for name, p in zip(names, chances, strict=True) if self.chance(p)}

    def pick(self, *options):
        return self.rng.choice(options)

    def number(self, low, high):
        value = self.rng.uniform(low, high)
        return 5 * round(value / 5) if self.whole else round(value, 2)

    def instance(self):
        customers = self.customers()
        stations = self.stations(customers) if self.has & {"battery", "reloads"} else []
        timed = "windows" in self.has and self.chance(0.9)
        depot = Depot("D", 0, 0, window=(self.opens, self.closes) if timed else None)
        candidates = sum(station.is_candidate for station in stations)
        capped = candidates and self.chance(0.3)
        return Instance(
            name=self.name,
            depot=depot,
            customers=customers,
            stations=stations,
            vehicle_types=self.vehicle_types(),
            scenarios=self.scenarios(customers) if "scenarios" in self.has else (),
            travel=self.travel([depot, *customers, *(s for s in stations if not s.at)]),
            objective=self.objective(),
            recharge=self.pick("full", "partial"),
            max_vehicles=self.fleet_limit() if self.chance(0.2) else None,
            max_open_stations=self.rng.randint(candidates // 3, candidates) if capped else None,
        )

    def objective(self):
        if "carrier" in self.has:
            return "cost"
        costly = ["cost"] * 3 if self.has & {"candidates", "types"} else []
        return self.pick("vehicles-distance", "distance", "cost", *costly)

    def point(self, nearest=0.0, farthest=1.0, angle=None):
        radius = RADIUS * math.sqrt(self.rng.uniform(nearest**2, farthest**2))
        angle = self.rng.uniform(0, math.tau) if angle is None else angle
        x, y = radius * math.cos(angle), radius * math.sin(angle)
        return self.number(x, x), self.number(y, y)

    def window(self, x, y):
        if "windows" not in self.has or self.chance(0.1):
            return None
        away = math.hypot(x, y)
        closes = self.number(self.opens + 1.4 * away + 15, self.closes - 1.5 * away - 20)
        return max(0, closes - self.pick(0, 10, 30, 30, 60, 60, 120)), closes

    def demand(self):
        return 0 if self.chance(0.12) else self.number(4, 30)

    def customers(self):
        customers = []
        for number in range(1, self.size + 1):
            x, y = self.point()
            outsourced = "carrier" in self.has and self.chance(0.8)
            customer = Customer(
                f"C{number}",
                x,
                y,
                demand=self.demand(),
                service=self.pick(0, 5, 10, 15),
                window=self.window(x, y),
                carrier_cost=self.cost(10, 70) if outsourced else None,
            )
            if customers and self.chance(0.1):
                twin = self.pick(*customers)
                customer = replace(customer, x=twin.x, y=twin.y, window=twin.window)
                if self.chance(0.5):
                    # A cycle between these two uses up no resource at all.
                    customers[customers.index(twin)] = replace(twin, demand=0, service=0)
                    customer = replace(customer, demand=0, service=0)
            customers.append(customer)
        return customers

    def cost(self, low, high):
        return 0 if self.chance(0.08) else self.number(low, high)

    def stations(self, customers):
        locating = "candidates" in self.has
        apart = self.pick(4, 5, 6) if self.large else self.pick(0, 1, 2, 2, 2, 3, 3, 3)
        hosts = self.pick(0, 1, 2, 2) if locating else self.pick(0, 0, 0, 1)
        hosts = hosts * (1 + self.size // 10) if self.large else min(hosts, 4 - apart)
        sites = {}
        for number in range(apart):
            if self.large or not customers:
                angle = math.tau * number / apart
            else:
                # Towards the farthest customers, which could not be served otherwise.
                by_distance = sorted(customers, key=lambda c: -math.hypot(c.x, c.y))
                target = by_distance[number % len(customers)]
                angle = math.atan2(target.y, target.x) + self.rng.uniform(-0.5, 0.5)
            x, y = self.point(0.4, 0.9, angle)
            sites[f"S{number + 1}"] = {"x": x, "y": y}
        for host in self.rng.sample(customers, min(hosts, len(customers))):
            sites[f"at-{host.id}"] = {"at": host.id}
        if self.chance(0.5):
            sites["S0"] = {"x": 0, "y": 0}
        stations = []
        for name, site in sites.items():
            candidate = locating and self.chance(0.2 if name == "S0" else 0.85)
            price = self.cost(3, 30) if candidate else None
            stations.append(Station(name, **site, time_per_energy=self.rate, opening_cost=price))
        return stations

    def fleet_limit(self):
        return max(1, round(self.size * self.rng.uniform(0.35, 0.8)))

    def battery(self):
        consumption = self.pick(1, 1, 2) if self.whole else self.pick(1, 0.76, 1.2)
        capacity = consumption * self.number(1.5 * RADIUS, 2.5 * RADIUS)
        initial = self.number(0.5 * capacity, capacity - 3) if self.chance(0.2) else None
        return Battery(capacity, consumption, initial=initial)

    def vehicle_types(self):
        number = self.pick(2, 2, 3) if "types" in self.has else 1
        limited = 0.9 if "carrier" in self.has else 0.6 if number > 1 else 0.2
        kinds = []
        for index in range(number):
            electric = "battery" in self.has and (index == 0 or self.chance(0.4))
            count = math.ceil(self.fleet_limit() / number) if self.chance(limited) else None
            roomy = 1.5 if self.large else 1
            kinds.append(
                VehicleType(
                    f"type{index + 1}",
                    count=0 if index and self.chance(0.05) else count,
                    capacity=None if self.chance(0.12) else roomy * self.number(30, 80),
                    fixed_cost=self.pick(0, self.number(5, 30), self.number(5, 60)),
                    distance_cost=0 if self.chance(0.04) else self.pick(1, 1, 0.5, 1.5, 0.0522),
                    battery=self.battery() if electric else None,
                )
            )
        return kinds

    def order(self, customer):
        return Order(
            customer.id,
            demand=self.demand() if self.chance(0.5) else None,
            service=self.pick(0, 5, 20) if self.chance(0.3) else None,
            window=self.window(customer.x, customer.y) if self.chance(0.4) else None,
        )

    def scenarios(self, customers):
        scenarios = []
        for number in range(self.pick(1, 2, 2, 3, 3)):
            share = 0 if self.chance(0.04) else self.pick(0.6, 0.8)
            orders = [self.order(customer) for customer in customers if self.chance(share)]
            weight = self.pick(1, 1, 1, 0.5, 0.2, 2, 0)
            scenarios.append(Scenario(f"day{number + 1}", orders, weight=weight))
        return scenarios

    def travel(self, places):
        speed = self.pick(1, 1, 1, 2) if self.whole else self.pick(1, 1, 0.9, 1.5)
        rounding = "nearest" if self.whole else self.pick("none", "none", "none", "truncate1")
        if "matrix" not in self.has:
            return Travel(speed=speed, rounding=rounding)
        self.rng.shuffle(places)
        missing = self.pick(0, 0.1, 0.2)
        distance = [[self.arc(a, b, missing) for b in places] for a in places]
        time = [[d and self.number(0.5 * d, 1.4 * d) for d in row] for row in distance]
        return Travel(
            speed=speed,
            rounding=rounding,
            ids=[place.id for place in places],
            distance=distance,
            time=time if self.chance(0.6) else None,
        )

    def arc(self, origin, target, missing):
        if origin is target:
            return 0
        if self.chance(missing):
            return None
        straight = math.hypot(origin.x - target.x, origin.y - target.y)
        return 0 if self.chance(0.02) else self.number(0.5 * straight, 1.5 * straight)


class ExtendedDraw(_Draw):
    extensions = EXTENSION_CHANCES

    def __init__(self, seed, kind, size):
        super().__init__(seed, kind, size)
        self.kind = kind
        self.has |= self.some_of(EXTENSIONS, self.extensions[kind])
        if "candidates" in self.has or "battery" not in self.has:
            self.has.discard("choice")
        if size is None:
            self.size = self.pick(2, 3, 3, 3, 4) if "choice" in self.has else self.pick(3, 4, 4, 5)
        self.closes = self.opens + self.pick(180, 220, 280)
        self.rate = 0 if "swaps" in self.has else self.pick(0.5, 1, 1, 1.5)
        self.energy_price = self.pick(0.5, 1, 1) if "choice" in self.has else self.pick(0, 0, 0.5)
        self.same_everywhere = self.chargers() if self.chance(0.35) else None

    def instance(self):
        instance = super().instance()
        recharge = self.pick("partial", instance.recharge) if "choice" in self.has else None
        depot = replace(instance.depot, energy_price=self.energy_price)
        return replace(instance, depot=depot, recharge=recharge or instance.recharge)

    def objective(self):
        if self.kind == "time":
            return "vehicles-time"
        if "carrier" in self.has:
            return "cost"
        costly = ["cost", "vehicles-cost", "vehicles-cost"] * (2 if "choice" in self.has else 1)
        return self.pick(
            "vehicles-distance", "vehicles-time", self.pick("distance", "cost"), *costly
        )

    def fleet_limit(self):
        return max(1, round(self.size * self.rng.uniform(0.4, 0.9)))

    def demand(self):
        if "reloads" in self.has and self.chance(0.85):
            return self.number(12, 30)
        return super().demand()

    def battery(self):
        battery = super().battery()
        if "choice" in self.has and "reserve" not in self.has:
            # A shorter range, so that most routes have to charge.
            initial = battery.initial and 0.8 * battery.initial
            return replace(battery, capacity=0.8 * battery.capacity, initial=initial)
        if "reserve" not in self.has:
            return battery
        reserve = self.pick(10, 15, 20)
        # Only a part of the reserve comes out of the range, or few instances would be feasible.
        initial = battery.initial and battery.initial + 0.4 * reserve
        return replace(
            battery, capacity=battery.capacity + 0.4 * reserve, initial=initial, reserve=reserve
        )

    def vehicle_types(self):
        kinds = super().vehicle_types()
        if "reloads" in self.has:
            return [replace(kind, capacity=self.number(30, 45)) for kind in kinds]
        return [replace(kind, capacity=kind.capacity and kind.capacity + 20) for kind in kinds]

    def stations(self, customers):
        plain = super().stations(customers)
        if not self.large:
            plain = plain[: 3 if "choice" in self.has else 4]
        if len(plain) < 2:
            plain.append(Station("S9", *self.point(0, 0.6), time_per_energy=self.rate))
        if customers and self.chance(0.3) and not any(station.at for station in plain):
            host = self.pick(*customers).id
            plain[2:3] = [Station(f"at-{host}", at=host, time_per_energy=self.rate)]
        stations = [self.equipped(station) for station in plain]
        return self.facilities(stations) if "reloads" in self.has else stations

    def chargers(self):
        """From cheap and slow to fast and dear; now and then cheaper than the depot."""
        slow = self.pick(2, 3, 4, 6)
        price = self.energy_price
        offers = [
            Charger("slow", time_per_energy=slow, price=self.pick(None, price, 0.5 * price, 0)),
            Charger("fast", time_per_energy=0.25 * slow, price=price + self.pick(0.1, 0.25)),
            Charger("rapid", time_per_energy=self.pick(0, 0.1, 0.25), price=price + 0.75),
        ]
        dropped = self.pick(None, "slow", "fast", "fast", "fast", "rapid")
        return [offer for offer in offers if offer.id != dropped]

    def equipped(self, station):
        if self.has & {"stops", "swaps"}:
            times = (15, 30, 45, 60) if "swaps" in self.has else (5, 10, 15, 25)
            station = replace(station, stop_time=0 if self.chance(0.1) else self.pick(*times))
        if "choice" not in self.has:
            return station
        if "swaps" in self.has and self.chance(0.5):
            return replace(station, price=self.pick(None, 0, self.energy_price + 0.5))
        if self.same_everywhere or self.chance(0.4):
            chargers = self.same_everywhere or self.chargers()
            return replace(station, time_per_energy=None, chargers=chargers)
        only = self.pick(*self.chargers())
        return replace(station, time_per_energy=only.time_per_energy, price=only.price)

    def facilities(self, stations):
        """Let some stations reload too, or instead, and offer one site in several forms."""
        apart = [station for station in stations if not station.at]
        result = [station for station in stations if station.at]
        divided = False
        for index, station in enumerate(apart):
            both = replace(station, reload_time=self.pick(0, 5, 10, 20, 30))
            freight = replace(both, time_per_energy=None, price=None, chargers=())
            if station.is_candidate and not divided and self.chance(0.7):
                divided = True
                result += self.forms_of_site(station, freight, both)
            else:
                result.append(self.pick(both, both, freight, station if index else both))
        if self.chance(0.4):
            cost = self.cost(3, 30) if "candidates" in self.has else None
            place = self.pick((0, 0), self.point(0, 0.7))
            result.append(Station("R", *place, reload_time=self.pick(0, 10), opening_cost=cost))
        return result

    def forms_of_site(self, plug, freight, both):
        # The combined form may cost more than the other two, which must not be built instead.
        forms = [
            plug,
            replace(freight, id=f"{plug.id}-reload", opening_cost=self.cost(3, 15)),
            replace(both, id=f"{plug.id}-both", opening_cost=self.cost(15, 60)),
        ]
        return [replace(form, site=plug.id) for form in forms[: self.pick(2, 3, 3)]]
