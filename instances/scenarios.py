"""Scenarios of three degrees of uncertainty, after Schiffer and Walther (2017)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from random import Random

from evrp_exact.instances import paper_scale
from evrp_exact.problem import Customer, Instance, Order, Scenario, Window
from evrp_exact.problem._checks import checked_whole

MAX_SCENARIOS = 1000
REGULAR_SHARE = 0.25

SafeStarts = Callable[[Customer], Window | None]
"""The times at which a vehicle of its own can surely start to serve a customer, if any."""


def with_scenarios(
    instance: Instance,
    degree: int = 1,
    *,
    seed: int = 0,
    scenarios: int = 5,
    battery: float | None = None,
) -> Instance:
    """An EVRPTW instance at the paper's scale and costs, with candidates and scenarios.

    Degree 1 varies who orders, degree 2 also how much, and degree 3 also when. `battery` is in
    kWh; by default the range keeps its proportion to the map. Stations charge at the paper's
    rate, unless the source's is faster and a customer may depend on that.
    """
    rng = Random(checked_whole(seed, "seed", most=math.inf))
    located = paper_scale.located_at_paper_scale(instance, battery, "scenarios")
    safe_starts = partial(paper_scale.safe_starts, located)
    days = draw_scenarios(located.customers, scenarios, degree, rng, safe_starts)
    return replace(located, scenarios=days, name=f"{instance.name}-degree{degree}-seed{seed}")


def draw_scenarios(
    customers: Sequence[Customer], count: int, degree: int, rng: Random, safe_starts: SafeStarts
) -> tuple[Scenario, ...]:
    """Degree 1 varies who orders, degree 2 also how much, and degree 3 also when.

    Each degree is drawn after those below it, so one seed gives the same days at every degree.
    """
    count = checked_whole(count, "scenarios", 1, MAX_SCENARIOS)
    degree = checked_whole(degree, "degree", 1, 3)
    days = _spread(customers, count, rng)
    orders = [(day, customer) for day, listed in enumerate(days) for customer in listed]
    demands: dict[tuple[int, Customer], float] = {}
    windows: dict[tuple[int, Customer], Window | None] = {}
    if degree >= 2:
        draw_demand = _demand_draw([customer.demand for customer in customers], rng)
        demands = {order: draw_demand() for order in orders}
    if degree >= 3:
        starts = {customer: safe_starts(customer) for customer in customers}
        windows = {(day, c): _shifted(c.window, starts[c], rng) for day, c in orders}
    return tuple(
        Scenario(
            f"day{day + 1}",
            tuple(
                Order(c.id, demand=demands.get((day, c)), window=windows.get((day, c)))
                for c in listed
            ),
            weight=1 / count,
        )
        for day, listed in enumerate(days)
    )


def window_among(starts: Window, width: float, rng: Random) -> Window:
    """A window that overlaps `starts`, and lies inside it if it is narrow enough."""
    earliest, latest = starts
    ends = sorted((earliest, latest - width))
    opens = max(0, math.floor(rng.uniform(*ends)))
    # Rounding down to a whole time must not close a narrow window before the earliest start.
    opens_late_enough = max(opens, earliest - width)
    return opens_late_enough, opens_late_enough + width


def _spread(customers: Sequence[Customer], count: int, rng: Random) -> list[list[Customer]]:
    """The regular customers order every day; the others are dealt out, one day each."""
    shuffled = rng.sample(range(len(customers)), len(customers))
    split = round(REGULAR_SHARE * len(customers))
    regular, others = shuffled[:split], shuffled[split:]
    return [[customers[i] for i in sorted(regular + others[day::count])] for day in range(count)]


def _demand_draw(demands: list[float], rng: Random) -> Callable[[], float]:
    least, most = min(demands, default=0.0), max(demands, default=0.0)
    if all(demand.is_integer() for demand in demands):
        return lambda: rng.randint(int(least), int(most))
    return lambda: rng.uniform(least, most)


def _shifted(window: Window | None, starts: Window | None, rng: Random) -> Window | None:
    """None keeps the customer's window: it has no width, or no other is known to be safe."""
    if window is None or starts is None or math.inf in (window[1], starts[1]):
        return None
    return window_among(starts, window[1] - window[0], rng)
