"""Choose stations and depots by each rule, then route every scenario with them."""

from collections.abc import Iterable
from dataclasses import replace

from evrp_exact.problem import Depot, InputError, Instance, Method, Solution, Station
from evrp_exact.problem._checks import checked_seconds
from evrp_exact.problem.result import OnProgress
from evrp_exact.study.comparison import Comparison, ComparisonInterrupted, StationPlan
from evrp_exact.study.runner import Outcome, Runner, part_of
from evrp_exact.study.variants import Forecast, forecasts, with_depots_built, with_stations_built
from evrp_exact.validation import check_plan

# Shares of the time left. What a step does not use goes to the later ones.
_DETERMINISTIC_SHARE = 2 / 3
_CHOICE_SHARE = 1 / 3


def compare_plans(
    instance: Instance,
    *,
    method: Method = "bpc",
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    progress: OnProgress | None = None,
) -> Comparison:
    """Compare the robust stations with those chosen for one scenario, the mean or the worst case.

    Candidate depots are chosen along with the stations.

    `time_limit` is for the whole study. `progress` hears of the solve under way, whose step is
    named by `phase`. Ctrl-C raises `ComparisonInterrupted`, which carries the findings so far.
    """
    _require_choice_under_uncertainty(instance)
    settings = {"method": method, "memory_limit": memory_limit, "threads": threads, "seed": seed}
    runner = Runner(settings, progress)
    deadline = runner.started + checked_seconds(time_limit)
    study = _Study(instance, runner)
    others = study.deterministic_plans(part_of(deadline, _DETERMINISTIC_SHARE))
    comparison = Comparison(
        instance=instance.name,
        scenarios=tuple(scenario.id for scenario in instance.scenarios),
        plans=(study.robust_plan(others, deadline), *others),
        stopped_by=runner.stopped_by,
        seconds=runner.elapsed,
    )
    if comparison.stopped_by == "interrupt":
        raise ComparisonInterrupted(comparison)
    return comparison


def _require_choice_under_uncertainty(instance: Instance) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"instance must be an Instance, as read() returns, not {instance!r}")
    if not instance.scenarios:
        raise InputError(f"comparing plans needs scenarios, but {instance.name!r} has none")
    sites: tuple[Station | Depot, ...] = (*instance.stations, *instance.all_depots)
    if not any(site.is_candidate for site in sites):
        raise InputError(
            "comparing plans needs stations with an opening_cost, or depots with one, "
            f"but {instance.name!r} has none"
        )


class _Study:
    def __init__(self, instance: Instance, runner: Runner) -> None:
        self._instance = instance
        self._runner = runner

    def deterministic_plans(self, deadline: float) -> list[StationPlan]:
        views = list(forecasts(self._instance))
        plans: list[StationPlan] = []
        for forecast in views:
            own_deadline = part_of(deadline, 1 / (len(views) - len(plans)))
            plans.append(self._deterministic_plan(forecast, plans, own_deadline))
        return plans

    def robust_plan(self, others: Iterable[StationPlan], deadline: float) -> StationPlan:
        """Starts from the best of the others, so that no time limit can make it the worse plan."""
        fleet_first = self._instance.fleet_first
        best = min(
            (plan for plan in others if plan.solution is not None),
            key=lambda plan: (plan.vehicles if fleet_first else 0, plan.cost),
            default=None,
        )
        start = None if best is None else best.solution
        status, solution = self._runner.solve("robust plan", self._instance, deadline, start)
        plan = StationPlan(rule="robust", choice_status=status, status=status)
        return self._priced(self._with_design(plan, solution), solution)

    def _deterministic_plan(
        self, forecast: Forecast, earlier: Iterable[StationPlan], deadline: float
    ) -> StationPlan:
        rule, scenario = forecast.rule, forecast.scenario
        plan = StationPlan(rule=rule, scenario=scenario, choice_status="unknown", status="unknown")
        status, solution = self._runner.solve(
            f"{plan.name}: stations", forecast.instance, part_of(deadline, _CHOICE_SHARE)
        )
        plan = self._with_design(replace(plan, choice_status=status, status=status), solution)
        if solution is None:
            return plan
        for twin in earlier:
            same = (twin.open_stations, twin.open_depots) == (plan.open_stations, plan.open_depots)
            if same and not twin.undecided:
                return replace(twin, rule=rule, scenario=scenario, choice_status=status)
        return self._put_to_the_test(plan, solution, deadline)

    def _put_to_the_test(self, plan: StationPlan, choice: Solution, deadline: float) -> StationPlan:
        """Each scenario alone tells which fail. All together give the cost: they share a fleet."""
        built = with_stations_built(self._instance, plan.open_stations or ())
        built = with_depots_built(built, plan.open_depots or ())
        # The scenario that the stations were chosen for has its routes already.
        known = {} if plan.scenario is None else {plan.scenario: choice}
        days = self._route_each_day(plan.name, built, known, deadline)
        failed = tuple(name for name, day in days.items() if day.status == "infeasible")
        undecided = tuple(name for name, day in days.items() if day.status == "unknown")
        if failed or undecided:
            plan = replace(plan, failed=failed, undecided=undecided)
            return replace(plan, status="infeasible" if failed else "unknown")
        merged = _merged(day.solution for day in days.values() if day.solution is not None)
        start = merged if check_plan(built, merged).valid else None
        status, solution = self._runner.solve(f"{plan.name}: all scenarios", built, deadline, start)
        return self._priced(replace(plan, status=status), solution)

    def _route_each_day(
        self, name: str, built: Instance, known: dict[str, Solution], deadline: float
    ) -> dict[str, Outcome]:
        days = {day: Outcome("feasible", solution) for day, solution in known.items()}
        for scenario in built.scenarios:
            if scenario.id not in days:
                # One share is kept for the solve of all scenarios together.
                share = 1 / (len(built.scenarios) - len(days) + 1)
                alone = replace(built, scenarios=(scenario,))
                step = f"{name}: routes of {scenario.id}"
                days[scenario.id] = self._runner.solve(step, alone, part_of(deadline, share))
        return days

    def _with_design(self, plan: StationPlan, solution: Solution | None) -> StationPlan:
        """In the instance's order, so that equal designs compare equal."""
        if solution is None:
            return plan
        stations, depots = (
            tuple(name for name in self._instance.places if name in (opened or ()))
            for opened in (solution.open_stations, solution.open_depots)
        )
        return replace(plan, open_stations=stations, open_depots=depots)

    def _priced(self, plan: StationPlan, solution: Solution | None) -> StationPlan:
        """Every chosen station and depot is paid for, whether or not a route uses it."""
        if solution is None:
            return plan
        paid = replace(solution, open_stations=plan.open_stations, open_depots=plan.open_depots)
        report = check_plan(self._instance, paid)
        if not report.valid:
            raise RuntimeError(f"the {plan.name} plan is invalid: {report.violations[0].message}")
        return replace(
            plan, cost=report.objective, vehicles=report.vehicles, solution=report.solution
        )


def _merged(solutions: Iterable[Solution]) -> Solution:
    parts = list(solutions)
    return Solution(
        tuple(route for part in parts for route in part.routes),
        outsourced=tuple(order for part in parts for order in part.outsourced or ()),
    )
