"""Reads an instance in any format, which it recognises by content."""

import os
from pathlib import Path
from typing import get_args

from evrp_exact.formats.instances import (
    bolduc,
    convrp,
    cordeau,
    cvrplib,
    erdogan,
    goeke,
    instance_json,
    li_lim,
    mixed_fleet,
    pollution_routing,
    prodhon,
    schneider,
    solomon,
    table,
    tsplib,
    wcci,
)
from evrp_exact.formats.instances.examples import example_names, example_path
from evrp_exact.formats.instances.table import VehicleData
from evrp_exact.formats.text import foreign
from evrp_exact.formats.text.decoding import FilePath, path_name, read_text
from evrp_exact.formats.text.json_text import is_json, parse_json
from evrp_exact.formats.text.lines import first_lines, located, numbered_lines
from evrp_exact.formats.text.xml_text import is_xml
from evrp_exact.problem import EnergyModel, InputError, Instance, Objective, Recharge, Rounding
from evrp_exact.problem._checks import require_choice, suggestion
from evrp_exact.problem.conventions import (
    location_form,
    with_arrival_spread,
    with_convention,
    with_reserve,
    with_speed_profile,
    with_stop_time,
    with_vehicle_cost,
)

_LAYOUTS = (
    (goeke.find_header, goeke.parse),
    (schneider.find_header, schneider.parse),
    (erdogan.find_header, erdogan.parse),
    (solomon.find_header, solomon.parse),
    (bolduc.find_header, bolduc.parse),
    (wcci.find_header, wcci.parse),
    (convrp.find_header, convrp.parse),
    (tsplib.find_start, cvrplib.parse),
    (cordeau.find_header, cordeau.parse),
    (li_lim.find_header, li_lim.parse),
    (pollution_routing.find_header, pollution_routing.parse),
    (prodhon.find_header, prodhon.parse),
    (mixed_fleet.find_taillard, mixed_fleet.parse_taillard),
    (mixed_fleet.find_golden, mixed_fleet.parse_golden),
)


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
    reserve: float | None = None,
    stop_time: float | None = None,
    capacity: float | None = None,
    battery: float | None = None,
    consumption: float | None = None,
    time_per_energy: float | None = None,
    speed: float | None = None,
    encoding: str | None = None,
    speed_profile: str | None = None,
    energy_model: EnergyModel | None = None,
    arrival_spread: float | None = None,
) -> Instance:
    """The instance in a file, or the bundled example of that name.

    `recharge`, `objective`, `rounding` and `max_vehicles` override the file's convention.
    `locate` makes every site a candidate station at `station_cost`, and `vehicle_cost` is the
    fixed cost of a vehicle. `reserve` is set for every battery and `stop_time` for every station.
    `speed_profile`, from "A1" to "D3", makes speeds depend on the time of day.
    `energy_model` is for an `.evrp` file: "constant", or "load" to add load / capacity.
    `arrival_spread` turns consistency on, with that spread; `math.inf` leaves it unbounded.
    `capacity` to `speed` describe the vehicle of a CSV table.
    """
    if station_cost is not None and not locate:
        raise InputError("--station-cost needs --locate")
    vehicle = VehicleData(capacity, battery, consumption, time_per_energy, speed)
    with located(path_name(source)):
        path = _file_or_example(source)
        text, name = read_text(path, encoding), path.stem.strip() or "instance"
        if energy_model is None:
            instance = parse_instance(text, name, vehicle)
        else:
            instance = _evrp_file(text, name, vehicle, energy_model)
        if locate:
            cost = 0.0 if station_cost is None else station_cost
            instance = location_form(instance, cost, time_per_energy)
        if reserve is not None:
            instance = with_reserve(instance, reserve)
        if stop_time is not None:
            instance = with_stop_time(instance, stop_time)
        if speed_profile is not None:
            instance = with_speed_profile(instance, speed_profile)
        if arrival_spread is not None:
            instance = with_arrival_spread(instance, arrival_spread)
        instance = with_convention(
            instance, rounding, recharge=recharge, objective=objective, max_vehicles=max_vehicles
        )
        return instance if vehicle_cost is None else with_vehicle_cost(instance, vehicle_cost)


def parse_instance(text: str, name: str, vehicle: VehicleData) -> Instance:
    if is_json(text):
        _require_none_of(vehicle)
        instance_json.require_few_points(text)
        return instance_json.parse(parse_json(text), name)
    if is_xml(text):
        from evrp_exact.formats.instances.vrprep import instance as vrprep

        _require_none_of(vehicle)
        return vrprep.parse(text, name)
    head = first_lines(text)
    for find_header, parse in _LAYOUTS:
        if (header := find_header(head)) is not None:
            _require_none_of(vehicle)
            return parse(numbered_lines(text, tsplib.max_rows(head)), header, name)
    if rows := table.find_rows(text):
        return table.parse(rows, name, vehicle)
    raise foreign.refusal(head)


def _evrp_file(text: str, name: str, vehicle: VehicleData, energy_model: EnergyModel) -> Instance:
    require_choice(energy_model, "the energy model", get_args(EnergyModel))
    if (header := wcci.find_header(first_lines(text))) is None:
        raise InputError("--energy-model is for an .evrp file; others state their consumption")
    _require_none_of(vehicle)
    return wcci.parse(numbered_lines(text), header, name, energy_model)


def _require_none_of(vehicle: VehicleData) -> None:
    for option, value in vars(vehicle).items():
        if value is not None:
            raise InputError(
                f"--{option.replace('_', '-')} is for a CSV table; this file has its own vehicles"
            )


def _file_or_example(source: FilePath) -> Path:
    """A file wins over an example of the same name; a folder does not."""
    name = os.fspath(source)
    # Unlike those of Path, these tests never raise.
    exists, is_folder = os.path.exists(name), os.path.isdir(name)  # noqa: PTH110, PTH112
    if (exists and not is_folder) or Path(name).name != name:
        return Path(name)
    examples = example_names()
    if name in examples:
        return example_path(name)
    if is_folder:
        return Path(name)
    hint = suggestion(name, examples) or f"; the examples are {', '.join(examples)}"
    raise InputError(f"no such file or bundled example{hint}")
