"""Holds the reasons for infeasibility to the oracle's routes."""

import re

from evrp_exact.infeasibility.reasons import explain_infeasibility, plain_reason
from support.oracle import feasible_routes

_UNSERVED = r"(?:in scenario (\S+), )?(?:customer (\S+)|the shipment from (\S+) to \S+) cannot be"


def assert_true_reasons(instances, is_feasible):
    """Some of the instances must be infeasible."""
    found = 0
    for instance in instances:
        if is_feasible(instance):
            assert plain_reason(instance, lambda: None) is None
            continue
        days = [day.scenario for day in instance.days]
        for reason in explain_infeasibility(instance, is_feasible):
            found += 1
            if match := re.match(_UNSERVED, reason):
                for vehicle in instance.vehicle_types:
                    routes = feasible_routes(instance, days.index(match[1]), vehicle)
                    assert all((match[2] or match[3]) not in route.customers for route in routes)
    assert found
