import math
import re
from dataclasses import replace

import pytest

from evrp_exact.formats import read, read_solution
from evrp_exact.formats.text.limits import DEEPEST_NESTING, MAX_LINES, MAX_ROWS
from evrp_exact.problem import (
    Battery,
    Customer,
    Depot,
    InputError,
    Instance,
    Station,
    Travel,
    UnsupportedError,
    VehicleType,
)
from evrp_exact.problem.instance import MAX_LOCATIONS
from evrp_exact.validation import check_plan
from support.samples import SAMPLES, read_like, sample_text
from support.shared import read_rows, shared_path

ELECTRIC, LINKED, PLAN = "vrprep.xml", "vrprep-links.xml", "plan-vrprep.xml"


def test_an_electric_instance_follows_montoya():
    vehicle = VehicleType(
        "ev",
        battery=Battery(64, 0.5),
        max_duration=9,
        distance_cost=0,
        time_cost=1,
        unpaid_service=True,
    )
    assert read_like(ELECTRIC) == Instance(
        name="valley",
        depot=Depot("0", 0, 0),
        customers=(Customer("1", 60, 0, service=0.5), Customer("2", 30, -40.5, service=0.25)),
        stations=(
            Station("3", 30, 0, time_per_energy=1 / 16, taper=((0.75, 2), (0.875, 5))),
            Station("4", 5, 9, time_per_energy=1 / 64),
        ),
        vehicle_types=(vehicle,),
        travel=Travel(speed=50),
        recharge="partial",
    )


def test_links_depots_windows_and_costs():
    assert read_like(LINKED) == Instance(
        name="vrprep-links",
        depots=(Depot("1", window=(0, 80)), Depot("2")),
        customers=(Customer("3", demand=12, window=(5, 9)),),
        vehicle_types=(
            VehicleType(
                "type-1", count=2, capacity=20, max_distance=90, fixed_cost=30, distance_cost=1.5
            ),
            VehicleType("type-2", distance_cost=0, time_cost=2, depots=("2",)),
        ),
        travel=Travel(
            ids=("1", "2", "3"),
            distance=((0, None, 10), (None, 0, 7), (10, 8.5, 0)),
            time=((0, None, 4), (None, 0, 2), (4, 3, 0)),
        ),
    )


def test_without_costs_or_batteries_distance_counts(reread):
    instance = reread(LINKED, re.sub(r"<(\w*cost\w*)>.*?</\1>", "", sample_text(LINKED)))
    assert instance.objective == "distance"


def test_the_costs_of_links_are_tolls(reread):
    instance = reread(LINKED, sample_text(LINKED).replace("travel_time", "travel_cost"))
    assert instance.roads("3", "2")[0][1:] == (8.5, 8.5, 3)


def test_each_profile_has_its_own_speed(reread):
    text = re.sub("<travel_time>.*?</travel_time>", "", sample_text(LINKED))
    instance = reread(
        LINKED, text.replace("<fix_cost>", "<speed_factor>2</speed_factor><fix_cost>")
    )
    assert [instance.leg("2", "3", kind).time for kind in instance.vehicle_types] == [3.5, 7]


@pytest.mark.parametrize(
    ("metric", "distance"),
    [
        ("<euclidean/>", math.sqrt(30**2 + 40.5**2)),
        ("<euclidean/><decimals>0</decimals>", 50),
        ("<euclidean/><decimals>3</decimals>", 50.401),
        ("<euclidean/><ceil/>", 51),
        ("<euclidean/><floor/>", 50),
        ("<manhattan/><decimals>14</decimals>", 70.5),
        ("<manhattan/><decimals>0</decimals>", 71),
    ],
)
def test_distances(reread, metric, distance):
    text = re.sub(r"<euclidean/>\s*<decimals>14</decimals>", metric, sample_text(ELECTRIC))
    assert reread(ELECTRIC, text).leg("0", "2") == (distance, distance / 50)


def test_a_function_is_cut_at_the_full_battery(reread):
    smaller = reread(ELECTRIC, sample_text(ELECTRIC, "capacity>64", "capacity>50"))
    assert smaller.stations[0].taper == ((0.96, 2),)


def test_the_declared_encoding_is_used(reread, caplog):
    text = sample_text(ELECTRIC, "UTF-8", "ISO-8859-9").replace("valley", "Muğla")
    assert reread(ELECTRIC, text.encode("iso-8859-9")) == replace(read_like(ELECTRIC), name="Muğla")
    assert not caplog.text


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (ELECTRIC, "<cy>0</cy>", "<cy>0</cy><cz>4</cz>", "line 6: <cz> in <node>"),
        (ELECTRIC, 'type="1"', 'trailer="true"', "line 7: the attribute trailer of <node>"),
        (ELECTRIC, "<euclidean/>", "<distance_calculator/>", "line 12: <distance_calculator>"),
        (ELECTRIC, "<arrival_node>0", "<arrival_node>1", "line 16: an <arrival_node> other"),
        (ELECTRIC, "<max_t", "<arrival_at_any_node/><max_t", "line 19: <arrival_at_any_node>"),
        (ELECTRIC, "<consumption_rate>", "<mass/><consumption_rate>", "<mass> in <custom>"),
        (ELECTRIC, "</fleet>", "<custom><crew/></custom></fleet>", "<crew> in <custom>"),
        (ELECTRIC, "time>6.5", "time>4.5", "line 25: .* 'slow': .* only get slower"),
        (ELECTRIC, "capacity>64", "capacity>65", "ends at 64, before the battery is full"),
        (ELECTRIC, "<service_time>", "<prize>3</prize><service_time>", "<prize> in <request>"),
        (ELECTRIC, 'node="2"', 'node="1"', "line 41: a second request at node '1'"),
        (ELECTRIC, 'node="2"', 'link="2"', "a request on a link"),
        (ELECTRIC, "<custom><cs_type>fast</cs_type></custom>", "", "node '4' has no request"),
        (ELECTRIC, "</instance>", "<drivers/></instance>", "<drivers> in <instance>"),
        (LINKED, "<quantity>", "<tw/><quantity>", "line 28: a second <tw>"),
        (LINKED, "<end>9", '<end is_hard="false">9', "a soft time window"),
        (LINKED, "<length>10", "<td_travel_time/><length>10", "<td_travel_time> in <link>"),
        (LINKED, ' directed="true"', "", "line 11: a second link from 3 to 2"),
        (LINKED, "<fix_cost>", "<speed_factor>2</speed_factor><fix_cost>", "a speed_factor"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(reread, name, old, new, message):
    with pytest.raises(UnsupportedError, match=message):
        reread(name, sample_text(name, old, new))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (ELECTRIC, "<cx>60", "<cx>far", "line 7: cx must be a number, not 'far'"),
        (ELECTRIC, "<cx>60</cx>", "", "line 7: <node> has no <cx>"),
        (ELECTRIC, "</cx>", "</cy>", "line 6: the XML is not well formed: mismatched tag"),
        (ELECTRIC, "</instance>", "", "cut short"),
        (ELECTRIC, "<?xml", "Week 12\n<?xml", "line 2: XML starts here"),
        (ELECTRIC, 'id="2" type', 'id="1" type', "line 8: duplicate node '1'"),
        (ELECTRIC, 'node="2"', 'node="9"', "a request names the node '9'"),
        (ELECTRIC, ">fast<", ">rapid<", "line 10: no charging function is for .*'rapid'"),
        (ELECTRIC, "time>4<", "time>2<", "levels and times must rise from 0"),
        (LINKED, 'head="3"', 'head="4"', "line 9: the link names '4'"),
        (LINKED, "<travel_time>2</travel_time>", "", "line 10: either all links or none"),
        (LINKED, "<quantity>12", "<quantity>-12", "line 28: quantity must not be negative"),
        (PLAN, '<node id="1"/>', "<node/>", "line 6: <node> has no attribute id"),
        (PLAN, "</solution>", "<route/></solution>", "line 13: <route> has no <node>"),
        (PLAN, "<?xml", "Week 12\n<?xml", "line 2: XML starts here"),
    ],
)
def test_a_broken_file_names_the_cause(reread, name, old, new, message):
    with pytest.raises(InputError, match=message):
        reread(name, sample_text(name, old, new))


def test_plans_and_instances_are_not_taken_for_each_other():
    with pytest.raises(InputError, match="looks like a plan"):
        read(SAMPLES / PLAN)
    with pytest.raises(InputError, match="looks like an instance"):
        read_solution(SAMPLES / ELECTRIC, read_like(ELECTRIC))


@pytest.mark.parametrize(("name", "word"), [(ELECTRIC, "valley"), (PLAN, "3.5")])
def test_no_entity_is_expanded(reread, saved, name, word):
    for definition in ('"1"', f'SYSTEM "{saved("1").as_uri()}"'):
        text = sample_text(name, "?>", f"?><!DOCTYPE a [<!ENTITY e {definition}>]>")
        with pytest.raises(UnsupportedError, match="DOCTYPE"):
            reread(name, text.replace(word, "&e;"))


@pytest.mark.parametrize(
    ("filling", "count", "message"),
    [
        ("<node/>", MAX_LOCATIONS, f"limit of {MAX_LOCATIONS}"),
        ("<node >", MAX_ROWS, f"more than {MAX_ROWS} nodes"),
        ("<a>", MAX_LINES, f"more elements than the limit of {MAX_LINES}"),
        ("<a>", DEEPEST_NESTING, f"deeper than the limit of {DEEPEST_NESTING}"),
    ],
)
def test_limits(reread, filling, count, message):
    with pytest.raises(InputError, match=message):
        reread(ELECTRIC, sample_text(ELECTRIC, "<nodes>", "<nodes>" + filling * count))


def test_a_plan_gives_its_stops():
    assert [" ".join(route.stops) for route in read_like(PLAN).routes] == ["0 1 3 0", "0 4 2 0"]


def test_the_best_known_plans_of_montoya_s_instances_have_their_values():
    folder = shared_path("benchmarks/evrp-nl-montoya")
    rows = read_rows(folder / "values.csv")
    assert len(rows) == 120
    for row in rows:
        instance = read(folder / "instances" / f"{row['instance']}.xml")
        plan = read_solution(folder / "best-known" / f"{row['instance']}.xml", instance)
        report = check_plan(instance, plan)
        assert (report.violations, report.vehicles) == ((), int(row["routes"])), instance.name
        hours = float(row["hours_driving_and_charging"])
        assert report.objective == pytest.approx(hours, abs=5e-5), instance.name
