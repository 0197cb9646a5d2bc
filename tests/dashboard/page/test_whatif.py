"""Asking, withdrawing, undoing and reopening what-ifs, as the page's callbacks do."""

import random
from dataclasses import replace

import pytest

from dashboard.link import View, read_link, write_link
from dashboard.page.whatif.current import Current
from dashboard.page.whatif.editing import view_changes
from dashboard.service.planner import open_planner
from dashboard.statistics.whatif.answer import answer
from dashboard.statistics.whatif.titles import edit_title
from solver.errors import InputError
from solver.problem import build_problem
from solver.studies.whatif.from_today import doing_nothing
from tests.plans import PAIRS, plan_of
from tests.samples import four_in_a_row, scenario_of
from tests.surgeries import valley, valley_scenario

QUESTIONS = [
    {"question": "gps", "gps": 1.5},
    {"question": "close", "site": "C"},
    {"question": "close", "site": "branch"},
    {"question": "merge", "site": "B", "practice": "A", "both_sites": False},
    {"question": "branch", "site": "plot", "practice": "A"},
    {"question": "open", "site": "east", "gps": 1},
    {"question": "staff", "site": "A", "gps": 3},
    {"question": "room", "site": "A", "gps": 2.5},
    {"question": "homes", "site": "west", "homes1": 100, "per_home": 2},
]


class Page:
    """A view, and what the browser does with the server's changes to it."""

    def __init__(self, planner, region, scenario, plan=None):
        self.planner, key = planner, planner.add_region(region, scenario)
        self.view = View(key, scenario, plan and planner.keep_plan(key, scenario, plan))
        self.past = []

    @property
    def current(self):
        return Current.of(self.planner, "visitor", {"view": self.view.to_dict(), "plan": self.view.plan})

    @property
    def titles(self):
        return [edit_title(self.current.region, edit) for edit in self.current.whatif.edits]

    def ask(self, **given):
        changes = view_changes(self.current, given)
        self.past.append(self.view)
        changes["scenario"] = changes["scenario"].to_dict()
        self.view = View.from_dict(
            self.view.to_dict() | {"plan": None, "period": 0} | changes | {"period": 0}
        )
        return self

    def by_hand(self, **settings):
        self.view = replace(self.view, scenario=self.view.scenario.changed(**settings), plan=None)
        return self

    def reopen(self):
        self.view = read_link(write_link(self.view, self.planner), self.planner)

    def answer(self):
        after = self.planner.plan(self.view.plan)
        return answer(self.current.before(), (after.problem, after.plan), self.view.edits, 9)


@pytest.fixture(scope="module")
def planner(tmp_path_factory):
    with open_planner(tmp_path_factory.mktemp("store"), workers=0) as opened:
        yield opened


def valley_page(planner):
    today = doing_nothing(valley(), valley_scenario(), []).plan
    return Page(planner, valley(), valley_scenario(), today)


def row_page(planner, **settings):
    problem = build_problem(four_in_a_row(), scenario_of((2, 2)))
    page = Page(planner, problem.region, problem.scenario, plan_of(problem, PAIRS))
    return page.by_hand(**settings) if settings else page


@pytest.mark.parametrize("source", ["today", "plan"])
@pytest.mark.parametrize("seed", range(6))
def test_after_any_steps_the_page_is_as_if_only_the_edits_left_had_been_asked(planner, seed, source):
    draw, page, asked, earlier = random.Random(seed), valley_page(planner), [], []
    first = page.view
    for _ in range(10):
        step, left = draw.choice(["ask", "ask", "withdraw", "undo", "reopen"]), list(asked)
        if step == "ask":
            left.append(draw.choice([each for each in QUESTIONS if each not in asked]))
            page.ask(**left[-1], source=source)
        elif step == "withdraw" and asked:
            page.ask(question="withdraw", position=(position := draw.randrange(len(asked))))
            del left[position]
        elif step == "undo" and earlier:
            page.view, asked = page.past.pop(), earlier.pop()
        else:
            page.reopen()
        if len(page.past) > len(earlier):
            earlier, asked = [*earlier, asked], left
        afresh = valley_page(planner)
        for given in asked:
            afresh.ask(**given, source=source)
        assert (page.view, len(page.titles)) == (afresh.view, len(asked))
        assert page.view.scenario.weights == first.scenario.weights
        if asked and source == "today":
            assert page.answer() == afresh.answer()
    while page.view.edits:
        page.ask(question="withdraw", position=draw.randrange(len(page.titles)))
    assert page.view == first


def test_a_control_that_is_moved_meanwhile_is_an_edit_of_its_own(planner):
    page = valley_page(planner).ask(question="close", site="C")
    page.by_hand(periods=[{"districts": 2, "gps": 6.5}], patients_stay=False)
    assert page.titles[0] == "C closes"
    assert page.titles[2] == "Family doctors: +2"
    scenario = page.ask(question="withdraw", position=0).view.scenario
    assert (scenario.periods[0].districts, scenario.periods[0].gps, scenario.never_open) == (3, 6.5, ())
    assert (scenario.patients_stay, page.view.plan) == (False, None)


def test_the_switch_starts_the_same_edits_from_the_plan_that_was_on_screen(planner):
    page = valley_page(planner)
    plan = page.view.plan
    today = page.ask(question="close", site="C").view
    solved = page.ask(question="source", to="plan").view
    assert (solved.against, solved.plan, solved.scenario.patients_stay) == (plan, None, False)
    assert (solved.scenario.never_open, solved.scenario.periods[0].districts) == (("C",), 2)
    assert page.ask(question="source", to="today").view == today


def test_after_the_weights_move_an_edit_is_held_against_a_plan_for_those_weights(planner):
    page = row_page(planner).ask(question="add", count=1, gps=1)
    page.by_hand(weights={"compactness": 1})
    assert (page.titles, page.current.before()) == (["New practices: 1, More GPs: 1"], None)
    unedited = build_problem(four_in_a_row(), scenario_of((2, 2), weights=(1, 0, 0), keep_open=["u0", "u3"]))
    planner.keep_front(page.view.region, unedited.scenario, [plan_of(unedited, PAIRS)])
    assert page.current.before()[1].weights == page.view.scenario.weights
    back = page.ask(question="withdraw", position=0).view
    assert (back.scenario, back.plan) == (scenario_of((2, 2), weights=(1, 0, 0)), None)


def test_growth_tests_the_plan_on_screen_and_the_next_question_starts_from_today(planner):
    page = valley_page(planner)
    first = page.view
    tested = page.ask(question="study", study="growth").view
    assert (tested.plan, tested.scenario) == (first.plan, first.scenario)
    assert page.ask(question="close", site="C").current.starts_today
    assert page.ask(question="withdraw", position=0).view == first


def test_a_ranking_is_there_again_when_its_choice_is_withdrawn(planner):
    page = valley_page(planner).ask(question="study", study="closures")
    ranking = page.view
    assert page.ask(question="close", site="B").current.whatif.study is None
    assert page.ask(question="withdraw", position=1).view == ranking


def test_a_plot_is_added_and_taken_off_by_the_same_button(planner):
    page = valley_page(planner)
    for plot in ("east", "west", "east"):
        page.ask(question="study", study="plots", plot=plot)
    assert page.current.whatif.study.plots == ("west",)


def test_letting_go_of_a_site_leaves_no_edit_behind(planner):
    page = row_page(planner)
    first = page.view
    assert page.ask(question="site", site="u1", rule="keep_open").titles == ["u1: keep open"]
    assert page.ask(question="site", site="u1", rule="free").view == first


@pytest.mark.parametrize("compared", [True, False])
def test_a_link_of_the_last_release_lists_each_change_and_takes_it_back_whole(planner, compared):
    page = valley_page(planner)
    start = page.view
    link = (
        f"/?v=2&region={start.region}&w=0.4,0.4,0.2&p=2&n=4&cap=3&band=0.2&never=C&to.west=B&homes=town,6000,1"
        + f"&against={start.plan}" * compared
    )
    old = read_link(link).scenario
    page.view = replace(read_link(link), scenario=old.changed(part_time=True, from_today=True))
    assert page.titles[:3] == ["C: rule out", "west → B", "town: +6,000 people"]
    scenario = page.ask(question="withdraw", position=0).view.scenario
    assert (scenario.never_open, scenario.periods[0].districts, scenario.assign) == ((), 3, {"west": "B"})


@pytest.mark.parametrize(
    ("given", "cure"),
    [
        ({"question": "add", "count": "", "gps": 0}, "New practices: use a whole number from 1 to 4"),
        ({"question": "staff", "site": "u0", "gps": 2.5}, "Its GPs: use a whole number"),
        ({"question": "staff", "site": "elsewhere", "gps": 2}, "Choose a place"),
        ({"question": "homes", "homes0": 5, "per_home": 2, "places": []}, "at least one neighbourhood"),
        ({"question": "homes", "homes0": "", "per_home": 2, "site": "u0"}, "at least one period"),
        ({"question": "homes", "homes0": "many", "per_home": 2, "site": "u0"}, "Homes, Period 1: use"),
        ({"question": "rule", "rule": "list_tolerance", "value": 95}, "from 0 to 90"),
        ({"question": "rates", "gp_cost": "120k"}, "yearly cost: use a number"),
    ],
)
def test_a_bad_box_is_named(planner, given, cure):
    with pytest.raises(InputError, match=cure):
        view_changes(row_page(planner).current, given)


def test_an_edit_that_could_do_nothing_is_refused(planner):
    page = valley_page(planner).ask(question="close", site="C")
    with pytest.raises(InputError, match="does not fit"):
        page.ask(question="staff", site="C", gps=2)
