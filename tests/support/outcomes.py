"""A tiny instance, and results made by hand, for tests of what is shown and saved."""

from dataclasses import replace

from evrp_exact.problem import (
    Battery,
    Convention,
    Customer,
    Depot,
    Instance,
    Result,
    Station,
    Statistics,
    VehicleType,
)
from evrp_exact.validation import check_plan

GOOD_PLAN = [["D", "near", "plug", "far", "D"]]
FLAT_BATTERY_PLAN = [["D", "near", "far", "D"]]


def street(near="near", name="street", **changes):
    """Stops on a line. The good plan drives 80, and fills up with 30 on the way out."""
    instance = Instance(
        name=name,
        depot=Depot("D", 0, 0, window=(0, 500)),
        customers=(
            Customer(near, 10, 0, demand=3, service=5, window=(20, 60)),
            Customer("far", 40, 0, demand=4),
        ),
        stations=(Station("plug", 30, 0, time_per_energy=2),),
        vehicle_types=(VehicleType("van", capacity=10, battery=Battery(55)),),
        objective="vehicles-distance",
    )
    return replace(instance, **changes)


def result_for(instance, plan=GOOD_PLAN, **changes):
    report = check_plan(instance, plan)
    assert report.valid
    result = Result(
        instance=instance.name,
        method="bpc",
        status="optimal",
        stopped_by=None,
        objective=report.objective,
        lower_bound=report.objective,
        vehicles=report.vehicles,
        vehicles_lower_bound=report.vehicles,
        convention=Convention.of(instance),
        statistics=Statistics(seconds=1.25, nodes=3),
        solution=report.solution,
    )
    return replace(result, **changes)
