"""Our own instance format. Its keys are the fields of the dataclasses, which check the values."""

from typing import Any

from evrp_exact.problem import (
    Battery,
    Customer,
    Depot,
    Instance,
    Order,
    Scenario,
    Station,
    Travel,
    VehicleType,
)

_OBJECTS = {
    (Instance, "depot"): Depot,
    (Instance, "travel"): Travel,
    (VehicleType, "battery"): Battery,
}
_LISTS = {
    (Instance, "customers"): Customer,
    (Instance, "stations"): Station,
    (Instance, "vehicle_types"): VehicleType,
    (Instance, "scenarios"): Scenario,
    (Scenario, "customers"): Order,
}


def parse(document: dict[str, Any], name: str) -> Instance:
    return _build(Instance, {"name": name} | {k: v for k, v in document.items() if k != "format"})


def _build(kind: Any, document: object) -> Any:
    values = {}
    for key, value in document.items():
        if (kind, key) in _OBJECTS and value is not None:
            value = _build(_OBJECTS[kind, key], value)
        if (kind, key) in _LISTS:
            value = [_build(_LISTS[kind, key], item) for item in value]
        values[key] = value
    return kind(**values)
