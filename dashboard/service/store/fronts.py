"""What is known about a scenario at all weights: small summaries of solves, apart from their plans."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Literal

from cachetools import LRUCache, cached
from pydantic import ConfigDict

from dashboard.service.store.base import Damaged, Store
from dashboard.service.store.records import Record, settings_id
from solver.analysis.outcomes import Outcomes, outcomes
from solver.analysis.tolerance import PROVEN_BEST
from solver.messages import Message
from solver.plan import Plan, relative_gap
from solver.problem import Problem
from solver.run import Effort
from solver.scenario import Scenario, Weights
from solver.solve import ENGINE_VERSION
from solver.studies.front.points import Point, best_for, moves_at_most
from solver.studies.front.weights import Aims, first_weights, next_weights, progress, without_similarity

FRONT = "front/"
_MOST_LIMITS = 20


@dataclass(frozen=True)
class Solve(Point):
    """`id` is its plan's. It is not `final` if the search was still going on, or was stopped.

    `near` is the plan that it was asked to resemble. An `inherited` one is an earlier engine's.
    """

    id: str
    outcomes: Outcomes
    effort: Effort
    final: bool
    near: str | None = None
    inherited: bool = False

    @classmethod
    def made(cls, plan_id: str, problem: Problem, plan: Plan, effort: Effort, final: bool) -> "Solve":
        summary = plan.weights, plan.criteria, plan.lower_bound
        return cls(*summary, plan_id, outcomes(problem, plan), effort, final)

    @property
    def gap(self) -> float:
        return relative_gap(self.criteria.weighted(self.weights), self.lower_bound)

    @property
    def is_thorough(self) -> bool:
        """Whether a longer search at its weights has been made, or could gain nothing."""
        return self.effort != "quick" or self.gap < PROVEN_BEST


class Verdict(Record):
    """Why there is no plan. Once it is `advised`, its messages end with the repairs that were found."""

    kind: Literal["impossible", "none_found"]
    messages: tuple[Message, ...]
    advised: bool = False


class Front(Record):
    """`scenario` has the weights that it was first asked for. `solves` are in the order found.

    At `fruitless` weights the search gave no plan, though others did. At `lost` ones the plan was
    damaged, and is due again. A `closed` front needs no more. `moving_limits` are the shares of
    people moved within which visitors wanted plans; the search looks within the last one first.
    Where a limit is met `by_row`, one solve finds the plan that uses it up. `limits_met` have had theirs.
    """

    model_config = ConfigDict(frozen=True)

    region: str
    scenario: Scenario
    aims: Aims
    made: float
    solves: tuple[Solve, ...] = ()
    fruitless: tuple[Weights, ...] = ()
    lost: tuple[Weights, ...] = ()
    closed: bool = False
    verdict: Verdict | None = None
    repaired: bool = False
    moving_limits: tuple[float, ...] = ()
    by_row: bool = False
    limits_met: tuple[float, ...] = ()

    @cached_property
    def finals(self) -> list[Solve]:
        """This engine's finished solves."""
        return [solve for solve in self.solves if solve.final and not solve.inherited]

    @cached_property
    def share_done(self) -> float:
        return progress(self.aims, self.finals)

    @property
    def begun(self) -> bool:
        """Whether any search has run to its end."""
        return bool(self.finals or self.fruitless)

    @cached_property
    def complete(self) -> bool:
        return self.closed or (self.begun and self.limit_due is None and self.next_weights([]) is None)

    @property
    def moving_limit(self) -> float | None:
        return self.moving_limits[-1] if self.moving_limits else None

    @cached_property
    def limit_due(self) -> float | None:
        """The limit whose own solve can be made now: a plan keeps to it, and the best without it is known."""
        limit = self.moving_limit
        if not self.by_row or limit in self.limits_met:
            return None
        is_possible = any(moves_at_most(solve, limit) for solve in self.finals)
        return limit if is_possible and self.solved_at(without_similarity(self.scenario.weights)) else None

    def next_weights(self, pending: list[Weights]) -> Weights | None:
        """The statistics need a plan that ignores similarity, so that comes first."""
        tried = [*(solve.weights for solve in self.finals), *pending, *self.fruitless]
        for due in (*self.lost, *first_weights(self.scenario, self.aims)):
            if not any(self.alike(due, weights) for weights in tried):
                return due
        return next_weights(self.aims, self.finals, pending, self.fruitless, self.moving_limit, self.by_row)

    def looking_within(self, limit: float) -> "Front":
        """Open again, unless the search has nothing to try within this limit either."""
        wider = self.changed(moving_limits=(*self.moving_limits[-_MOST_LIMITS:], limit), closed=False)
        return wider.changed(closed=wider.complete)

    def having_met(self, limit: float) -> "Front":
        return self.changed(limits_met=(*self.limits_met[-_MOST_LIMITS:], limit)).with_solves()

    def solved_at(self, weights: Weights, thoroughly: bool = False) -> bool:
        return any(solve is None or not thoroughly or solve.is_thorough for solve in self._tries_at(weights))

    def solved_near(self, plan_id: str, weights: Weights) -> bool:
        return any(solve is None or solve.near == plan_id for solve in self._tries_at(weights))

    def _tries_at(self, weights: Weights) -> Sequence[Solve | None]:
        """The finished solves there, and None for each that was fruitless."""
        return self._tries.get(_shares(weights.as_tuple(), self.aims), ())

    @cached_property
    def _tries(self) -> dict[tuple[float, ...], list[Solve | None]]:
        tries: dict[tuple[float, ...], list[Solve | None]] = {}
        ended = [
            *((solve.weights, solve) for solve in self.finals),
            *((each, None) for each in self.fruitless),
        ]
        for weights, solve in ended:
            tries.setdefault(_shares(weights.as_tuple(), self.aims), []).append(solve)
        return tries

    def neighbour(self, weights: Weights) -> str | None:
        """The finished plan that is best at these weights, which a further one should resemble."""
        finished = [solve for solve in self.solves if solve.final]
        return finished[best_for(finished, weights)].id if finished else None

    def alike(self, first: Weights, second: Weights) -> bool:
        """Whether two sets of weights ask for the same plan here."""
        return _shares(first.as_tuple(), self.aims) == _shares(second.as_tuple(), self.aims)

    def changed(self, **fields: Any) -> "Front":
        # Not model_copy, which would carry the cached properties over.
        return Front(**{name: getattr(self, name) for name in Front.model_fields} | fields)

    def with_solves(self, *solves: Solve) -> "Front":
        """Once complete it stays so, or each later refinement could set the search off again."""
        grown = self.changed(solves=tuple(dict.fromkeys((*self.solves, *solves))), verdict=None)
        return grown.changed(closed=grown.complete)


@lru_cache(maxsize=4096)
def _shares(weights: tuple[float, ...], aims: Aims) -> tuple[float, ...]:
    counted = [weight * aim for weight, aim in zip(weights, (True, *aims), strict=True)]
    return tuple(round(weight / (sum(counted) or 1.0), 9) for weight in counted)


def front_key(region_key: str, scenario: Scenario, engine: int | None = None) -> str:
    """The same for all weights, and for every way of writing the same scenario."""
    settings = _settings_id(scenario.model_dump_json(exclude={"weights"}), scenario)
    return f"{FRONT}{region_key}/{settings}/{engine or ENGINE_VERSION}"


@cached(LRUCache(256), key=lambda written, scenario: written, lock=threading.Lock())
def _settings_id(written: str, scenario: Scenario) -> str:
    """Every poll asks for it several times."""
    return settings_id(scenario.canonical().to_dict())


def older_front(store: Store, region_key: str, scenario: Scenario) -> Front | None:
    """What the latest earlier engine that tried this scenario made of it."""
    keys = (front_key(region_key, scenario, engine) for engine in range(ENGINE_VERSION - 1, 0, -1))
    found = (readable_front(store, key) for key in keys)
    return next((front for front in found if front and (front.solves or front.verdict)), None)


def load_front(store: Store, key: str) -> Front | None:
    data = store.get(key)
    return None if data is None else _decoded(key, data)


def readable_front(store: Store, key: str) -> Front | None:
    """For those who can do without a damaged front. The next visitor who asks for it renews it."""
    with suppress(Damaged):
        return load_front(store, key)
    return None


def fronts_in(store: Store, region_key: str | None = None) -> Iterator[tuple[str, Front]]:
    for key in store.keys(f"{FRONT}{region_key}/" if region_key else FRONT):
        if front := readable_front(store, key):
            yield key, front


def start_front(store: Store, key: str, front: Front) -> None:
    """Store a front unless there is one."""
    store.update(key, lambda data: front.encoded() if data is None else None)


def change_front(store: Store, key: str, change: Callable[[Front], Front]) -> None:
    """Does nothing if the front is gone, as after its region was deleted."""
    store.update(key, lambda data: None if data is None else change(_decoded(key, data)).encoded())


@lru_cache(maxsize=256)
def _decoded(key: str, data: bytes) -> Front:
    """Polls read the same bytes again and again."""
    return Front.decoded(key, data)
