"""Head starts for a solve: the scenario's own plans at other weights, else a nearby scenario's."""

import math
from contextlib import suppress

from cachetools import LRUCache

from dashboard.service.store.base import Damaged, Store
from dashboard.service.store.fronts import Front, readable_front
from dashboard.service.store.plans import load_plan
from dashboard.service.store.regions import RECENT
from solver.plan import Plan
from solver.problem import Problem
from solver.scenario import Scenario
from solver.studies.front.points import ranked

_MOST_RECENT, _MOST_STARTS, _MOST_OPEN = 40, 3, 24


class Starts:
    def __init__(self, store: Store) -> None:
        self._store = store
        # A front's solves start from the same few plans, and reading one takes as long as a quick solve.
        self._opened: LRUCache[tuple[str, str], Plan] = LRUCache(_MOST_OPEN)

    def plans_for(self, front: Front, problem: Problem) -> list[Plan]:
        source = front if front.solves else _nearest(self._store, front)
        solves = source.solves if source else ()
        best = ranked(solves, problem.weights)[:_MOST_STARTS] if solves else ()
        plans = (self.plan_to_resemble(solves[position].id, front, problem) for position in best)
        return [plan for plan in plans if plan]

    def keep(self, plan_id: str, front: Front, plan: Plan) -> None:
        self._opened[front.region, plan_id] = plan

    def plan_to_resemble(self, plan_id: str | None, front: Front, problem: Problem) -> Plan | None:
        """None if it is gone, or of another region: the solve is then a free one."""
        if plan_id is None:
            return None
        if (key := (front.region, plan_id)) not in self._opened:
            with suppress(Damaged):
                if (stored := load_plan(self._store, plan_id)) and stored.region == front.region:
                    self._opened[key] = stored.on(problem.region)
        return self._opened.get(key)


def note_solved(store: Store, region_key: str, key: str) -> None:
    def add(data: bytes | None) -> bytes:
        return " ".join(list(dict.fromkeys([key, *_keys(data)]))[:_MOST_RECENT]).encode()

    store.update(RECENT + region_key, add)


def _keys(data: bytes | None) -> list[str]:
    return (data or b"").decode("ascii", "ignore").split()


def _nearest(store: Store, front: Front) -> Front | None:
    recent = (readable_front(store, key) for key in _keys(store.get(RECENT + front.region)))
    solved = [other for other in recent if other and other.solves]
    return min(solved, key=lambda other: _difference(front.scenario, other.scenario), default=None)


def _difference(first: Scenario, second: Scenario) -> float:
    """Roughly the share of centres that would move. Numbers of centres and GPs matter most."""
    total = 0.2 * abs(len(first.periods) - len(second.periods))
    for one, other in zip(first.periods, second.periods, strict=False):
        total += abs(math.log(one.districts / other.districts)) + abs(math.log(one.gps / other.gps))
        total += 0.02 * ((one.growth, one.population) != (other.growth, other.population))
    rules = (name for name in Scenario.model_fields if name not in ("weights", "periods"))
    return total + 0.02 * sum(getattr(first, name) != getattr(second, name) for name in rules)
