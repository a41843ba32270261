"""The files of pickup and delivery, and of pollution-routing."""

from dataclasses import replace

import pytest

from evrp_exact.formats import read, read_solution, write
from evrp_exact.problem import Battery, Customer, InputError, Shipment, UnsupportedError
from evrp_exact.validation import check_plan
from support.samples import read_like, sample_text
from support.shared import read_rows, shared_path

GOEKE, LI_LIM, VRPLIB = "rules-goeke.txt", "rules-li-lim.txt", "rules-pdptw.vrp"
POLLUTION = "pollution-routing.txt"


def test_goeke():
    instance = read_like(GOEKE)
    assert instance.shipments == (Shipment("C2", "C1", 12.5), Shipment("C3", "C4", 30))
    assert instance.customers[0] == Customer("C1", 30, 0, service=10, window=(100, 400))
    assert (instance.objective, instance.recharge) == ("vehicles-distance", "partial")
    (kind,) = instance.vehicle_types
    assert (kind.count, kind.capacity, kind.battery) == (None, 35, Battery(95.5, 1.1))
    assert [station.time_per_energy for station in instance.stations] == [0.4, 0.4]
    assert instance.travel.speed == 1.25


def test_li_and_lim(reread):
    instance = read_like(LI_LIM)
    assert instance.shipments == (Shipment("2", "1", 12), Shipment("3", "4", 30))
    assert instance.customers[1] == Customer("2", 0, 40, service=15, window=(20, 200))
    (kind,) = instance.vehicle_types
    assert (kind.count, kind.capacity, instance.objective) == (3, 35, "vehicles-distance")
    assert reread(LI_LIM, sample_text(LI_LIM, "35\t1", "35\t0")) == instance


def test_the_numbers_in_sintefs_credits_are_no_stops():
    assert [r.stops for r in read_like("plan-sintef.txt").routes] == [("2", "1"), ("3", "4")]


def test_vrplib_states_the_same_with_numbers_from_one(reread):
    instance, other = read_like(VRPLIB), read_like(LI_LIM)
    assert instance.shipments == (Shipment("3", "2", 12), Shipment("4", "5", 30))
    assert instance.customers == tuple(replace(c, id=str(int(c.id) + 1)) for c in other.customers)
    assert instance.depot == replace(other.depot, id="1")
    assert (instance.vehicle_types, instance.travel) == (other.vehicle_types, other.travel)
    assert instance.objective == "distance"
    assert reread(VRPLIB, sample_text(VRPLIB, "EXACT", "EUC")).travel.rounding == "nearest"


def test_pollution_routing_has_the_costs_of_demirs_truck():
    instance = read_like(POLLUTION)
    (kind,) = instance.vehicle_types
    costs = kind.distance_cost, kind.load_cost, kind.drag_cost, kind.driving_cost, kind.time_cost
    published = 7.470473048e-5, 1.176452449e-8, 1.977128140e-7, 1.424694708e-3, 8 / 3600
    assert costs == pytest.approx(published, rel=1e-9, abs=0)
    assert (kind.speed_range, kind.capacity, kind.departure) == ((20 / 3.6, 25), 3650, "opening")
    assert (instance.objective, instance.leg("1", "0").distance) == ("cost", 19350)


@pytest.mark.parametrize("name", [GOEKE, LI_LIM, VRPLIB, POLLUTION])
def test_they_come_back_equal_from_json(name, tmp_path):
    write(read_like(name), tmp_path / "copy")
    assert read(tmp_path / "copy") == read_like(name)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (GOEKE, "C2\n", "C9\n", "line 5: delivery 'C1' names 'C9', which is not a pickup"),
        (GOEKE, "C2\n", "C3\n", "line 5: delivery 'C1' names 'C3', but that names 'C4'"),
        (GOEKE, "-12.5", "-12", "line 5: delivery 'C1' has the demand -12 and its pickup 12.5"),
        (GOEKE, " cd ", " cp ", "line 5: pickup 'C1' names 'C2', which is not a delivery"),
        (GOEKE, " cd ", " c ", "line 5: only the types cp and cd have a partner"),
        (GOEKE, " cd ", " x ", "line 5: the type must be d, f, c, cp or cd"),
        (GOEKE, "average velocity : 1.25", "", "ends without average velocity"),
        (GOEKE, " 1.25", "", "line 14: expected name : value"),
        (LI_LIM, "10\t2\t0", "10\t2\t3", "line 3: node 1 must name either its pickup or"),
        (LI_LIM, "600\t0\t0\t0", "600\t0\t0\t1", "line 2: depot '0' cannot have a pickup"),
        (LI_LIM, "4\t-12\t16\t-30\t30\t300\t5\t3\t0\n", "", "line 5: .* is the file cut short"),
        (VRPLIB, "2 -12", "2 12", "line 15: delivery '2' has the demand 12 and its pickup 12"),
        (VRPLIB, "TYPE : PDPTW\n", "", "line 12: .* needs TYPE : PDPTW"),
        (VRPLIB, "CAPACITY", "SERVICE_TIME : 5\nCAPACITY", "line 5: SERVICE_TIME repeats"),
        ("cvrplib.vrp", ": CVRP", ": PDPTW", "PICKUP_AND_DELIVERY_SECTION is missing"),
    ],
)
def test_broken(reread, name, old, new, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        reread(name, sample_text(name, old, new))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (GOEKE, "average velocity", "ride time", "line 14: this vehicle parameter"),
        (LI_LIM, "35\t1", "35\t2", "line 1: a speed of 2"),
        (VRPLIB, "PDPTW", "VRPSPD", "line 2: .*simultaneous pickup and delivery"),
        (VRPLIB, "PDPTW", "VRPMPDTW", "line 2: .*mixed pickups and deliveries"),
        (VRPLIB, "PDPTW", "PDTSPL", "line 2: TYPE 'PDTSPL'"),
        (VRPLIB, "EOF", "BACKHAUL_SECTION\n2 -1\nEOF", "line 22: .*backhauls"),
    ],
)
def test_what_is_no_shipment_is_refused_by_name(reread, name, old, new, message):
    with pytest.raises(UnsupportedError, match=f"{name}: {message}"):
        reread(name, sample_text(name, old, new))


def test_the_best_known_plans_of_li_and_lim_are_valid_at_their_values():
    folder = shared_path("benchmarks/pdptw-li-lim-100")
    rows = read_rows(folder / "values.csv")
    assert len(rows) == 56
    for row in rows:
        instance = read(folder / f"{row['instance']}.txt")
        plan = read_solution(folder / "solutions" / f"{row['instance']}.sol", instance)
        report = check_plan(instance, plan)
        assert (report.violations, report.vehicles) == ((), int(row["vehicles"]))
        assert report.objective == pytest.approx(float(row["distance"]), abs=5e-5)
