"""A route as a list of stops, each with the leg that leads to it and its limits."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from evrp_exact.problem import TOLERANCE, Battery, Customer, Depot, Instance, Station, VehicleType
from evrp_exact.problem.places import Taper, Window
from evrp_exact.problem.travel import Matrix, Road
from evrp_exact.validation.charging.traffic import Traffic

_ALWAYS = (0.0, math.inf)
_NO_ROAD = Road(0, 0.0, 0.0, 0.0)


class Charger(NamedTuple):
    """A charger as a route meets it. It starts to charge `delay` after the vehicle arrives."""

    rate: float  # time per energy
    delay: float = 0.0
    price: float = 0.0
    name: str | None = None  # only where the station names its chargers
    taper: Taper = ()  # by shares; in a stop, by charges counted from the reserve

    def time(self, charge: float, amount: float) -> float:
        """How long it takes to add this amount to this charge, once it has started."""
        weighted, before = amount, 1.0
        for level, multiple in self.taper:
            weighted += (multiple - before) * max(0.0, amount - max(0.0, level - charge))
            before = multiple
        return self.rate * weighted

    def levels(self, lowest: float, highest: float) -> list[float]:
        """These two charges, and those between them at which the rate changes."""
        return [lowest, *(level for level, _ in self.taper if lowest < level < highest), highest]


class Charge(NamedTuple):
    charger: Charger
    level: float  # to charge to


Charges = dict[int, Charge]  # by position


class Timing(NamedTuple):
    """The clock starts `delay` after the opening. `waits` has the earliest times to leave stops."""

    delay: float
    waits: Mapping[int, float]  # by position


class Stop(NamedTuple):
    """A stop of one vehicle. `traffic` and the fields before `opens` are of the leg to it."""

    id: str
    distance: float
    time: float
    energy: float
    has_leg: bool = True
    toll: float = 0.0
    roads: tuple[Road, ...] = ()  # only where the travel has alternatives
    opens: float = 0.0
    closes: float = math.inf
    service: float = 0.0  # at a station, how long a stop lasts without charging
    demand: float = 0.0
    chargers: tuple[Charger, ...] = ()  # fastest first, but for their taper
    is_customer: bool = False
    reloads: bool = False
    min_charge: float = 0.0  # on arrival, counted from the reserve
    road: int | None = None  # the one of `roads` that was chosen
    traffic: Traffic | None = None  # which then takes the place of `time`
    shipped: float = 0.0  # the shipments on board when it leaves
    speed: float | None = None  # of the leg to it, only with a speed range

    def arrival(self, departure: float) -> float:
        """When the vehicle is here if it leaves the stop before at this time."""
        return departure + (self.traffic.driving(departure) if self.traffic else self.time)

    def at_speed(self, speed: float) -> "Stop":
        roads = tuple(road._replace(time=road.distance / speed) for road in self.roads)
        return self._replace(time=self.distance / speed, roads=roads, speed=speed)


def depot_of(instance: Instance, name: str) -> Depot:
    depot = instance.places[name]
    assert isinstance(depot, Depot)
    return depot


def hours_of(place: Depot | Customer | VehicleType) -> Window:
    return place.window or _ALWAYS


def chargers_at_customers(
    instance: Instance, depot: Depot, opened: Collection[str]
) -> dict[str, tuple[Charger, ...]]:
    """The chargers of the open stations at each customer, priced for routes from this depot."""
    stations: dict[str, list[Station]] = {}
    for station in instance.stations:
        if station.at and (not station.is_candidate or station.id in opened):
            stations.setdefault(station.at, []).append(station)
    return {name: _chargers(instance, depot, there) for name, there in stations.items()}


def _chargers(instance: Instance, depot: Depot, stations: Iterable[Station]) -> tuple[Charger, ...]:
    """Leaves out each charger that another matches in rate, taper, delay and price."""
    chargers = []
    for station in stations:
        for given in station.all_chargers:
            price = depot.energy_price if given.price is None else given.price
            name = given.id if station.chargers else None
            rate, price = given.time_per_energy, price * instance.has_costs
            taper = given.taper if rate else ()
            chargers.append(Charger(rate, station.stop_time, price, name, taper))
    if len(chargers) == 1:
        return (chargers[0],)
    best: list[Charger] = []
    for charger in sorted(chargers, key=lambda charger: charger[:3]):
        rivals = (other for other in best if other.taper in ((), charger.taper))
        if all(charger.delay < other.delay or charger.price < other.price for other in rivals):
            best.append(charger)
    return tuple(best)


def build_stops(
    instance: Instance,
    vehicle: VehicleType,
    names: Sequence[str],
    orders: Mapping[str, Customer],
    chargers: Mapping[str, tuple[Charger, ...]],
) -> list[Stop]:
    """The stops of a route from depot to depot. `chargers` are those at customers.

    This is the one place where the validator looks up a leg. It takes the first of its roads, and
    the highest speed of a range.

    What is wrong in itself gets the benefit of the doubt, so that it causes no further violation:
    a leg that does not exist is free, an unknown stop or a call at the depot charges at once, and
    a shipment weighs nothing unless its delivery follows its pickup.
    """
    places, depot = instance.places, depot_of(instance, names[0])
    opens = max(hours_of(depot)[0], hours_of(vehicle)[0])
    closes = min(hours_of(depot_of(instance, names[-1]))[1], hours_of(vehicle)[1])
    travel, battery = instance.travel_of(vehicle), vehicle.battery
    has_choice = bool(travel.alternatives)
    stops = [Stop(names[0], 0.0, 0.0, 0.0, opens=opens)]
    for position in range(1, len(names)):
        origin, name = names[position - 1], names[position]
        roads = instance.roads(origin, name, vehicle) if origin in places and name in places else ()
        _, distance, time, toll = roads[0] if roads else _NO_ROAD
        energy = battery.consumption * distance if battery else 0.0
        way = (name, distance, time, energy, bool(roads), toll, roads if has_choice else ())
        place = places.get(name)
        if order := orders.get(name):
            stay = (*hours_of(order), order.service, order.demand)
            stop = Stop(*way, *stay, chargers.get(name, ()), is_customer=True)
        elif isinstance(place, Station):
            min_stay = place.stop_time + (place.reload_time or 0.0)
            there = _chargers(instance, depot, [place])
            stop = Stop(*way, service=min_stay, chargers=there, reloads=place.reloads)
        elif position == len(names) - 1:
            stop = Stop(*way, closes=closes)
        else:
            stop = Stop(*way, chargers=() if isinstance(place, Customer) else (Charger(0.0),))
        stops.append(_with_taper(stop, battery) if battery and stop.chargers else stop)
    if vehicle.speed_range:
        stops[1:] = [stop.at_speed(vehicle.speed_range[1]) for stop in stops[1:]]
    if instance.shipments:
        stops = _with_shipments(instance, stops)
    if travel.periods or (battery and (travel.energy or battery.load_consumption)):
        legs = zip(names, stops[1:], loads_of(stops), strict=False)
        stops[1:] = [_with_conditions(instance, vehicle, *leg) for leg in legs]
    return stops


def _with_shipments(instance: Instance, stops: Sequence[Stop]) -> list[Stop]:
    last_call = {stop.id: at for at, stop in enumerate(stops) if stop.is_customer}
    on_board: dict[str, float] = {}  # by delivery
    loaded = []
    for at, stop in enumerate(stops):
        if shipment := instance.shipment_of.get(stop.id):
            if stop.id == shipment.delivery:
                on_board.pop(stop.id, None)
            elif last_call.get(shipment.delivery, 0) > at:
                on_board[shipment.delivery] = shipment.amount
        loaded.append(stop._replace(shipped=math.fsum(on_board.values())) if on_board else stop)
    return loaded


def _with_taper(stop: Stop, battery: Battery) -> Stop:
    chargers = stop.chargers
    for at, charger in enumerate(chargers):
        if charger.taper:
            taper = tuple((s * battery.capacity - battery.reserve, m) for s, m in charger.taper)
            chargers = (*chargers[:at], charger._replace(taper=taper), *chargers[at + 1 :])
    return stop if chargers is stop.chargers else stop._replace(chargers=chargers)


def _with_conditions(
    instance: Instance, vehicle: VehicleType, origin: str, stop: Stop, load: float
) -> Stop:
    """With what slopes, the load and traffic make of its leg."""
    if not stop.has_leg or (start := instance.site(origin)) is (end := instance.site(stop.id)):
        return stop
    travel, energy, traffic = instance.travel_of(vehicle), 0.0, None

    def cell(matrix: Matrix | None) -> float:
        if matrix is None:
            return stop.distance
        return matrix[travel.index[start.id]][travel.index[end.id]] or 0.0

    if battery := vehicle.battery:
        energy = battery.consumption * cell(travel.energy)
        energy += battery.load_consumption * load * cell(travel.energy_per_load)
    if travel.periods and stop.time:
        factors = (period.factor for period in travel.periods)
        own = (factor if isinstance(factor, float) else cell(factor) for factor in factors)
        traffic = Traffic(stop.time, tuple(period.from_ for period in travel.periods), (1.0, *own))
    return stop._replace(energy=energy, traffic=traffic)


def loads_of(stops: Sequence[Stop]) -> list[float]:
    """On leaving each stop. Demand is summed from the end, to be exactly 0 before a reload."""
    loads, demand = [], 0.0
    for stop in reversed(stops):
        loads.append(demand + stop.shipped)
        demand = 0.0 if stop.reloads else demand + stop.demand
    return loads[::-1]


def continues_visit(stops: Sequence[Stop], position: int) -> bool:
    """Whether a stop is at the same station as the one before, and so keeps its charger."""
    return not stops[position].is_customer and stops[position].id == stops[position - 1].id


def visit_at(stops: Sequence[Stop], position: int) -> range:
    """The positions of all stops in a row that keep one charger with this one."""
    first, end, chargers = position, position + 1, stops[position].chargers
    while chargers and continues_visit(stops, first) and stops[first - 1].chargers:
        first -= 1
    while chargers and end < len(stops) and continues_visit(stops, end) and stops[end].chargers:
        end += 1
    return range(first, end)


def charge_needed(stops: Sequence[Stop]) -> list[float]:
    """For each stop, the least charge on arrival that reaches the next chance to charge."""
    needed = [stop.min_charge for stop in stops]
    for position in reversed(range(len(stops) - 1)):
        if not stops[position].chargers:
            onward = needed[position + 1] + stops[position + 1].energy
            needed[position] = max(needed[position], onward)
    return needed


def after_rescue(charge: float, battery: Battery) -> float:
    """A stranded vehicle starts charging from empty, lest its shortfall also make it late."""
    return 0.0 if charge < -2 * TOLERANCE - 1e-9 * battery.capacity else charge
