"""The headings and words that a table of locations may use."""

from evrp_exact.formats.text.cells import column_key
from evrp_exact.formats.text.lines import quoted
from evrp_exact.problem import InputError
from evrp_exact.problem._checks import suggestion

_HEADINGS = {
    "id": ("stringid",),
    "type": ("kind",),
    "x": ("xcoord", "easting"),
    "y": ("ycoord", "northing"),
    "lat": ("latitude",),
    "lon": ("lng", "long", "longitude"),
    "demand": (),
    "service": ("servicetime",),
    "opens": ("open", "ready", "readytime", "earliest", "windowstart"),
    "closes": ("close", "due", "duedate", "duetime", "latest", "windowend"),
    "carrier_cost": (),
    "opening_cost": (),
    "time_per_energy": (),
    "at": (),
    "price": ("energyprice",),
    "stop_time": (),
    "reload_time": (),
    "site": (),
}
_COLUMNS = {
    key: column for column, others in _HEADINGS.items() for key in (column_key(column), *others)
}
_REMARKS = ("name", "address", "description", "note", "comment", "remark")

KINDS = {
    **dict.fromkeys(("depot", "d"), "depot"),
    **dict.fromkeys(("customer", "client", "c"), "customer"),
    **dict.fromkeys(("station", "charger", "chargingstation", "s", "f"), "station"),
    **dict.fromkeys(("reload", "reloading"), "reload"),
}


def is_header(keys: list[str]) -> bool:
    return sum(key in _COLUMNS or key == "name" for key in keys) >= 3


def columns_of(headings: list[str]) -> dict[str, int]:
    """The position of each column. Only remarks are passed over."""
    keys = [column_key(heading) for heading in headings]
    columns: dict[str, int] = {}
    for index, (heading, key) in enumerate(zip(headings, keys, strict=True)):
        if _is_remark(heading, key) or not any(headings[index:]):
            continue
        column = _column(heading, key, index)
        if columns.setdefault(column, index) != index:
            raise InputError(f"two columns give {column}")
    if "name" in keys:
        columns.setdefault("id", keys.index("name"))
    on_globe = columns.keys() & {"lat", "lon"}
    if on_globe and columns.keys() & {"x", "y"}:
        raise InputError("give either the columns x and y or lat and lon, not both")
    axes = ("lat", "lon") if on_globe else ("x", "y")
    if missing := [column for column in ("id", "type", *axes) if column not in columns]:
        raise InputError(f"the table needs the column {' and '.join(missing)}")
    return columns


def _is_remark(heading: str, key: str) -> bool:
    return key in _REMARKS or key.removesuffix("s") in _REMARKS or heading.startswith("#")


def _column(heading: str, key: str, index: int) -> str:
    if key in _COLUMNS:
        return _COLUMNS[key]
    what = f"unknown column {quoted(heading)}" if heading else f"column {index + 1} has no heading"
    hint = suggestion(key, _HEADINGS) or f"; the columns are {', '.join(_HEADINGS)}"
    raise InputError(f"{what}{hint} (a heading that starts with # marks a column to pass over)")
