"""Imports run one way: down the layers of packages, and never in a circle among modules."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx
import pytest

import evrp_exact as ee
from evrp_exact import problem

PACKAGE = "evrp_exact"
ROOT = "__init__"

# A part may import from the layers listed before its own, and from nothing else.
LAYERS = (
    {"_checkout", "_display"},
    {"problem"},
    {"validation", "native"},
    {"formats", "infeasibility", "runtime"},
    {"instances", "network"},
    {"bpc", "heuristics", "insertion"},
    {"models"},
    {"solve"},
    {"validate", "study"},
    {"reporting"},
    {ROOT},
    {"batch"},
    {"cli"},
    {"__main__"},
)
LEVEL = {part: level for level, layer in enumerate(LAYERS) for part in layer}

# These judge the solvers, so they must not share the solvers' mistakes.
INDEPENDENT = {"validation": {"problem"}, "infeasibility": {"problem", "validation"}}


def sources_in(folder, package):
    """The text of each module, by a name in which a package ends in `__init__`."""
    return {
        ".".join([package, *file.relative_to(folder).with_suffix("").parts]): file.read_text(
            "utf-8"
        )
        for file in folder.rglob("*.py")
    }


def imports_of(module, text):
    """The dotted name of all that a module imports, also in functions and for typing alone."""
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            yield from (f"{origin}.{alias.name}" for alias in node.names)


def import_graph(sources):
    def home(name):
        found = (module for module in (name, f"{name}.{ROOT}") if module in sources)
        return next(found, None) or home(name.rpartition(".")[0])

    graph = nx.DiGraph()
    graph.add_nodes_from(sources)
    for module, text in sources.items():
        ours = (name for name in imports_of(module, text) if name.split(".")[0] == PACKAGE)
        graph.add_edges_from((module, home(name)) for name in ours)
    # Python lets a package import a compiled module that lies in it.
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return graph


def part_of(module):
    return module.split(".")[1]


def faults_in(sources):
    graph = import_graph(sources)
    faults = [f"{part} has no layer" for part in set(map(part_of, graph)) - LEVEL.keys()]
    for module, imported in graph.edges:
        upper, lower = part_of(module), part_of(imported)
        if upper == lower or not {upper, lower} <= LEVEL.keys():
            continue
        if LEVEL[lower] >= LEVEL[upper]:
            faults.append(f"{module} imports {imported}, which is not in a lower layer")
        elif lower not in INDEPENDENT.get(upper, LEVEL):
            faults.append(f"{module} imports {imported}, of which it must be independent")
    cycles = (group for group in nx.strongly_connected_components(graph) if len(group) > 1)
    return faults + [f"a cycle joins {', '.join(sorted(group))}" for group in cycles]


def beyond_public_data(oracle):
    """What the oracle's modules import of ours, other than each other and public data classes."""
    data = {name for name in ee.__all__ if name in vars(problem)}
    allowed = {f"{origin}.{name}" for origin in (PACKAGE, f"{PACKAGE}.problem") for name in data}
    return [
        name
        for module, text in oracle.items()
        for name in imports_of(module, text)
        if name.split(".")[0] in (PACKAGE, "support")
        and name not in allowed
        and not name.startswith("support.oracle")
    ]


@pytest.fixture(scope="module")
def sources():
    found = sources_in(Path(ee.__file__).parent, PACKAGE)
    # In an editable install, these lie beside the package and not in it.
    for name in ("heuristics", "instances", "models"):
        found |= sources_in(Path(ee.__file__).parents[1] / name, f"{PACKAGE}.{name}")
    return found


def test_the_source_keeps_its_layers(sources):
    assert set(map(part_of, sources)) >= LEVEL.keys()
    assert faults_in(sources) == []


@pytest.mark.parametrize(
    ("modules", "fault"),
    [
        (
            {"problem.a": "def f():\n from evrp_exact.reporting import b", "reporting.b": ""},
            "lower",
        ),
        ({"validation.a": "from ..network.b import f", "network.b": ""}, "lower"),
        ({"validation.a": "import evrp_exact.native.b", "native.b": ""}, "lower"),
        ({"validation.a": "import evrp_exact as ee", ROOT: ""}, "lower"),
        ({"infeasibility.a": "import evrp_exact.native.b", "native.b": ""}, "independent"),
        ({"bpc.a": "from . import b", "bpc.b": "from evrp_exact.bpc.a import f"}, "cycle"),
        ({"extras.a": ""}, "no layer"),
    ],
)
def test_each_kind_of_fault_is_found(modules, fault):
    (found,) = faults_in({f"{PACKAGE}.{name}": text for name, text in modules.items()})
    assert fault in found


def test_the_oracle_shares_only_public_data_with_the_package():
    support = sources_in(Path(__file__).with_name("support"), "support")
    oracle = {name: text for name, text in support.items() if name.startswith("support.oracle")}
    assert oracle
    assert beyond_public_data(oracle) == []


@pytest.mark.parametrize(
    "line",
    [
        "from evrp_exact import validate",
        "from evrp_exact.problem import TOLERANCE",
        "from evrp_exact.problem.instance import tolerance_of",
        "from support.proving import prove",
    ],
)
def test_an_oracle_that_borrows_more_is_found(line):
    assert len(beyond_public_data({"support.oracle": line})) == 1
