"""The contract that both pools keep, with two real workers each. Celery's speak TLS."""

import multiprocessing
import os
import re
import signal
from contextlib import ExitStack
from dataclasses import dataclass, field

import pytest

from dashboard.service.jobs.queue_state import read_queue
from dashboard.service.planner import Limits, open_planner
from dashboard.service.store import open_store
from dashboard.service.store.fronts import front_key
from solver.analysis.score import assess
from tests.samples import scattered, scenario_of
from tests.services import Redis, celery_worker, ready_workers, running_job, self_signed, settled, until

SMALL, LARGE = scattered(16), scattered(300)


@dataclass
class Rig:
    location: object
    planner: object
    redis: Redis | None = None
    programs: list = field(default_factory=list)

    def __post_init__(self):
        self.store = open_store(self.location)
        self.small, self.large = self.planner.add_region(SMALL), self.planner.add_region(LARGE)

    def workers(self):
        """The process of each worker that ever started, by name."""
        logs = "".join(program.log for program in self.programs)
        local = {child.name: child.pid for child in multiprocessing.active_children()}
        return local | {name: int(pid) for name, pid in re.findall(r"(\S+) is ready \(process (\d+)", logs)}

    def one_plan(self, scenario):
        return self.planner.sweep("ada", self.large, [scenario])[0]

    def kill_the_solver(self, scenario, retried):
        job = running_job(self.store, front=front_key(self.large, scenario), retried=retried)
        os.kill(until(lambda: self.workers().get(job.worker)), signal.SIGKILL)
        return job


@pytest.fixture(scope="module", params=["local", "celery"])
def rig(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    with ExitStack() as stack:
        if request.param == "local":
            rig = Rig(folder, stack.enter_context(open_planner(folder, workers=2)))
        else:
            redis = stack.enter_context(Redis(folder, certificate := self_signed(folder)))
            url = f"{redis.url}?ssl_ca_certs={certificate[0]}&db=2&socket_timeout=5"
            programs = [stack.enter_context(celery_worker(folder / name, url)) for name in "ab"]
            planner = stack.enter_context(open_planner(url, limits=Limits(lease=4)))
            rig = Rig(url, planner, redis, programs)
        until(lambda: len(ready_workers(rig.store)) == 2)
        yield rig


def test_a_front_is_solved_once_for_two_dashboards(rig):
    scenario = scenario_of((2, 3))
    with open_planner(rig.location, workers=0) as other:
        rig.planner.front("ada", rig.small, scenario)
        view = settled(lambda: other.front("bo", rig.small, scenario))
        kept = other.plan(view.best(scenario.weights).id)
    assert (view.state, view) == ("done", settled(lambda: rig.planner.front("ada", rig.small, scenario)))
    assert assess(kept.problem, kept.plan.periods).broken_rules == ()
    weights = [solve.weights for solve in view.solves if solve.final]
    assert len(set(weights)) == len(weights) > 1


def test_a_sweep_spreads_over_the_workers_and_stop_frees_them(rig):
    steps = [scenario_of((30, gps), (35, 60), weights=(1, 1, 1)) for gps in range(45, 51)]
    rig.planner.sweep("ada", rig.large, steps)
    until(lambda: len({job.worker for job in read_queue(rig.store).jobs if job.taken}) == 2)
    rig.planner.stop("ada", "sweep")
    until(lambda: not read_queue(rig.store).jobs)
    assert [view.state for view in rig.planner.sweep("ada", rig.large, steps)][2:] == ["stopped"] * 4


def test_an_impossible_scenario_comes_back_with_its_reason(rig):
    view = settled(lambda: rig.planner.front("ada", rig.small, scenario_of((5, 4))))
    assert view.state == "impossible"
    assert {4, 5} <= set(view.messages[0].values.values())


def test_a_killed_workers_job_is_finished_by_another(rig):
    scenario = scenario_of((30, 41))
    rig.one_plan(scenario)
    first = rig.kill_the_solver(scenario, retried=False)
    assert running_job(rig.store, retried=True).worker != first.worker
    assert settled(lambda: rig.one_plan(scenario)).state == "done"


def test_a_job_that_kills_two_workers_is_reported_and_they_are_replaced(rig):
    scenario = scenario_of((30, 42))
    rig.one_plan(scenario)
    killed = {rig.kill_the_solver(scenario, retried).worker for retried in (False, True)}
    view = settled(lambda: rig.one_plan(scenario))
    assert view.state == "failed"
    assert "twice" in str(view.messages[0])
    until(lambda: len(set(ready_workers(rig.store)) - killed) == 2)
    rig.planner.resume("ada", "sweep")
    assert settled(lambda: rig.one_plan(scenario)).state == "done"


@pytest.mark.parametrize("rig", ["celery"], indirect=True)
def test_a_redis_restart_loses_no_finished_plan_nor_the_one_under_way(rig):
    finished, under_way = scenario_of((3, 3)), scenario_of((30, 43))
    before = settled(lambda: rig.planner.front("ada", rig.small, finished))
    on_screen = rig.planner.plan(before.points[0].id)
    rig.one_plan(under_way)
    running_job(rig.store)
    rig.redis.kill()
    assert rig.planner.plan(on_screen.id) is on_screen
    away = rig.one_plan(under_way)
    assert away.busy
    assert "does not answer" in str(away.messages[0])
    rig.redis.start()
    assert settled(lambda: rig.one_plan(under_way)).state == "done"
    with open_planner(rig.location, workers=0) as fresh:
        assert fresh.peek(rig.small, finished) == before
        assert all(fresh.plan(point.id) for point in before.points)
    assert settled(lambda: rig.planner.front("ada", rig.small, scenario_of((3, 4)))).state == "done"
