"""A front as a visitor sees it at one moment."""

from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Any, Literal

from dashboard.service.store.fronts import Solve
from dashboard.service.store.records import content_id
from solver.messages import Message
from solver.plan import NEGLIGIBLE, relative_gap
from solver.scenario import Weights
from solver.studies.front.bounds import bound_at
from solver.studies.front.points import best_for, highlights
from solver.studies.front.standings import standings
from solver.studies.front.suggestion import suggested
from solver.studies.front.weights import without_similarity

State = Literal[
    "waiting",
    "compiling",
    "solving",
    "done",
    "stopped",
    "impossible",
    "none_found",
    "failed",
    "refused",
    "unsolved",
]


@dataclass(frozen=True)
class Point(Solve):
    """One distinct plan. If it is `on_front`, no known plan beats it at its `weights`."""

    dominated: bool = False
    on_front: bool = True

    @classmethod
    def showing(cls, solve: Solve, **standing: Any) -> "Point":
        return cls(**{each.name: getattr(solve, each.name) for each in fields(Solve)} | standing)


@dataclass(frozen=True)
class FrontView:
    """`solves` are all that were made, in the form that solver.studies.front works on. `place` 1 is next.

    `crowd` counts the requests that wait on this store, this one among them.
    `steady` is the plan that follows on from the visitor's last, with the weights that it was chosen for.
    `trying` says what the solver is doing, while the visitor's own plan is still to come.
    While it is `advising`, the messages say why there is no plan, and the repairs are still to come.
    """

    state: State
    solves: tuple[Solve, ...] = ()
    progress: float = 0.0
    place: int | None = None
    messages: tuple[Message, ...] = ()
    crowd: int = 0
    steady: tuple[Weights, Solve] | None = None
    trying: Message | None = None
    advising: bool = False

    @property
    def busy(self) -> bool:
        return self.advising or self.state in ("waiting", "compiling", "solving")

    @property
    def points(self) -> tuple[Point, ...]:
        return _points(self.solves)

    @property
    def version(self) -> str:
        """Changes when the points or the bounds do."""
        return content_id(repr([(solve.id, solve.final) for solve in self.solves]).encode())

    @property
    def bounds(self) -> tuple[tuple[Weights, float], ...]:
        return tuple((solve.weights, solve.lower_bound) for solve in self.solves)

    @property
    def elbow(self) -> Point | None:
        position = highlights(self.points).elbow
        return None if position is None else self.points[position]

    def suggested(self, most_moved: float | None) -> Point | None:
        """The elbow among the plans that move at most this share of the people."""
        return _suggested(self.solves, most_moved)

    def best(self, weights: Weights) -> Point | None:
        if self.steady and self.steady[0] == weights:
            solve = self.steady[1]
            return next(
                (point for point in self.points if point.criteria == solve.criteria), Point.showing(solve)
            )
        return _best(self.solves, weights) if self.solves else None

    def ignoring_similarity(self, weights: Weights) -> Point | None:
        return _blind(self.solves, without_similarity(weights))

    def bound(self, point: Solve, weights: Weights) -> float:
        """The most that the solves prove at any weights, with a plan that may not be among them."""
        known = any(solve.id == point.id for solve in self.solves)
        return _bound(self.solves if known else (*self.solves, point), weights)

    def gap(self, point: Solve, weights: Weights) -> float | None:
        """How near the best possible a plan is proven to be at any weights."""
        bound = self.bound(point, weights)
        objective = point.criteria.weighted(weights)
        return relative_gap(objective, bound) if bound > 0 or objective <= NEGLIGIBLE else None


@lru_cache(maxsize=128)
def _points(solves: tuple[Solve, ...]) -> tuple[Point, ...]:
    current = [solve for position, solve in enumerate(solves) if not _replaced(solve, solves[position + 1 :])]
    return tuple(
        Point.showing(
            current[standing.position],
            weights=standing.weights,
            lower_bound=standing.lower_bound,
            dominated=standing.dominated,
            on_front=standing.on_front,
        )
        for standing in (standings(current) if current else ())
    )


@lru_cache(maxsize=256)
def _suggested(solves: tuple[Solve, ...], most_moved: float | None) -> Point | None:
    position = suggested(_points(solves), most_moved)
    return None if position is None else _points(solves)[position]


@lru_cache(maxsize=1024)
def _best(solves: tuple[Solve, ...], weights: Weights) -> Point:
    return _points(solves)[best_for(_points(solves), weights)]


@lru_cache(maxsize=1024)
def _blind(solves: tuple[Solve, ...], weights: Weights) -> Point | None:
    blind = [solve for solve in solves if not solve.weights.similarity]
    return Point.showing(blind[best_for(blind, weights)]) if blind else None


_bound = lru_cache(maxsize=1024)(bound_at)


def _replaced(solve: Solve, later: tuple[Solve, ...]) -> bool:
    """Whether it is an early plan that a later one matches or beats."""
    score = solve.criteria.weighted(solve.weights) + NEGLIGIBLE
    return not solve.final and any(other.criteria.weighted(solve.weights) <= score for other in later)
