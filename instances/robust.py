"""Robust location-routing instances from EVRPTW ones, after Schiffer and Walther (2017)."""

from dataclasses import replace
from functools import partial
from random import Random

from evrp_exact.instances._arguments import whole
from evrp_exact.instances.paper_scale import located_at_paper_scale, safe_starts
from evrp_exact.instances.scenarios import draw_scenarios
from evrp_exact.problem import Instance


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
    rng = Random(whole(seed, "seed", 0))
    located = located_at_paper_scale(instance, battery, "scenarios")
    days = draw_scenarios(located.customers, scenarios, degree, rng, partial(safe_starts, located))
    return replace(located, scenarios=days, name=f"{instance.name}-degree{degree}-seed{seed}")
