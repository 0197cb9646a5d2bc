"""A scenario with no plan: its reason at once, and its repairs afterwards."""

import pytest

from dashboard.service.jobs.queue_state import change_queue
from solver.messages import settings_in
from tests.office import Office, growing
from tests.samples import scenario_of

TOO_FEW_GPS = scenario_of((3, 2))


@pytest.fixture
def office(tmp_path):
    with Office(tmp_path) as office:
        office.hire()
        yield office


def repairs_in(view):
    return [settings for message in view.messages if (settings := settings_in(message))]


def test_the_reason_comes_first_and_then_repairs_that_work(office):
    office.ask("ada", TOO_FEW_GPS)
    office.finish()
    early = office.ask("ada", TOO_FEW_GPS)
    assert (early.state, early.busy, repairs_in(early)) == ("impossible", True, [])
    assert [job.repairs for job in office.finish_all()] == [True]
    late = office.ask("bo", TOO_FEW_GPS)
    assert (late.state, late.busy, late.messages[0]) == ("impossible", False, early.messages[0])
    assert office.jobs() == []
    assert {office.solved(TOO_FEW_GPS.changed(**each)).state for each in repairs_in(late)} == {"done"}


def test_repairs_make_way_for_a_first_plan_and_are_looked_for_again(office):
    office.ask("ada", TOO_FEW_GPS)
    office.finish()
    assert office.jobs()[0].repairs
    office.planner.sweep("bo", office.region, [growing(400)])
    jobs = [(job.repairs, job.cancelled) for job in office.finish_all()]
    assert jobs == [(True, True), (False, False), (True, False)]
    assert repairs_in(office.ask("ada", TOO_FEW_GPS))


def test_a_sweep_needs_no_repairs_until_its_step_is_opened(office):
    office.planner.sweep("ada", office.region, [TOO_FEW_GPS])
    assert [job.repairs for job in office.finish_all()] == [False]
    (step,) = office.planner.sweep("ada", office.region, [TOO_FEW_GPS])
    assert (step.state, step.busy) == ("impossible", False)
    assert repairs_in(office.solved(TOO_FEW_GPS))


def test_the_reason_stays_when_the_search_for_repairs_fails(office):
    office.ask("ada", TOO_FEW_GPS)
    office.finish()
    reason = office.ask("ada", TOO_FEW_GPS).messages[0]
    token = office.jobs()[0].token
    change_queue(office.store, lambda state, now: state.end(token, (reason,), now))
    view = office.ask("ada", TOO_FEW_GPS)
    assert (view.state, view.busy, view.messages[0], office.jobs()) == ("impossible", False, reason, [])
