"""A worker whose engine is not compiled yet, and one that cannot start at all."""

import sys
import threading

import pytest
from werkzeug import Response
from werkzeug.test import Client

from dashboard.page.scenario.solving import Question, answer_for
from dashboard.server.access import Gate
from dashboard.service.jobs import local, worker
from dashboard.service.jobs.queue_state import Rank, read_queue
from dashboard.service.planner import open_planner
from solver.messages import say
from tests.office import Office, growing, in_order
from tests.samples import four_in_a_row
from tests.services import settled, until

A, B = growing(400), growing(500)


@pytest.fixture
def office(tmp_path, monkeypatch):
    monkeypatch.setattr(Office, "send", lambda self, job: None)
    with Office(tmp_path) as office:
        yield office


def test_each_scenario_gets_a_plain_plan_while_the_engine_compiles(office, monkeypatch):
    compiled, stopped = threading.Event(), []
    monkeypatch.setattr(worker, "is_compiled", lambda: False)
    monkeypatch.setattr(worker, "warm_up", compiled.wait)
    monkeypatch.setattr(worker.Worker, "_keep_in_touch", lambda self: None)
    monkeypatch.setattr(sys, "setswitchinterval", lambda seconds: None)

    def solve(problem, settings, watch, starts):
        watch.on_plan(in_order(problem))
        stopped.append(watch.due())
        return in_order(problem)

    office.solve = solve
    hired = worker.Worker(office.store, "desk0", 1)
    hired.start()
    with office.solving():
        for scenario in (A, B):
            office.ask("ada", scenario)
            hired.work(office.jobs()[0].token)
            view = office.ask("ada", scenario)
            assert (view.state, [point.final for point in view.points]) == ("compiling", [False])
            assert office.jobs() == []
        compiled.set()
        until(lambda: not read_queue(office.store).compiling)
        (job,) = office.jobs()
        assert (job.weights, job.rank, job.near) == (B.weights, Rank.REST_OF_FRONT, None)
        hired.work(job.token)
    assert stopped == [True, True, False]
    assert office.ask("ada", B).best(B.weights).final


def test_the_page_is_told_what_is_being_tried_until_there_is_a_plan(office):
    hired, trying, seen = worker.Worker(office.store, "desk0", 1), say("Trying other sites."), []

    def status():
        question = Question(A.to_dict(), None, [None] * 3, None, office.region, "ada", None)
        told = answer_for(office.planner, question, {"poll"})["status"]
        return told["text"], told["messages"]

    def solve(problem, settings, watch, starts):
        watch.on_status(trying)
        hired._tell(hired._report)
        seen.append(status())
        watch.on_plan(in_order(problem))
        seen.append(status())
        return in_order(problem)

    office.solve, hired._ready = solve, True
    office.hire()
    office.ask("ada", A)
    with office.solving():
        hired.work(office.jobs()[0].token)
    assert seen == [("Trying other sites.", []), ("Solving. Plans so far: 1", [])]


class Stillborn:
    """In place of a worker's process."""

    exitcode = worker.CANNOT_START

    def __init__(self, births):
        births.append(self)
        self.name, self.born, self.started, self.process = (
            f"w{len(births)}",
            local.time.monotonic(),
            False,
            self,
        )

    def is_alive(self):
        return False

    kill = join = is_alive


def test_workers_that_cannot_start_are_reported_to_the_page_and_the_monitor(tmp_path, monkeypatch):
    births = []
    monkeypatch.setattr(local, "_Child", lambda *_: Stillborn(births))
    monkeypatch.setattr(local, "_RESTART_PAUSE", -1)
    with open_planner(tmp_path, workers=1) as planner:
        region = planner.add_region(four_in_a_row())
        view = settled(lambda: planner.front("ada", region, A))
        assert (view.state, "cannot start" in str(view.messages[0])) == ("failed", True)
        assert Client(Gate(Response(), fault=planner.fault)).get("/healthz").status_code == 503
    assert len(births) == 4
