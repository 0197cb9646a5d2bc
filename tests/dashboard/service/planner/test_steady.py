"""Each solve follows on from the plan that the visitor had, and even growth needs none."""

from dataclasses import replace

import pytest

from dashboard.page.common.state import SCENARIO
from dashboard.page.scenario.solving import Question, answer_for
from dashboard.service.planner.growth import differ_in_size_only
from dashboard.service.store.plans import load_plan
from solver.analysis.outcomes import outcomes
from solver.analysis.score import assess
from tests.office import Office, growing, in_order
from tests.plans import PAIRS, plan_of, shares_of
from tests.samples import four_in_a_row, scattered, scenario_of

# As good as PAIRS, yet everybody has another centre.
MIRRORED = [(0, 1, 1), (1, 1, 1), (2, 2, 1), (3, 2, 1)]
FIRST, SECOND = (scenario_of((2, 2), weights=(1, 0, 0), max_gps_per_centre=most) for most in (1, 2))


def recording(office, solve=in_order):
    """The list of each later solve's `near`."""
    given = []
    office.solve = lambda problem, settings, *_: given.append(settings.near) or solve(problem)
    return given


def stored(office, scenario, assignments):
    plan = plan_of(office.planner.problem(office.region, scenario), assignments)
    return office.planner.keep_front(office.region, scenario, [plan])[0]


class Page:
    def __init__(self, office):
        self._office, self._kept = office, {}

    def moves_to(self, scenario):
        """The plan that is on screen when all is solved."""
        for trigger in (SCENARIO, "poll", "poll"):
            last = self._kept.get("asked"), self._kept.get("shown")
            question = Question(scenario.to_dict(), None, [None] * 3, None, self._office.region, "ada", *last)
            self._kept |= answer_for(self._office.planner, question, {trigger})
            self._office.finish_all()
        return self._kept["shown"]["plan"]


def test_a_front_starts_near_the_plan_on_screen_and_goes_on_from_its_own(tmp_path):
    with Office(tmp_path, scattered(16)) as office:
        office.hire()
        page = Page(office)
        before = office.planner.plan(page.moves_to(scenario_of((2, 3)))).plan
        given = recording(office)
        page.moves_to(scenario_of((3, 4)))
    assert given[0].criteria == before.criteria
    assert len(given) > 2
    assert {len(near.periods[0].centres) for near in given[1:]} == {3}


def test_every_step_of_a_sweep_starts_near_the_plan_on_screen(tmp_path):
    with Office(tmp_path) as office:
        office.hire()
        near, given = stored(office, FIRST, MIRRORED), recording(office)
        office.planner.sweep("ada", office.region, [scenario_of((2, gps)) for gps in (3, 4)], near=near)
        office.finish_all()
    assert [plan.periods[0].centres.tolist() for plan in given] == [[1, 2]] * 2


def test_a_stored_front_gains_a_plan_like_the_visitors_and_keeps_its_own_for_others(tmp_path):
    with Office(tmp_path) as office:
        office.hire()
        had, far = stored(office, FIRST, MIRRORED), stored(office, SECOND, PAIRS)
        # A hair worse than the stored plan, so that only steadiness can choose it.
        nearly = [(0, 1, 1), (1, 1, 0.999), (1, 2, 0.001), (2, 1, 0.001), (2, 2, 0.999), (3, 2, 1)]
        given = recording(office, lambda problem: plan_of(problem, nearly))
        page = Page(office)
        assert page.moves_to(FIRST) == had
        steady = page.moves_to(SECOND)
        assert office.planner.plan(steady).plan.periods[0].centres.tolist() == [1, 2]
        assert [page.moves_to(each) for each in (FIRST, SECOND)] == [had, steady]
        assert Page(office).moves_to(SECOND) == far
    assert len(given) == 1


def test_only_the_visitor_who_waits_for_a_closer_plan_is_told_of_it(tmp_path):
    with Office(tmp_path) as office:
        office.hire()
        had, _ = stored(office, FIRST, MIRRORED), stored(office, SECOND, PAIRS)
        office.ask("ada", SECOND, near=had)
        office.jobs()
        assert "close to your last one" in str(office.ask("ada", SECOND, near=had).trying)
        assert office.ask("bo", SECOND).trying is None


def test_a_stored_plan_that_is_near_enough_needs_no_solve(tmp_path):
    with Office(tmp_path) as office:
        had, alike = stored(office, FIRST, PAIRS), stored(office, SECOND, PAIRS)
        view = office.ask("ada", SECOND, near=had)
    assert (view.state, view.best(SECOND.weights).id) == ("done", alike)


@pytest.mark.parametrize("near", ["0" * 24, "../board", "elsewhere"])
def test_a_plan_that_is_gone_or_of_another_region_leaves_the_solve_free(tmp_path, near):
    with Office(tmp_path) as office:
        office.hire()
        if near == "elsewhere":
            other = office.planner.add_region(scattered(4))
            near = office.planner.keep_plan(other, FIRST, in_order(office.planner.problem(other, FIRST)))
        given = recording(office)
        office.ask("ada", FIRST, near=near)
        office.finish_all()
        assert (given[0], office.ask("ada", FIRST, near=near).state) == (None, "done")


def test_even_growth_gives_the_same_front_without_a_solve(tmp_path):
    def town(people):
        return scenario_of((2, 2), {"districts": 3, "gps": 3, "population": people}, weights=(0.4, 0.4, 0.2))

    with Office(tmp_path, scattered(16)) as office:
        before = office.solved(town(9000))
        had = before.best(town(9000).weights)
        after = office.ask("ada", town(18000), near=had.id)
        assert (after.state, office.jobs()) == ("done", [])
        assert after.best(town(9000).weights).criteria == had.criteria
        for old, new in zip(before.points, after.points, strict=True):
            kept = office.planner.plan(new.id)
            assert kept.scenario.periods[1].population == 18000
            assert assess(kept.problem, kept.plan.periods).criteria == pytest.approx(old.criteria)
            assert new.outcomes == outcomes(kept.problem, kept.plan)
            assert new.outcomes.movers == pytest.approx(2 * old.outcomes.movers)
        assert load_plan(office.store, had.id).scenario.periods[1].population == 9000


def test_a_new_total_beside_a_development_is_no_even_growth(tmp_path):
    homes = {"developments": [{"unit": "u0", "people": 100, "period": 1}]}
    with Office(tmp_path) as office:
        had = office.solved(growing(400, **homes)).points[0]
        assert office.ask("ada", growing(800, **homes), near=had.id).points == ()


def test_a_front_looks_within_a_tenth_of_today_and_then_within_the_visitors_limit(tmp_path, monkeypatch):
    limits = []
    monkeypatch.setattr("dashboard.service.store.fronts.next_weights", lambda *given: limits.append(given[4]))
    scenario = scenario_of((2, 2), weights=(1, 0, 1))
    with Office(tmp_path, replace(four_in_a_row(), today=shares_of(PAIRS))) as office:
        office.solved(scenario)
        assert set(limits) == {0.1}
        office.planner.look_within(office.region, scenario, 0.03)
        assert limits[-1] == 0.03


def test_a_rule_that_does_not_survive_even_growth_is_solved_afresh(tmp_path):
    with Office(tmp_path, replace(four_in_a_row(), today=shares_of(PAIRS))) as office:
        problems = [
            [office.planner.problem(office.region, growing(people, from_today=rule)) for people in (400, 800)]
            for rule in (False, True)
        ]
    assert [differ_in_size_only(*pair) for pair in problems] == [True, False]
