"""Whatever a file holds, reading gives a sound object or an InputError."""

import json
import re
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from evrp_exact.formats import read, read_result, write
from evrp_exact.problem import InputError, Instance
from support.samples import INSTANCE_SAMPLES, PLAN_SAMPLES, SAMPLES, read_like, sample_text

SAMPLE_NAMES = (*INSTANCE_SAMPLES, *PLAN_SAMPLES, *sorted(p.name for p in SAMPLES.glob("rules-*")))
AWKWARD_WORDS = (
    *(
        "",
        "\n",
        " ",
        "\t",
        ",",
        ";",
        ":",
        "/",
        '"',
        "#",
        "{",
        "}",
        "[",
        "]",
        "\\",
        "\x0c",
        "\u2028",
    ),
    *("0", "1", "-1", "2", "1,5", "1.000", "1e15", "1e999", "1e-9999", "9" * 30, "²", "٣", "8:30"),
    *("NaN", "null", "true", "EOF", "D0", "C1", "depot", "Cost", "_SECTION", "EXPLICIT", "İ"),
)
ANY_CHARACTER = st.integers(0, 0xD7FF).map(chr)
JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(AWKWARD_WORDS),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("id"), inner),
    max_leaves=4,
)


@st.composite
def edited_text(draw, name):
    """The sample with some of its lines, or else of its words, replaced, doubled or dropped."""
    pattern = draw(st.sampled_from([r".*\n", r"[\w.]+|\s+|."]))
    pieces = re.findall(pattern, sample_text(name))
    for _ in range(draw(st.integers(1, 3))):
        other = st.sampled_from(pieces or [""]) | st.sampled_from(AWKWARD_WORDS) | ANY_CHARACTER
        start = draw(st.integers(0, len(pieces)))
        pieces[start : start + draw(st.integers(0, 2))] = [draw(other)]
    return "".join(pieces).encode()


@st.composite
def edited_bytes(draw, name):
    data = sample_text(name).encode(draw(st.sampled_from(["utf-8", "utf-16", "cp1252"])))
    start = draw(st.integers(0, len(data)))
    return data[:start] + draw(st.binary(max_size=6)) + data[start + draw(st.integers(0, 9)) :]


@st.composite
def edited_document(draw, name):
    """Valid JSON in which one value, at any depth, is of any other kind."""
    document = json.loads(sample_text(name))
    parent = document
    while True:
        key = draw(
            st.sampled_from(list(parent if isinstance(parent, dict) else range(len(parent))))
        )
        if not (parent[key] and isinstance(parent[key], dict | list) and draw(st.integers(0, 3))):
            parent[key] = draw(JSON_VALUES)
            return json.dumps(document).encode()
        parent = parent[key]


def check(name, path):
    if name.startswith("result"):
        with suppress(InputError):
            write(read_result(path), path.with_name("copy"))
    try:
        found = read_like(name, path)
    except InputError as error:
        assert str(error).startswith(f"{path}: ")
        assert len(str(error)) < 1000
        return
    if isinstance(found, Instance):
        write(found, path.with_name("copy"))
        assert read(path.with_name("copy")) == found


@pytest.mark.parametrize("name", SAMPLE_NAMES)
@pytest.mark.parametrize("examples", [40, pytest.param(2000, marks=pytest.mark.slow)])
def test_edited_samples(saved, name, examples):
    edits = edited_text(name) | edited_bytes(name)

    @settings(max_examples=examples, suppress_health_check=list(HealthCheck))
    @given(edits | edited_document(name) if name.endswith(".json") else edits)
    def run(content):
        check(name, saved(content))

    run()
