"""The instances that the study solves in place of the user's."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from evrp_exact.problem import Customer, Instance, Order, Scenario, VehicleType
from evrp_exact.study.comparison import Rule


class Forecast(NamedTuple):
    """The instance as a deterministic planner sees it: every day is the same."""

    rule: Rule
    scenario: str | None
    instance: Instance


def forecasts(instance: Instance) -> Iterator[Forecast]:
    # The one day stands for all, so running costs keep their weight against investments.
    weight = sum(scenario.weight for scenario in instance.scenarios)

    def every_day(name: str, orders: tuple[Order, ...]) -> Instance:
        return replace(instance, scenarios=(Scenario(name, orders, weight=weight),))

    for scenario in instance.scenarios:
        yield Forecast("scenario", scenario.id, every_day(scenario.id, scenario.customers))
    histories: dict[str, list[Customer]] = defaultdict(list)
    for day in instance.days:
        for customer in day.customers:
            histories[customer.id].append(customer)
    yield Forecast("mean", None, every_day("mean", tuple(map(_mean, histories.values()))))
    yield Forecast("worst-case", None, every_day("worst", tuple(map(_worst, histories.values()))))


def with_stations_built(instance: Instance, opened: Collection[str]) -> Instance:
    """The opened candidates stand, and the others are gone."""
    stations = tuple(
        replace(station, opening_cost=None, site=None)
        for station in instance.stations
        if station.id in opened or not station.is_candidate
    )
    return replace(instance, stations=stations)


def with_depots_built(instance: Instance, opened: Collection[str]) -> Instance:
    """The opened candidates stand, and no vehicle may use the others.

    Those stay on the map, since an instance needs a depot even if the plan opens none.
    """
    if not any(depot.is_candidate for depot in instance.all_depots):
        return instance
    standing = [d.id for d in instance.all_depots if d.id in opened or not d.is_candidate]

    def confined(kind: VehicleType) -> VehicleType:
        usable = tuple(filter(kind.may_use, standing))
        return replace(kind, depots=usable) if usable else replace(kind, count=0)

    return replace(
        instance,
        depot=None,
        depots=tuple(replace(depot, opening_cost=None) for depot in instance.all_depots),
        vehicle_types=tuple(map(confined, instance.vehicle_types)),
    )


def _mean(history: list[Customer]) -> Order:
    opens, closes = _window_ends(history)
    return Order(
        history[0].id,
        demand=fmean(customer.demand for customer in history),
        service=fmean(customer.service for customer in history),
        window=(fmean(opens), fmean(closes)),
    )


def _worst(history: list[Customer]) -> Order:
    opens, closes = _window_ends(history)
    return Order(
        history[0].id,
        demand=max(customer.demand for customer in history),
        service=max(customer.service for customer in history),
        # Windows that share no moment shrink to the earliest deadline.
        window=(min(max(opens), *closes), min(closes)),
    )


def _window_ends(history: list[Customer]) -> tuple[list[float], list[float]]:
    windows = [customer.window or (0.0, math.inf) for customer in history]
    return [opens for opens, _ in windows], [closes for _, closes in windows]
