"""A planner whose workers do nothing until the test says so, which makes the order of events certain."""

from contextlib import ExitStack
from itertools import combinations, islice
from unittest.mock import patch

import numpy as np

from dashboard.service.jobs import solving
from dashboard.service.jobs.queue_state import Presence, change_queue, read_queue
from dashboard.service.planner import Limits, Planner, planner
from dashboard.service.store import open_store
from solver.analysis.score import certify
from solver.diagnosis.obstacles import find_obstacles
from solver.errors import Impossible
from solver.plan import Districts
from solver.run import Watch
from solver.shares import Shares
from tests.samples import four_in_a_row, scenario_of
from tests.services import until


def growing(population, **settings):
    """One of any number of distinct scenarios for `four_in_a_row`."""
    return scenario_of({"districts": 2, "gps": 2, "population": population}, **settings)


def in_order(problem, *_):
    """In place of the engines, which these tests are not about: the best of a few plain plans."""
    if obstacles := find_obstacles(problem):
        raise Impossible(*obstacles)
    choices = (
        [_filled(problem, period, np.array(centres)) for centres in islice(_sites(problem, period), 4)]
        for period in problem.periods
    )
    plans = (certify(problem, periods, 0) for periods in zip(*choices, strict=False))
    return min(plans, key=lambda plan: plan.objective)


def _sites(problem, period):
    return combinations(np.flatnonzero(problem.capacity[period]), problem.districts(period))


def _filled(problem, period, centres):
    """Fill one centre after another with the units in their order."""
    people, gps = problem.people[period], np.bincount(np.arange(problem.gps(period)) % len(centres))
    loads = gps * problem.people_per_gp(period)
    ends = np.minimum.outer(people.cumsum(), loads.cumsum())
    heads = ends - np.maximum.outer(people.cumsum() - people, loads.cumsum() - loads)
    unit, centre = np.nonzero(heads > 1e-9)
    return Districts(centres, gps, Shares(unit, centres[centre], heads[unit, centre] / people[unit]))


class Office:
    """A test may replace `solve`, and the name of the `engine` that it stands for."""

    def __init__(self, folder, region=None, **limits):
        self.solve, self.engine = in_order, "fast"
        self._patches = ExitStack()
        for module in (planner, solving):
            self._patches.enter_context(patch.object(module, "engine_for", lambda problem: self.engine))
        self.store = open_store(folder)
        self.desks, self._ticks = [], 0
        self.planner = Planner(open_store(folder), self, limits=Limits(**{"lease": 3600} | limits))
        self.region = self.planner.add_region(region or four_in_a_row())

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.planner.__exit__()
        self.store.close()
        self._patches.close()

    def ask(self, visitor, scenario, **options):
        return self.planner.front(visitor, self.region, scenario, **options)

    def hire(self, **presence):
        name = f"desk{len(self.desks)}"
        self.desks.append(name)
        flags = {"ready": True} | presence
        change_queue(self.store, lambda state, now: state.workers.update({name: Presence(seen=now, **flags)}))

    def jobs(self):
        """Once the dispatcher has acted on all that happened so far."""
        seen = self._ticks
        until(lambda: self.planner._dispatcher.wake() or self._ticks > seen + 1)
        return read_queue(self.store).jobs

    def solving(self):
        return patch.object(solving, "search", self.solve)

    def finish(self):
        job = self.jobs()[0]
        with self.solving():
            solving.Solver(self.store, 1).run(job, Watch(stop_asked=lambda: job.cancelled))
        change_queue(self.store, lambda state, now: state.end(job.token))
        return job

    def finish_all(self):
        done = []
        while self.jobs():
            done.append(self.finish())
        return done

    def solved(self, scenario):
        if not self.desks:
            self.hire()
        self.ask("solver", scenario)
        self.finish_all()
        return self.ask("solver", scenario)

    # What a WorkerPool does.

    def openings(self, state):
        busy = {job.worker for job in state.jobs}
        return [name for name, presence in state.workers.items() if presence.ready and name not in busy]

    def send(self, job):
        change_queue(
            self.store, lambda state, now: [setattr(j, "taken", True) for j in state.jobs if j == job]
        )

    def departed(self):
        self._ticks += 1
        return []

    def fault(self):
        return None

    def close(self):
        return self.desks
