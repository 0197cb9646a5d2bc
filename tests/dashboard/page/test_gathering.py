"""What the downloads are made from: the screen's plan, a what-if, or the shortlist."""

import json

import pytest

from dashboard.link import View, read_link
from dashboard.page.common.dialogs import open_button
from dashboard.page.downloads import gathering
from dashboard.page.shortlist.pinning import pin_of
from dashboard.service.planner import Pin, open_planner
from solver.analysis.costs import Rates
from tests.dashboard.reading import words
from tests.plans import PAIRS, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of

REGION = four_in_a_row(today=shares_of(PAIRS), practices={"u0": 1, "u3": 1})
EDITS = ({"kind": "close", "site": "u3"},)


@pytest.fixture
def closure(tmp_path):
    """A planner, the view of a what-if in which u3 closes, and the store of what is on the map."""
    with open_planner(tmp_path, workers=0) as planner:
        region = planner.add_region(REGION)
        before, after = problem_of(REGION, (2, 2)), problem_of(REGION, (1, 1), never_open=["u3"])
        against = planner.keep_plan(region, before.scenario, plan_of(before, PAIRS))
        plan = planner.keep_plan(region, after.scenario, plan_of(after, [(unit, 0, 1) for unit in range(4)]))
        what_if = {"edits": EDITS, "baseline": before.scenario, "against": against}
        view = View(region, after.scenario, plan, rates=Rates(gp_cost=5), **what_if)
        yield planner, view, {"plan": plan, "scenario": after.scenario.to_dict()}


def test_a_what_ifs_paper_has_its_baseline_and_links_back_to_it(closure):
    planner, view, shown = closure
    export = gathering.of_the_screen(planner, shown, view, "http://here/")
    assert export.options[0].baseline[1] is planner.plan(view.against).plan
    linked = read_link(export.link)
    assert (linked.edits, linked.against, linked.rates) == (EDITS, view.against, view.rates)


def test_a_pinned_what_if_keeps_its_edit_and_baseline(closure):
    planner, view, _ = closure
    shortlist = planner.save_shortlist([pin_of(Pin(view.plan, "Close"), view), Pin(view.against, "Keep")])
    pins = planner.shortlist(shortlist)
    assert (pins[0].edits, pins[0].baseline, pins[0].against) == (EDITS, view.baseline, view.against)
    opened = [
        json.loads(getattr(open_button(planner.plan(pin.plan_id), "", pin), "data-value")) for pin in pins
    ]
    assert [(each["edits"], each["against"]) for each in opened] == [(list(EDITS), view.against), ([], None)]
    export = gathering.of_the_shortlist(planner, View(view.region, shortlist=shortlist), "http://here")
    assert [(option.name, bool(option.baseline)) for option in export.options] == [
        ("Close", True),
        ("Keep", False),
    ]


def test_files_of_an_out_of_date_plan_say_so_and_take_no_what_if_with_them(closure):
    planner, view, shown = closure
    assert not gathering.out_of_date(planner.plan(view.plan), shown, view)
    earlier = {"plan": view.against, "scenario": view.baseline.to_dict()}
    assert "earlier plan" in words(gathering.out_of_date(planner.plan(view.against), earlier, view))
    assert gathering.of_the_screen(planner, earlier, view, "http://here").options[0].baseline is None
