"""Why an instance has no plan. Every reason is proved, by a bound or by solving a variant."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, count, islice

from evrp_exact.infeasibility.jobs import Job, jobs_of
from evrp_exact.infeasibility.lifted_rules import binding_rules, has_depot_capacity, with_depots
from evrp_exact.infeasibility.obstacles import Reach, bases, detours_can_help
from evrp_exact.infeasibility.paths import roads_by_type
from evrp_exact.infeasibility.shortages import IsFeasible, overload, shortages, without_limits
from evrp_exact.infeasibility.single_routes import StationRoutes, can_drive
from evrp_exact.problem import Day, Instance, Order, Scenario, Station, Travel
from evrp_exact.problem.conventions import changed_travels, over_rows
from evrp_exact.problem.route_rule import route_rule_of, without_route_rule
from evrp_exact.problem.wording import counted, number

MAX_REASONS = 10

Poll = Callable[[], None]  # raises to end the work

_STEPS_BETWEEN_POLLS = 200
_NO_SINGLE_CAUSE = "no plan serves every customer within all limits at once"


def explain_infeasibility(
    instance: Instance, is_feasible: IsFeasible, poll: Poll = lambda: None
) -> tuple[str, ...]:
    """At least one sentence on an instance that is known to have no plan.

    `is_feasible` solves a variant exactly, or answers None when it runs out of time.
    `poll` is called now and then, and may raise to end the work.
    """
    poll = _now_and_then(poll)
    solved = cache(is_feasible)
    reasons = list(_unservable(instance, poll)) or _by_solving(
        instance, lambda variant: solved(_simplified(variant)), poll
    )
    if len(reasons) > MAX_REASONS:
        others = counted(len(reasons) - MAX_REASONS + 1, "more reason")
        reasons[MAX_REASONS - 1 :] = [f"there are {others} of this kind"]
    return tuple(reasons)


def plain_reason(instance: Instance, poll: Poll) -> str | None:
    """A proof that there is no plan, if one can be had without solving."""
    overloads = (_on(day, reason) for day in instance.days for reason in overload(instance, day))
    return next(chain(overloads, _unservable(instance, _now_and_then(poll))), None)


def _simplified(instance: Instance) -> Instance:
    """It has a plan if the instance has. On one day, consistency only fixes the departure."""
    if len(instance.days) > 1 or not instance.consistency:
        return instance
    kinds = instance.vehicle_types
    if instance.arrival_spread is not None:
        kinds = tuple(replace(kind, departure="opening") for kind in kinds)
    return replace(instance, consistency=None, vehicle_types=kinds)


def _now_and_then(poll: Poll) -> Poll:
    """So that a small instance is explained however little time is left."""
    steps = count(1)
    return lambda: poll() if next(steps) % _STEPS_BETWEEN_POLLS == 0 else None


def _on(day: Day, reason: str) -> str:
    return reason if day.scenario is None else f"in scenario {day.scenario}, {reason}"


def _doubtful(instance: Instance, day: Day, poll: Poll) -> Iterator[Job]:
    """The jobs that need a route, and that no direct route can serve."""
    starts = bases(instance)
    for job in jobs_of(instance, day):
        poll()
        if not any(can_drive(instance, *base, job, job.ids) for base in starts):
            yield job


def _unservable(instance: Instance, poll: Poll) -> Iterator[str]:
    roads = roads_by_type(instance, poll)
    for day in instance.days:
        reaches = [Reach(instance, roads[v.id], day, v, depot) for v, depot in bases(instance)]
        for job in _doubtful(instance, day, poll):
            if cause := _obstacle_to_all(job, reaches):
                yield _on(day, f"{job.name} cannot be served: {cause}")


def _obstacle_to_all(job: Job, reaches: Sequence[Reach]) -> str | None:
    obstacles = [reach.obstacle(job) for reach in reaches]
    if not all(obstacles):
        return None
    if len(set(obstacles)) == 1:
        return obstacles[0]
    capacities = [r.vehicle.capacity for r in reaches if r.vehicle.capacity is not None]
    if len(capacities) == len(reaches) and job.last_load > max(capacities):
        return (
            f"{job.last_load_in_words} is above every capacity, "
            f"the largest being {number(max(capacities))}"
        )
    kinds = [f"with type {reach.vehicle.id}" for reach in reaches]
    depots = [f"from depot {reach.depot.id}" for reach in reaches]
    labels = zip(*(part for part in (kinds, depots) if len(set(part)) > 1), strict=True)
    return "; ".join(f"{' '.join(who)}, {why}" for who, why in zip(labels, obstacles, strict=True))


def _by_solving(instance: Instance, is_feasible: IsFeasible, poll: Poll) -> list[str]:
    if len(instance.days) == 1:
        return _one_day(instance, is_feasible, poll)
    reasons, answers = [], []
    for scenario, day in zip(instance.scenarios, instance.days, strict=True):
        alone = replace(instance, scenarios=(scenario,))
        answers.append(False if any(overload(alone, day)) else is_feasible(alone))
        if answers[-1] is False:
            reasons += _one_day(alone, is_feasible, poll)
    if all(answers):
        return [*_only_together(instance, is_feasible), *binding_rules(instance, is_feasible)]
    return reasons or [_NO_SINGLE_CAUSE]


def _only_together(instance: Instance, is_feasible: IsFeasible) -> Iterator[str]:
    if not instance.consistency:
        # Without limits the days share nothing, so together they have a plan.
        yield "each scenario has a plan of its own, but no fleet and stations suit them all"
        yield from shortages(instance, is_feasible)
        return
    yield "each scenario has a plan of its own, but no consistent plan serves them all"
    if (unlimited := without_limits(instance)) != instance and is_feasible(unlimited):
        yield from shortages(instance, is_feasible)


def _one_day(instance: Instance, is_feasible: IsFeasible, poll: Poll) -> list[str]:
    (day,) = instance.days
    unlimited = without_limits(instance)
    reasons = list(overload(instance, day))
    has_plan = unlimited != instance and is_feasible(unlimited)
    if has_plan:
        reasons += shortages(instance, is_feasible)
    elif has_plan is not None:
        roomy = with_depots(unlimited, capacity=None)
        fits = has_depot_capacity(instance) and is_feasible(roomy)
        if fits is False:
            reasons += islice(_beyond_any_fleet(roomy, is_feasible, poll), MAX_REASONS)
        elif fits and unlimited != instance:
            reasons.append("no number of vehicles and stations keeps the depots' capacities")
    reasons += binding_rules(instance, is_feasible)
    return [_on(day, reason) for reason in reasons or [_NO_SINGLE_CAUSE]]


def _beyond_any_fleet(instance: Instance, is_feasible: IsFeasible, poll: Poll) -> Iterator[str]:
    """The reasons for an instance that has no plan with any vehicles, stations and depots."""
    (day,) = instance.days
    instance = _for_feasibility(_simplified(instance))
    roads = roads_by_type(instance, poll)
    by_base = [StationRoutes(instance, roads[v.id], v, depot) for v, depot in bases(instance)]
    found = False
    for job in _doubtful(instance, day, poll):
        if any(routes.serve(job) for routes in by_base):
            continue
        answer = _has_route(instance, job, is_feasible)
        if answer is None:
            if not found:
                yield "there is no plan with any number of vehicles and stations"
            return
        if not answer:
            found = True
            yield _no_route(instance, job, is_feasible)
    if not found:
        cause = "some depend on the same customer to get there or back"
        if route_rule_of(instance):
            cause = "the feasible routes that the route_rule allows do not fit together"
        yield f"each customer can be served on some route, but not all of them at once: {cause}"


def _for_feasibility(instance: Instance) -> Instance:
    """With all candidates open and energy, time, load and speed free, there is less to search."""
    stations = tuple(
        replace(
            station,
            opening_cost=None,
            price=None,
            chargers=tuple(replace(charger, price=None) for charger in station.chargers),
        )
        for station in instance.stations
    )
    kinds = tuple(
        replace(kind, time_cost=0.0, driving_cost=0.0, load_cost=0.0, drag_cost=0.0)
        for kind in instance.vehicle_types
    )
    instance = replace(instance, stations=stations, vehicle_types=kinds)
    return with_depots(instance, energy_price=0.0, opening_cost=None)


def _no_route(instance: Instance, job: Job, is_feasible: IsFeasible) -> str:
    if route_rule_of(instance):
        instance = without_route_rule(instance)
        if _has_route(instance, job, is_feasible) is not False:
            return f"{job.name} cannot be served: the route_rule allows no feasible route to it"
    instant = replace(instance, stations=tuple(map(_charging_at_once, instance.stations)))
    if instant != instance and _has_route(instant, job, is_feasible):
        cause = "the charging that it takes makes every route miss a window or the depot's closing"
        if any(kind.max_duration is not None for kind in instance.vehicle_types):
            cause += ", or exceed max_duration"
    else:
        has_limit = any(kind.max_distance is not None for kind in instance.vehicle_types)
        cause = f"every route to it breaks a limit on load, {'distance, ' * has_limit}range or time"
    return f"{job.name} cannot be served: {cause}"


def _charging_at_once(station: Station) -> Station:
    if not station.all_chargers:
        return station
    # The time that a stop takes is part of the charging only where there is nothing else to do.
    stop_time = station.stop_time if station.reloads else 0.0
    return replace(station, time_per_energy=0.0, taper=(), chargers=(), stop_time=stop_time)


def _has_route(instance: Instance, job: Job, is_feasible: IsFeasible) -> bool | None:
    """Whether some route serves the job, with or without others."""
    unpaired = replace(instance, shipments=(job.shipment,) if job.shipment else ())
    # A route_rule may forbid a route and allow a longer one.
    if not route_rule_of(instance):
        answer = is_feasible(_alone(unpaired, job))
        if answer is not False or not detours_can_help(instance):
            return answer
    optional = tuple(
        other if other.id in job.ids else replace(other, carrier_cost=0.0)
        for other in instance.customers
    )
    answer = is_feasible(replace(unpaired, customers=optional, objective="cost"))
    # No carrier takes a shipment, so the others were split, and a route may have just one end.
    others = (other for other in jobs_of(instance, instance.days[0]) if other != job)
    return None if answer and any(other.shipment for other in others) else answer


def _alone(instance: Instance, job: Job) -> Instance:
    """The instance for one job. Of the other customers, only the hosts of stations stay."""
    own = {customer.id: customer for customer in job.customers}
    kept = {*own, *(station.at for station in instance.stations)}
    customers = [own.get(c.id, c) for c in instance.customers if c.id in kept]
    names = {
        place.id for part in (instance.all_depots, customers, instance.stations) for place in part
    }
    return replace(
        instance,
        customers=tuple(customers),
        scenarios=(Scenario(instance.days[0].scenario or "day", tuple(map(Order, own))),),
        **changed_travels(instance, lambda travel: _among(travel, names)),
    )


def _among(travel: Travel, names: set[str]) -> Travel:
    if travel.ids is None:
        return travel
    rows = [row for row, name in enumerate(travel.ids) if name in names]

    return over_rows(travel, rows, tuple(travel.ids[row] for row in rows))
