import pytest

from evrp_exact.formats import read, read_solution, write
from evrp_exact.problem import ClaimedCost, InputError, Outsourced, Route, Solution
from evrp_exact.validation import check_plan
from support.samples import read_like, sample_text

ROUTES = (Route(("D0", "C2", "S1", "C1", "D0")), Route(("D0", "C3", "D0")))


@pytest.fixture
def plan(saved):
    return lambda text, sample="schneider.txt": read_solution(saved(text), read_like(sample))


def stops_of(solution):
    return [list(route.stops) for route in solution.routes]


@pytest.mark.parametrize("name", ["plan-lines.txt", "plan-table.tsv", "plan-nodes.json"])
def test_one_plan_in_every_format(name):
    assert read_like(name) == Solution(ROUTES, claimed_cost=ClaimedCost(104.05, 2))


def test_desaulniers_counts_in_hundredths_rounded_up():
    claim = ClaimedCost(104.06, 2, legs_rounded_up=True)
    assert read_like("plan-desaulniers.txt") == Solution(ROUTES, claimed_cost=claim)


@pytest.mark.parametrize(
    "text",
    [
        "D0 C2 S1 C1 D0\nD0\tC3\tD0",
        "d0;c2;s1;c1;d0_END\nD0;C3;D0;;",
        "Route 1: D0 -> C2 -> S1 -> C1 -> D0\nRoute 2: D0 - C3 - D0",
        "['D0', 'C2', 'S1', 'C1', 'D0']\n['D0', 'C3', 'D0']",
        "Monday's plan\nD0,C2,S1,C1,D0\nD0,C3,D0",
        '[["D0", "C2", "S1", "C1", "D0_end"], ["D0", "C3", "D0_end"]]',
        '{"routes": [["D0", "C2", "S1", "C1", "D0"], {"stops": ["D0", "C3", "D0"]}]}',
    ],
)
def test_spellings_of_routes(plan, text):
    assert plan(text) == Solution(ROUTES)


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        ("104\nC1", ClaimedCost(104, 0)),
        ("104.0\nC1", ClaimedCost(104, 1)),
        ("104,050;;\nC1", ClaimedCost(104.05, 3)),
        ("1.0405e2\nC1", ClaimedCost(104.05, 2)),
        ("C1\nTotal distance: 104.05", ClaimedCost(104.05, 2)),
        ('{"objective": 104.0500, "routes": [["C1"]]}', ClaimedCost(104.05, 4)),
    ],
)
def test_a_cost_keeps_its_precision(plan, text, claim):
    assert plan(text) == Solution((Route(("C1",)),), claimed_cost=claim)


def test_unknown_stops_and_empty_routes_are_left_to_validation(plan):
    assert stops_of(plan("C9\nC1, c8\nD0, D0")) == [["C9"], ["C1", "c8"], ["D0", "D0"]]
    assert stops_of(plan('[[], ["C9"]]')) == [[], ["C9"]]


def test_a_first_number_is_a_route_only_if_that_customer_is_on_no_other(plan):
    assert plan("3\n1 2", "solomon.txt") == Solution((Route(("3",)), Route(("1", "2"))))
    assert stops_of(plan("1,2\n3", "solomon.txt")) == [["1", "2"], ["3"]]
    assert plan("3\n1 2 3", "solomon.txt").claimed_cost == ClaimedCost(3, 0)


def test_ids_with_spaces_and_ids_that_differ_by_case(saved):
    instance = read(saved("id,type,x,y\nD,d,0,0\nOld Mill,c,1,1\nab,c,2,2\nAB,c,3,3\n"))
    solution = read_solution(saved("D, old mill, ab, AB, Ab"), instance)
    assert stops_of(solution) == [["D", "Old Mill", "ab", "AB", "Ab"]]


@pytest.mark.parametrize(
    ("sample", "stops"),
    [
        ("solomon.txt", [["2", "1"], ["3"]]),
        ("cvrplib.vrp", [["2", "1"], ["4"]]),
        ("schneider.txt", [["C2", "C1"], ["C3"]]),
    ],
)
def test_cvrplib_counts_the_customers(plan, sample, stops):
    solution = plan(sample_text("plan-cvrplib.txt"), sample)
    assert (stops_of(solution), solution.claimed_cost) == (stops, ClaimedCost(95, 0))


def test_cvrplib_counts_by_number_in_a_shuffled_file(saved, reread):
    *head, first, second, third = sample_text("solomon.txt").splitlines(keepends=True)
    instance = reread("solomon.txt", "".join([*head, third, first, second]))
    assert stops_of(read_solution(saved("Route #1: 1 3"), instance)) == [["1", "3"]]


def test_a_count_past_the_last_customer_is_not_taken_for_an_id(plan):
    assert stops_of(plan("Route #1: 0 4\nTime 1.5", "cvrplib.vrp")) == [["3", "#4"]]


def test_cvrplib_rows_of_figures(plan):
    solution = plan(sample_text("plan-figures.txt"), "cvrplib.vrp")
    assert stops_of(solution) == [["3", "2", "1", "3"], ["3", "4", "3"]]
    assert solution.claimed_cost == ClaimedCost(95.5, 1)


def test_a_result_is_a_plan():
    stops = ("D", "Müller", "D")
    assert read_like("result-format-1.json") == Solution(
        [Route(stops, vehicle_type="van", scenario=day) for day in ("mon", "tue")],
        open_stations=("S2",),
        outsourced=(Outsourced("C2", "mon"),),
        claimed_cost=ClaimedCost(54.275, 3),
    )


def test_a_report_is_a_plan(tmp_path):
    instance = read_like("instance-format-1.json")
    write(check_plan(instance, read_like("result-format-1.json")), tmp_path / "report.json")
    again = check_plan(instance, read_solution(tmp_path / "report.json", instance))
    assert again.valid
    assert again.objective == pytest.approx(54.275)


@pytest.mark.parametrize("text", ['{"mon": [["C2"]]}', '{"routes": {"mon": [["C2"]]}}'])
def test_routes_by_scenario(plan, text):
    assert plan(text, "instance-format-1.json").routes == (Route(("C2",), scenario="mon"),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (sample_text("schneider.txt"), "looks like an instance"),
        (sample_text("cvrplib.vrp"), "looks like an instance"),
        (sample_text("instance-format-1.json"), "looks like an instance"),
        ('{"status": "infeasible", "routes": []}', "has no plan: its status is infeasible"),
        ('["D0", "C1"]', r"routes\[0\]: a route must be a list"),
        ("X1, X2", "line 1: .* names no place of the instance 'schneider'"),
    ],
    ids=lambda text: text[:24],
)
def test_files_that_hold_no_plan(plan, text, message):
    with pytest.raises(InputError, match=message):
        plan(text)
