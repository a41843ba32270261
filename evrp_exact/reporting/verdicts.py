"""The page of a search's result or of a validation report."""

from collections.abc import Sequence

from evrp_exact.problem import Convention, Depot, Instance, Report, Result, Solution, Station
from evrp_exact.problem.conventions import speed_profile_of
from evrp_exact.problem.wording import counted
from evrp_exact.reporting.consistency import spread_facts
from evrp_exact.reporting.page import Page, Tone
from evrp_exact.reporting.routes import (
    has_alternatives,
    has_shifts,
    has_speed_range,
    route_table,
    schedule_table,
)
from evrp_exact.reporting.text import bound_figure, duration, objective_figure, percent

Facts = list[tuple[str, str]]

_TONES: dict[str, Tone] = {
    "optimal": "good",
    "feasible": "open",
    "unknown": "open",
    "infeasible": "bad",
}
_METHODS = {"bpc": "branch-price-and-cut", "milp": "compact model", "alns": "heuristic (ALNS)"}
UNDER_RULE = "under the user's route_rule"
STOPS = {
    "time_limit": "stopped by the time limit",
    "memory_limit": "stopped by the memory limit",
    "interrupt": "interrupted",
}
_OBJECTIVES = {
    "vehicles-distance": "fewest vehicles, then least distance",
    "distance": "least distance",
    "cost": "least cost",
    "vehicles-cost": "fewest vehicles, then least cost",
    "vehicles-time": "fewest vehicles, then least total time",
    "vehicles-driving-time": "fewest vehicles, then least driving time",
}
_CONSUMPTIONS = {
    ("constant", False): "constant consumption",
    ("constant", True): "consumption by slope",
    ("load", False): "consumption by load",
    ("load", True): "consumption by load and slope",
}
_ROUNDINGS = {
    "none": "distances not rounded",
    "nearest": "distances rounded to whole numbers",
    "truncate1": "distances cut to one decimal",
}


def outcome_page(
    outcome: Result | Report, instance: Instance | None = None, *, schedules: bool = True
) -> Page:
    plan = outcome.solution
    violations = outcome.violations if isinstance(outcome, Report) else ()
    if isinstance(outcome, Result):
        verdict, tone = _result_verdict(outcome), _TONES[outcome.status]
        findings, search = outcome.reasons, [("Search", _search(outcome))]
    else:
        verdict, tone = _report_verdict(outcome), "good" if outcome.valid else "bad"
        findings, search = tuple(violation.message for violation in violations), []
    setting = setting_facts(outcome.instance, outcome.convention, instance)
    spread = spread_facts(plan, instance) if plan and outcome.convention.consistency else []
    return Page(
        verdict=verdict,
        tone=tone,
        findings=findings,
        facts=[*_bound_facts(outcome), *_plan_facts(plan), *spread, *search, *setting],
        notes=outcome.notes,
        overview=route_table(plan, instance, violations) if plan else None,
        details=schedule_table(plan, instance, violations) if plan and schedules else None,
    )


def describe_instance(instance: Instance) -> str:
    """Its size, such as "10 customers, 4 stations (3 to choose from), 5 scenarios"."""
    parts = [counted(len(instance.customers), "customer")]
    if instance.shipments:
        parts.append(counted(len(instance.shipments), "shipment"))
    if len(instance.all_depots) > 1 or instance.all_depots[0].is_candidate:
        parts.append(_sites(instance.all_depots, "depot"))
    if instance.stations:
        parts.append(_sites(instance.stations, "station"))
    if any(station.reloads for station in instance.stations):
        parts.append("reloading")
    if any(len(station.chargers) > 1 for station in instance.stations):
        parts.append("a choice of chargers")
    if any(station.stop_time for station in instance.stations):
        parts.append("a fixed time a stop")
    rules = Convention.of(instance)
    if rules.taper:
        parts.append("taper")
    if rules.energy_matrix:
        parts.append("slopes")
    if rules.periods:
        parts.append("periods")
    if len(instance.vehicle_types) > 1:
        parts.append(counted(len(instance.vehicle_types), "vehicle type"))
    if has_shifts(instance) or any(k.max_distance is not None for k in instance.vehicle_types):
        parts.append("shifts")
    if any(kind.travel for kind in instance.vehicle_types):
        parts.append("roads by vehicle type")
    if has_alternatives(instance):
        parts.append("a choice of roads")
    if has_speed_range(instance):
        parts.append("a choice of speeds")
    if any(place.lat is not None for place in instance.places.values()):
        parts.append("places on the globe")
    if instance.scenarios:
        parts.append(counted(len(instance.scenarios), "scenario"))
    if instance.consistency:
        parts.append("consistency")
    if any(customer.carrier_cost is not None for customer in instance.customers):
        parts.append("a common carrier")
    return ", ".join(parts)


def _sites(sites: Sequence[Depot | Station], noun: str) -> str:
    candidates = sum(site.is_candidate for site in sites)
    return counted(len(sites), noun) + (f" ({candidates} to choose from)" if candidates else "")


def describe_convention(convention: Convention, instance: Instance | None = None) -> str:
    parts = [_OBJECTIVES[convention.objective]]
    kinds = instance.vehicle_types if instance else ()
    batteries = [kind.battery for kind in kinds if kind.battery]
    if instance is None or batteries:
        parts.append(f"{convention.recharge} recharge{' with taper' * convention.taper}")
        parts.append(_CONSUMPTIONS[convention.energy_model, convention.energy_matrix])
    if reserves := sorted({battery.reserve for battery in batteries} - {0}):
        parts.append(f"battery reserve {' or '.join(f'{reserve:g}' for reserve in reserves)}")
    if convention.periods:
        profile = instance and speed_profile_of(instance)
        parts.append(f"speed profile {profile}" if profile else "speeds by time of day")
    if convention.consistency:
        spread = convention.arrival_spread
        limit = "no limit on the spread" if spread is None else f"a spread of at most {spread:g}"
        parts.append(f"consistency, with {limit}")
    roundings = [kind.travel.rounding if kind.travel else convention.rounding for kind in kinds]
    distinct = dict.fromkeys(roundings or [convention.rounding])
    parts.append(" or ".join(_ROUNDINGS[rounding] for rounding in distinct))
    limits = [] if convention.max_vehicles is None else [convention.max_vehicles]
    if instance and all(kind.count is not None for kind in kinds):
        limits.append(sum(kind.count or 0 for kind in kinds))
    if limits:
        parts.append(f"at most {counted(min(limits), 'vehicle')}")
    elif instance and all(kind.count is None for kind in kinds):
        parts.append("unlimited fleet")
    if convention.route_rule:
        parts.append(UNDER_RULE)
    return "; ".join(parts)


def _result_verdict(result: Result) -> str:
    if result.status == "optimal":
        return f"Optimal: {_worth(result)}"
    if result.status == "feasible":
        return f"Feasible, not proved optimal: {_worth(result)}"
    if result.status == "infeasible":
        return "Infeasible: no plan can keep every rule"
    return "Unknown: no plan was found, and none was ruled out"


def _report_verdict(report: Report) -> str:
    violations = counted(len(report.violations), "violation")
    return ("Valid" if report.valid else f"Not valid, with {violations}") + f": {_worth(report)}"


def measure(outcome: Result | Report) -> str:
    """What the objective's value counts."""
    return _OBJECTIVES[outcome.convention.objective].partition("least ")[2]


def _worth(outcome: Result | Report) -> str:
    vehicles = counted(outcome.vehicles or 0, "vehicle")
    if outcome.objective is None:
        return vehicles
    return f"{vehicles}, {measure(outcome)} {objective_figure(outcome.objective)}"


def _bound_facts(outcome: Result | Report) -> Facts:
    facts = []
    fleet_first = outcome.convention.fleet_first
    has_plan = outcome.valid if isinstance(outcome, Report) else outcome.solution is not None
    if fleet_first and (least := outcome.vehicles_lower_bound) is not None:
        proved = has_plan and least >= (outcome.vehicles or 0)
        needed = f"every plan needs at least {counted(least, 'vehicle')}"
        facts.append(("Fleet", f"{least} is the fewest possible" if proved else needed))
    if outcome.lower_bound is not None:
        bound = bound_figure(outcome.lower_bound, outcome.objective)
        if fleet_first and has_plan:
            bound += f" for plans with at most {counted(outcome.vehicles or 0, 'vehicle')}"
        facts.append(("Lower bound", bound))
    if outcome.gap is not None:
        facts.append(("Gap", percent(outcome.gap)))
    return facts


def _plan_facts(solution: Solution | None) -> Facts:
    facts = []
    if solution and solution.litres is not None:
        litres, co2 = objective_figure(solution.litres), objective_figure(solution.co2_kg)
        weighted = ", weighted by scenario" * any(route.scenario for route in solution.routes)
        facts.append(("Fuel", f"{litres} litres, {co2} kg of CO2{weighted}"))
    if solution and solution.open_depots:
        facts.append(("Opened depots", ", ".join(solution.open_depots)))
    if solution and solution.open_stations:
        facts.append(("Opened", ", ".join(solution.open_stations)))
    if solution and solution.outsourced:
        names = (
            order.customer if order.scenario is None else f"{order.customer} ({order.scenario})"
            for order in solution.outsourced
        )
        facts.append(("By carrier", ", ".join(names)))
    return facts


def _search(result: Result) -> str:
    parts = [_METHODS[result.method]]
    if result.statistics.nodes:
        parts.append(counted(result.statistics.nodes, "node"))
    parts.append(duration(result.statistics.seconds))
    if result.stopped_by:
        parts.append(STOPS[result.stopped_by])
    return ", ".join(parts)


def setting_facts(name: str, convention: Convention, instance: Instance | None) -> Facts:
    size = f": {describe_instance(instance)}" if instance else ""
    return [("Instance", name + size), ("Convention", describe_convention(convention, instance))]
