"""A file as people save it gives the same as a clean one."""

import re

import pytest

from evrp_exact.formats import read, read_solution
from evrp_exact.formats.text.numerals import Numerals
from evrp_exact.problem import InputError
from support.samples import INSTANCE_SAMPLES, PLAN_SAMPLES, SAMPLES, read_like, sample_text

RULES = sorted(path.name for path in SAMPLES.glob("rules-*"))
ALL = (*INSTANCE_SAMPLES, *RULES, *PLAN_SAMPLES)
IN_LINES = [name for name in ALL if not name.endswith((".json", ".xml"))]
IN_COLUMNS = ("schneider.txt", "solomon.txt", "bolduc.txt", "cvrplib.vrp", "plan-figures.txt")
SAVES = {
    "utf-8-bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-le-unmarked": lambda text: text.encode("utf-16-le"),
    "utf-16-be-unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank-lines": lambda text: "\n" + text.replace("\n", "  \n\n"),
    "no-last-break": lambda text: text.rstrip(),
    "dos-end": lambda text: text + "\x1a",
}


@pytest.mark.parametrize("name", ALL)
def test_encodings_and_line_ends(reread, name):
    clean = read_like(name)
    assert [
        form for form, save in SAVES.items() if reread(name, save(sample_text(name))) != clean
    ] == []


@pytest.mark.parametrize("name", [name for name in IN_LINES if name != "plan-figures.txt"])
def test_title_above(reread, name):
    assert reread(name, "Deliveries, week 12\n\n" + sample_text(name)) == read_like(name)


@pytest.mark.parametrize("name", [*IN_COLUMNS, *RULES])
def test_tabs_and_decimal_commas(reread, name):
    text = re.sub(r"(?<=\d) +(?=[-\d])", "\t", sample_text(name))
    assert reread(name, re.sub(r"(?<=\d)\.(?=\d)", ",", text)) == read_like(name)


@pytest.mark.parametrize("name", IN_LINES)
@pytest.mark.parametrize("change", [str.lower, str.upper])
def test_letter_case(reread, name, change):
    changed = reread(name, change(sample_text(name)))
    if name in PLAN_SAMPLES:
        assert changed == read_like(name)
    else:
        assert repr(vars(changed)).lower() == repr(vars(read_like(name))).lower()


def test_letter_case_in_json(reread):
    name = "instance-format-1.json"
    text = sample_text(name, '"recharge": "partial"', '"Recharge": "PARTIAL"')
    assert reread(name, text) == read_like(name)


def test_table_from_a_european_spreadsheet(reread):
    text = sample_text("table.csv").replace(",", ";").replace(".", ",")
    assert reread("table.csv", f"sep=;\nRound 4;;;\n;;;\n{text};;;;;;;;\n") == read_like(
        "table.csv"
    )


@pytest.mark.parametrize("name", ["Склад", "東京", "مخزن", "🚚"])
def test_ids_in_any_script(reread, name):
    assert reread("schneider.txt", sample_text("schneider.txt", "C1", name)).customers[0].id == name


def table_of(names):
    rows = "".join(f"{name},customer,1,2\n" for name in names)
    return "id,type,x,y\nD,depot,0,0\n" + rows


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", ["Müller", "Größe"]),
        ("cp1250", ["Łódź", "Gdańsk"]),
        ("cp850", ["Müller", "Café"]),
        ("cp1251", ["Склад", "Магазин", "Аптека"]),
        ("cp932", ["東京", "倉庫", "さくら商店"]),
    ],
)
def test_a_code_page_is_guessed_aloud(saved, caplog, page, names):
    instance = read(saved(table_of(names).encode(page)))
    assert [customer.id for customer in instance.customers] == names
    assert f"was read as {page}" in caplog.text


def test_a_named_encoding_is_used(saved, caplog):
    instance = read(saved(table_of(["Muğla"]).encode("cp1254")), encoding="cp1254")
    assert instance.customers[0].id == "Muğla"
    assert not caplog.text


def test_the_instance_tells_the_code_page_of_a_plan(saved):
    instance = read(saved(table_of(["Muğla"])))
    assert read_solution(saved("Muğla".encode("cp1254")), instance).routes[0].stops == ("Muğla",)


def test_a_stray_byte_does_not_garble_utf8(saved):
    with pytest.raises(InputError, match="line 5: the text is not valid utf-8"):
        read(saved(table_of(["Müller", "Café"]).encode() + b"X\xff,customer,1,2\n"))


@pytest.mark.parametrize(
    ("word", "others", "value"),
    [
        ("1.236", [], 1.236),
        ("1.236", ["2.5"], 1.236),
        ("1,236", ["2,5"], 1.236),
        ("0,236", [], 0.236),
        ("1,236.5", [], 1236.5),
        ("1.236,5", [], 1236.5),
        ("1,236,000", [], 1236000),
        ("1'236", [], 1236),
        ("\u22121,5e2", [], -150),
        ("\uff11\uff12", [], 12),
    ],
)
def test_numerals(word, others, value):
    assert Numerals([word, *others]).value(word, "x") == value


@pytest.mark.parametrize(
    ("word", "others"), [("1,236", []), ("1,236", ["2.5"]), ("1.236", ["2,5"])]
)
def test_a_thousand_or_three_decimals_is_not_guessed(word, others):
    with pytest.raises(InputError, match="is ambiguous; write 1236 or"):
        Numerals([word, *others]).value(word, "x")
