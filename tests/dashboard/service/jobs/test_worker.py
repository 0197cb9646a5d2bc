"""How a worker reports, and what the log says."""

import logging
import sqlite3
from contextlib import closing

import pytest

from dashboard.service.jobs.queue_state import change_queue, read_queue
from dashboard.service.jobs.worker import Worker
from dashboard.service.planner import open_planner
from dashboard.service.store import open_store
from tests.office import Office, growing, in_order
from tests.samples import scattered, scenario_of

A = growing(400)


@pytest.fixture
def office(tmp_path, monkeypatch):
    monkeypatch.setattr(Office, "send", lambda self, job: None)
    with Office(tmp_path) as office:
        office.hire()
        yield office


def work(office, store=None):
    token = office.jobs()[0].token
    with office.solving():
        Worker(store or office.store, "desk0", 1).work(token)
    return token


def limit_pages(folder, spare):
    """SQLite then answers new connections as it does on a full disk."""
    with closing(sqlite3.connect(folder / "cache.db")) as database, database:
        (pages,) = database.execute("PRAGMA page_count").fetchone()
        database.execute("REPLACE INTO Settings VALUES ('sqlite_max_page_count', ?)", [pages + spare])


def test_the_log_says_what_was_solved_and_for_how_long(office, caplog):
    office.ask("ada", A)
    with caplog.at_level(logging.INFO, "dashboard"):
        work(office)
    assert " s: 'sample' (p=2 N=2) at weights 0.5/0.5/0, quick" in caplog.messages[-1]
    assert caplog.messages[-1].startswith("Solved to a gap of")


def test_a_fault_in_the_engine_is_logged_and_reported_plainly(office, caplog):
    office.solve = lambda *arguments: [][0]
    office.ask("ada", A)
    work(office)
    view = office.ask("ada", A)
    assert (view.state, office.jobs()) == ("failed", [])
    assert "IndexError" in caplog.text
    assert "IndexError" not in str(view.messages[0])


def test_a_job_delivered_twice_is_solved_once(office):
    calls = []

    def solve(*arguments):
        calls.append(1)
        Worker(office.store, "other", 1).work(read_queue(office.store).jobs[0].token)
        return in_order(*arguments)

    office.solve = solve
    office.planner.sweep("ada", office.region, [A])
    Worker(office.store, "other", 1).work(work(office))
    assert calls == [1]


def test_a_job_that_never_arrives_is_sent_again_at_no_cost(office):
    office.ask("ada", A)
    lost = office.jobs()[0]
    change_queue(office.store, lambda state, now: setattr(state.jobs[0], "sent", now - 4000))
    again = office.jobs()[0]
    assert (again.token != lost.token, again.retried) == (True, False)


def test_a_full_disk_is_reported_and_harms_nothing_else(office, tmp_path):
    office.planner.sweep("ada", office.region, [A])
    work(office)
    (stored,) = office.planner.sweep("ada", office.region, [A])[0].points
    office.hire()
    large, scenario = office.planner.add_region(scattered(2000)), scenario_of((20, 20))
    office.planner.front("ada", large, scenario)
    office.jobs()
    limit_pages(tmp_path, spare=0)
    work(office, open_store(tmp_path))
    view = office.planner.front("ada", large, scenario)
    assert (view.state, "no room" in str(view.messages[0])) == ("failed", True)
    with open_planner(tmp_path, workers=0) as planner:
        assert planner.plan(stored.id).plan.criteria == stored.criteria
        view = planner.front("bo", planner.add_region(scattered(900)), scenario)
        assert (view.state, "no room" in str(view.messages[0])) == ("failed", True)
