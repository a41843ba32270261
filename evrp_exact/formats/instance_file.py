"""Reads an instance in any format, which it recognises by content."""

import json
import os
from pathlib import Path

from evrp_exact.formats import instance_json, schneider
from evrp_exact.formats.conventions import location_form, with_convention, with_vehicle_cost
from evrp_exact.formats.lines import located
from evrp_exact.formats.text import FilePath, read_text
from evrp_exact.problem import Instance, Objective, Recharge, Rounding


def read(
    source: FilePath,
    *,
    recharge: Recharge | None = None,
    objective: Objective | None = None,
    rounding: Rounding | None = None,
    max_vehicles: int | None = None,
    locate: bool = False,
    station_cost: float | None = None,
    vehicle_cost: float | None = None,
    capacity: float | None = None,
    battery: float | None = None,
    consumption: float | None = None,
    time_per_energy: float | None = None,
    speed: float | None = None,
    encoding: str | None = None,
) -> Instance:
    with located(os.fspath(source)):
        path = Path(source)
        if not path.exists():
            from evrp_exact import instances

            if hasattr(instances, "example_names") and str(source) in instances.example_names():
                path = instances.example_path(str(source))
        text = read_text(path, encoding)
        if text.lstrip().startswith("{"):
            instance = instance_json.parse(json.loads(text), path.stem)
        else:
            instance = schneider.parse(text, path.stem)
        if locate:
            instance = location_form(instance, station_cost or 0.0)
        instance = with_convention(
            instance,
            recharge=recharge,
            objective=objective,
            rounding=rounding,
            max_vehicles=max_vehicles,
        )
        return instance if vehicle_cost is None else with_vehicle_cost(instance, vehicle_cost)
