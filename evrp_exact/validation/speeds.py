"""The speed of each leg, where driving slowly saves drag."""

from collections.abc import Sequence
from dataclasses import replace

from evrp_exact.problem import Instance, UnsupportedError, VehicleType
from evrp_exact.validation.charging.best import Outcome
from evrp_exact.validation.charging.criteria import Criteria
from evrp_exact.validation.charging.departure import if_sound
from evrp_exact.validation.charging.schedule import VehicleRoute
from evrp_exact.validation.charging.stops import Stop
from evrp_exact.validation.taut_string import Gate, Line, best_start, taut_line


def chooses_speeds(instance: Instance, vehicle: VehicleType) -> bool:
    """Whether any but the highest speed can be best. Refuses what cannot be judged exactly."""
    if not (vehicle.drag_cost and instance.has_costs):
        return False
    travel, speeds = instance.travel_of(vehicle), vehicle.speed_range
    has_choice = speeds is not None and speeds[0] < speeds[1]
    if travel.periods:
        rules = "a drag_cost together with periods"
    elif has_choice and (vehicle.battery or travel.alternatives):
        other = "a battery" if vehicle.battery else "alternative roads"
        rules = f"a speed_range with a drag_cost together with {other}"
    else:
        return has_choice
    raise UnsupportedError(
        f"the validator cannot treat {rules}, as vehicle type {vehicle.id} has them"
    )


def best_speeds(
    route: VehicleRoute, vehicle: VehicleType, criteria: Criteria
) -> tuple[VehicleRoute, Outcome] | None:
    """The cheapest within the tolerance, or None if the route is late or too long at any speed.

    The schedule forgoes the tolerance where it can.
    """

    def within(limits: Sequence[Stop], longest: float) -> VehicleRoute:
        speeds = _speeds(limits, longest, vehicle)
        return replace(route, stops=[route.stops[0], *map(Stop.at_speed, route.stops[1:], speeds)])

    cheapest = within(route.widened(), route.longest())
    if not (best := if_sound(cheapest, criteria, {})):
        return None
    shown = if_sound(within(route.stops, route.max_duration), criteria, {}) or best
    return cheapest, Outcome(shown.schedule, best.value)


def _speeds(stops: Sequence[Stop], longest: float, vehicle: VehicleType) -> list[float]:
    assert vehicle.speed_range
    lowest, highest = vehicle.speed_range

    def thrifty(time_cost: float) -> float:
        """The speed with the least cost of a unit of distance, drag * speed² + time / speed."""
        speed: float = ((vehicle.driving_cost + time_cost) / (2 * vehicle.drag_cost)) ** (1 / 3)
        return min(max(speed, lowest), highest)

    # The line's clock starts at the opening, and stands still during service.
    gates, service, opening = [], 0.0, stops[0].opens
    for stop in stops[1:]:
        opens, closes = stop.opens - opening, stop.closes - opening
        gates.append(Gate(stop.distance, opens - service, closes - service))
        service += stop.service
    line = _cheapest_line(
        gates,
        longest - service,
        pace=1 / thrifty(vehicle.time_cost),
        least_pace=1 / highest,
        may_leave_later=vehicle.departure == "any",
    )
    slowest = thrifty(0.0)  # to wait is cheaper than to drive more slowly than this
    return [min(max(1 / pace, slowest), highest) for pace in line.paces]


def _cheapest_line(
    gates: Sequence[Gate], longest: float, *, pace: float, least_pace: float, may_leave_later: bool
) -> Line:
    """A limit on the duration acts like a higher wage, which quickens the pace at both ends."""

    def line(pace: float) -> Line:
        start = best_start(gates, pace) if may_leave_later else 0.0
        return taut_line(gates, start, pace, least_pace)

    if (unhurried := line(pace)).duration <= longest:
        return unhurried
    quick, slow = least_pace, pace
    while quick < (middle := (quick + slow) / 2) < slow:
        quick, slow = (middle, slow) if line(middle).duration <= longest else (quick, middle)
    return line(quick)
