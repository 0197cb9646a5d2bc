"""What the page is told while it waits, with workers that move only when the test says so."""

import time

import pytest

from dashboard.page.common.state import SCENARIO
from dashboard.page.scenario.solving import Question, answer_for
from dashboard.service.jobs.scheduler import QUIET_AFTER
from tests.office import Office, growing
from tests.samples import scattered


@pytest.fixture
def office(tmp_path):
    with Office(tmp_path, scattered(16), queue=3) as office:
        yield office


def ask(office, visitor, scenario, trigger="poll", last=None, stopped=False, **noted):
    asked = {"scenario": last and last.to_dict(), **noted}
    question = Question(
        scenario.to_dict(), None, [None] * 3, None, office.region, visitor, asked, stopped=stopped
    )
    return answer_for(office.planner, question, {trigger})


def just_now():
    """Ahead of the clock, so that it is still recent on a slow machine."""
    return time.time() + 60


def test_a_single_change_is_solved_at_once(office):
    office.hire()
    ask(office, "a", growing(500), SCENARIO)
    assert len(office.jobs()) == 1


def test_a_run_of_changes_starts_nothing_until_after_a_pause(office):
    office.hire()
    answer = ask(office, "a", growing(500), SCENARIO, changed=just_now())
    assert (answer["status"]["text"], office.jobs()) == ("Starting…", [])
    assert answer["asked"]["delay"] > 0
    ask(office, "a", growing(500))
    assert len(office.jobs()) == 1


def test_a_page_asks_often_at_first_and_less_as_the_solve_goes_on(office):
    office.hire()
    ask(office, "a", growing(500))
    office.finish()
    early, late = (ask(office, "a", growing(500), since=at)["asked"]["delay"] for at in (just_now(), 0))
    assert (early, late) == (100, 800)


def test_a_front_that_is_filling_is_drawn_for_a_new_plan_on_the_map_and_then_only_now_and_then(office):
    office.hire()
    ask(office, "a", growing(500))
    office.finish()
    first = ask(office, "a", growing(500), drawn=just_now())
    assert "version" in first
    for drawn, is_drawn in ((just_now(), False), (0, True)):
        asked = first["asked"] | {"drawn": drawn}
        question = Question(
            growing(500).to_dict(), None, [None] * 3, None, office.region, "a", asked, first["shown"]
        )
        assert ("version" in answer_for(office.planner, question, {"poll"})) == is_drawn


def test_a_stopped_view_solves_nothing_on_a_new_page_and_goes_on_when_it_is_left(office):
    office.hire()
    answer = ask(office, "a", growing(500), stopped=True)
    assert (answer["status"]["state"], answer["asked"]["delay"], office.jobs()) == ("stopped", None, [])
    ask(office, "a", growing(600))
    stopped = ask(office, "a", growing(500), SCENARIO, stopped=True)["asked"]
    question = Question(growing(600).to_dict(), None, [None] * 3, None, office.region, "a", stopped)
    assert answer_for(office.planner, question, {"poll"})["status"]["busy"]


def test_visitors_see_their_place_in_line_and_then_a_refusal(office):
    statuses = [ask(office, f"v{place}", growing(500 + place))["status"] for place in range(4)]
    assert [status["text"] for status in statuses[:3]] == [
        f"Waiting for a free solver: number {place} in line" for place in (1, 2, 3)
    ]
    assert statuses[3]["trouble"] and statuses[3]["messages"] and statuses[3]["halted"]


def test_the_first_start_says_that_it_is_compiling(office):
    office.hire(ready=False, compiling=True)
    assert ask(office, "a", growing(500))["status"]["text"].startswith("Compiling")


def test_stop_keeps_the_plans_so_far_and_ends_the_polling(office):
    office.hire()
    ask(office, "a", growing(500))
    office.finish()
    answer = ask(office, "a", growing(500), "stop")
    assert (answer["status"]["text"], answer["asked"]["delay"]) == ("Stopped. Plans so far: 1", None)
    assert office.planner.plan(answer["shown"]["plan"])
    assert ask(office, "a", growing(500), "resume")["status"]["busy"]


def test_a_moved_weight_shows_the_best_known_plan_at_once_and_is_then_refined(office):
    before, after = growing(500), growing(500, weights=(0.123, 0.9, 0))
    front = office.solved(before)
    answer = ask(office, "a", after, SCENARIO, last=before, changed=just_now())
    assert (answer["shown"]["plan"], office.jobs()) == (front.best(after.weights).id, [])
    ask(office, "a", after, last=before)
    assert [job.weights for job in office.jobs()] == [after.weights]


def test_pages_that_have_a_plan_poll_less_often_in_a_crowd(office):
    office.hire()
    ask(office, "a", growing(500))
    office.finish()
    alone = ask(office, "a", growing(500))["asked"]["delay"]
    crowded = [ask(office, f"v{visitor}", growing(500))["asked"]["delay"] for visitor in range(60)]
    assert alone <= crowded[0] < crowded[-1] < 1000 * QUIET_AFTER / 2
