"""Keeping the map steady: which of a front's plans follows on from the one that the visitor had."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from dashboard.service.planner.library import KeptPlan
from dashboard.service.store.fronts import Front, Solve
from solver.analysis.similarity import change_between
from solver.analysis.snapshot import snapshot
from solver.analysis.tolerance import ABOUT_AS_GOOD
from solver.plan import NEGLIGIBLE
from solver.scenario import Weights

# A stored plan that reassigns no more than this share of the people needs no solve of its own.
NEAR_ENOUGH = 0.1
_MOST_COMPARED = 3


class Steady(NamedTuple):
    """`solve` is the plan to show, if any is known. Unless `settled`, a solve may find a nearer one."""

    solve: Solve | None = None
    settled: bool = True


class Steadier:
    def __init__(self, open_plan: Callable[[str], KeptPlan | None]) -> None:
        self._open_plan = open_plan
        self._apart = lru_cache(maxsize=4096)(self._reassigned)

    def choose(self, front: Front, weights: Weights, near: str | None) -> Steady:
        """Of the plans that are about as good at these weights, the nearest to the plan `near`."""
        if near is None:
            return Steady()
        settled = front.solved_near(near, weights) or any(solve.id == near for solve in front.solves)
        good = _about_as_good(front, weights)
        for solve in good:
            if solve.id == near or (solve.near == near and front.alike(solve.weights, weights)):
                return Steady(solve, settled)
        apart = {solve: self._apart(near, solve.id) for solve in good[:_MOST_COMPARED]}
        nearest = min(apart, key=apart.__getitem__, default=None)
        return Steady(nearest, settled or (nearest is not None and apart[nearest] <= NEAR_ENOUGH))

    def _reassigned(self, before_id: str, after_id: str) -> float:
        """The largest share of a period's people who have another centre in the second plan."""
        before, after = self._open_plan(before_id), self._open_plan(after_id)
        if before is None or after is None or before.region_id != after.region_id:
            return 1.0
        changes = (
            change_between(*(snapshot(kept.problem, kept.plan, period) for kept in (before, after)))
            for period in range(min(len(before.plan.periods), len(after.plan.periods)))
        )
        return max(1 - change.share_staying for change in changes)


def _about_as_good(front: Front, weights: Weights) -> list[Solve]:
    """Finished solves only, the best first."""
    scores = {solve: solve.criteria.weighted(weights) for solve in front.solves if solve.final}
    most = min(scores.values(), default=0.0) * (1 + ABOUT_AS_GOOD) + NEGLIGIBLE
    return sorted((solve for solve in scores if scores[solve] <= most), key=scores.__getitem__)
