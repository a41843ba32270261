"""Exact electric vehicle routing and location-routing.

    import evrp_exact as ee

    instance = ee.read("village")
    result = ee.solve(instance, time_limit=60)
    report = ee.validate(instance, result.solution)

Each name is imported when it is first used, so importing the package costs next to nothing.
"""

import importlib
import sys
from types import ModuleType
from typing import TYPE_CHECKING

from evrp_exact._checkout import package_folders
from evrp_exact._display import Displayable

__version__ = "0.1.0"

__all__ = [
    "Alternative",
    "Battery",
    "Charger",
    "ClaimedCost",
    "Comparison",
    "ComparisonInterrupted",
    "Consistency",
    "Convention",
    "Customer",
    "Depot",
    "Error",
    "Fuel",
    "InputError",
    "Instance",
    "Interrupted",
    "Order",
    "Outsourced",
    "Period",
    "Progress",
    "Report",
    "Result",
    "Route",
    "Scenario",
    "Shipment",
    "Solution",
    "Station",
    "StationPlan",
    "Statistics",
    "Travel",
    "Truck",
    "UnsupportedError",
    "VehicleType",
    "Violation",
    "Visit",
    "bound",
    "compare_plans",
    "fuel_costs",
    "instances",
    "models",
    "plot_charge",
    "plot_progress",
    "plot_routes",
    "read",
    "read_result",
    "read_solution",
    "solve",
    "to_document",
    "validate",
    "write",
]

if TYPE_CHECKING:
    from evrp_exact import instances, models
    from evrp_exact.formats import read, read_result, read_solution, to_document, write
    from evrp_exact.problem import (
        Alternative,
        Battery,
        Charger,
        ClaimedCost,
        Consistency,
        Convention,
        Customer,
        Depot,
        Error,
        Fuel,
        InputError,
        Instance,
        Interrupted,
        Order,
        Outsourced,
        Period,
        Progress,
        Report,
        Result,
        Route,
        Scenario,
        Shipment,
        Solution,
        Station,
        Statistics,
        Travel,
        Truck,
        UnsupportedError,
        VehicleType,
        Violation,
        Visit,
        fuel_costs,
    )
    from evrp_exact.reporting.plots import plot_charge, plot_progress, plot_routes
    from evrp_exact.solve import bound, solve
    from evrp_exact.study import Comparison, ComparisonInterrupted, StationPlan, compare_plans
    from evrp_exact.validate import validate

_SUBPACKAGES = ("instances", "models")

# The module of each name that is not from `problem`.
_HOMES = {
    "Comparison": "study",
    "ComparisonInterrupted": "study",
    "StationPlan": "study",
    "bound": "solve",
    "compare_plans": "study",
    "plot_charge": "reporting.plots",
    "plot_progress": "reporting.plots",
    "plot_routes": "reporting.plots",
    "read": "formats",
    "read_result": "formats",
    "read_solution": "formats",
    "solve": "solve",
    "to_document": "formats",
    "validate": "validate",
    "write": "formats",
}


class _LazyPackage(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        if name in _SUBPACKAGES:
            return importlib.import_module(f"{__name__}.{name}")
        value = getattr(importlib.import_module(f"{__name__}.{_HOMES.get(name, 'problem')}"), name)
        setattr(self, name, value)
        return value

    def __setattr__(self, name: str, value: object) -> None:
        # Python binds each submodule to its package, which would hide `solve` and `validate`.
        if not (name in _HOMES and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*__all__, "__version__"]


def _as_html(outcome: "Result | Report") -> str:
    from evrp_exact.reporting.notebook import outcome_html

    return outcome_html(outcome)


Displayable._layout = _as_html
sys.modules[__name__].__class__ = _LazyPackage
__path__ = package_folders(list(__path__))
