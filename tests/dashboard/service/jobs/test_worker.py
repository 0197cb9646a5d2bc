"""How a worker reports, and what the log says."""

import errno
import logging
import sqlite3
import tempfile
from contextlib import closing
from unittest.mock import patch

import pytest
from werkzeug import Response
from werkzeug.test import Client

from dashboard.server.access import Gate
from dashboard.service.jobs.queue_state import change_queue, read_queue
from dashboard.service.jobs.worker import Worker
from dashboard.service.planner import open_planner, room
from dashboard.service.planner import planner as planning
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


def test_a_full_disk_is_reported_and_harms_nothing_else(office, tmp_path, monkeypatch):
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
    assert (view.state, "no room" in str(view.messages[0])) == ("waiting", True)
    with open_planner(tmp_path, workers=0) as planner:
        assert planner.plan(stored.id).plan.criteria == stored.criteria
        view = planner.front("bo", planner.add_region(scattered(900)), scenario)
        assert (view.state, "no room" in str(view.messages[0])) == ("waiting", True)
    limit_pages(tmp_path, spare=10_000)
    monkeypatch.setattr(planning, "ROOM_RETRY", 0)
    office.planner.front("ada", large, scenario)
    work(office, open_store(tmp_path))
    assert office.planner.front("ada", large, scenario).points


def test_the_monitor_and_the_page_follow_a_disk_that_fills_and_empties(office, monkeypatch):
    def no_room(**options):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(room, "_BELIEVED_SECONDS", -1)
    monitor = Client(Gate(Response(), fault=office.planner.fault))
    with patch.object(tempfile, "TemporaryFile", no_room):
        assert monitor.get("/healthz").status_code == 503
        views = [office.ask("ada", A) for _ in range(100)]
        assert all(view.busy and "no room" in str(view.messages[0]) for view in views)
        assert office.jobs() == []
    assert monitor.get("/healthz").status_code == 200
    assert office.ask("ada", A).messages == ()
    work(office)
    assert office.ask("ada", A).points


class LosingReplies:
    """A store whose client makes each change twice, as Redis's does when the first reply is lost."""

    def __init__(self, store):
        self._store = store

    def __getattr__(self, name):
        return getattr(self._store, name)

    def update(self, key, change):
        self._store.update(key, change)
        self._store.update(key, change)


def test_a_lost_reply_strands_no_job_at_the_worker(office):
    office.planner.sweep("ada", office.region, [A])
    work(office, LosingReplies(office.store))
    (view,) = office.planner.sweep("ada", office.region, [A])
    assert (view.state, len(view.solves), office.jobs()) == ("done", 1, [])


def test_a_lost_reply_strands_no_job_at_the_dispatcher(office, monkeypatch):
    sent = []
    monkeypatch.setattr(Office, "send", lambda self, job: sent.append(job.token))
    monkeypatch.setattr(office.planner._dispatcher, "_store", LosingReplies(office.store))
    office.ask("ada", A)
    assert [job.token for job in office.jobs()] == sent != []


def test_a_worker_hands_back_a_job_that_it_took_without_knowing(office):
    office.ask("ada", A)
    token, worker = office.jobs()[0].token, Worker(office.store, "desk0", 1)
    change_queue(office.store, lambda state, now: setattr(state.jobs[0], "taken", True))
    worker._ready = True
    worker._tell(worker._report)
    (again,) = office.jobs()
    assert (again.token != token, again.taken, again.retried) == (True, False, False)
