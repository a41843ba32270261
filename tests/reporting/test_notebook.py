from xml.etree import ElementTree

from evrp_exact.validation import check_plan
from support.outcomes import FLAT_BATTERY_PLAN, result_for, street


def test_a_result_is_a_table_in_which_users_text_stays_text():
    name = "<i>A & B</i> '$x$'"
    result = result_for(street(near=name), [["D", name, "plug", "far", "D"]])
    page = ElementTree.fromstring(result._repr_html_())
    assert page.findtext("p/b") == "Optimal: 1 vehicle, distance 80.00"
    assert name in [cell.text for cell in page.iter("td")]
    assert page.find(".//i") is None


def test_a_report_lists_its_violations():
    report = check_plan(street(), FLAT_BATTERY_PLAN)
    page = ElementTree.fromstring(report._repr_html_())
    assert [item.text for item in page.iter("li")] == [report.violations[0].message]
