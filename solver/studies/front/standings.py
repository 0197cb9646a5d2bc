"""The front itself: every plan scored under all the weights that were tried."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.plan import NEGLIGIBLE, relative_gap
from solver.scenario import Weights
from solver.studies.front.bounds import proven_corners
from solver.studies.front.points import Point, dominated, repeats, winners_of


@dataclass(frozen=True)
class Standing:
    """How the plan of `points[position]` stands among the others.

    If it is `on_front`, no known plan beats it at `weights`, which are its own where possible.
    Otherwise `weights` are those that it was solved for. `lower_bound` is proven at `weights`.
    """

    position: int
    weights: Weights
    objective: float
    lower_bound: float
    on_front: bool
    dominated: bool

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.lower_bound)


def standings(points: Sequence[Point]) -> list[Standing]:
    """One for each distinct plan, in the order found."""
    winners = winners_of(points)
    corners, beaten, repeated = proven_corners(points), dominated(points), repeats(points)
    for position, point in enumerate(points):
        # A plan on the straight stretch between two others ties with them, and is as much on the front.
        best = points[winners[position]].criteria.weighted(point.weights)
        if point.criteria.weighted(point.weights) <= best + NEGLIGIBLE and not (beaten | repeated)[position]:
            winners[position] = position

    def standing(position: int, weights: Weights) -> Standing:
        objective = points[position].criteria.weighted(weights)
        bound = min(float((corners @ weights.as_tuple()).min()), objective)
        return Standing(position, weights, objective, bound, position in winners, bool(beaten[position]))

    def fairest(position: int) -> Standing:
        won = [point.weights for point, winner in zip(points, winners, strict=True) if winner == position]
        if not won or winners[position] == position:
            return standing(position, points[position].weights)
        return min((standing(position, weights) for weights in won), key=lambda each: each.gap)

    return [fairest(position) for position in range(len(points)) if not repeated[position]]


def front_of(points: Sequence[Point]) -> list[Standing]:
    """The plans that are the best known at some weights tried, most compact first."""
    winners = (standing for standing in standings(points) if standing.on_front)
    return sorted(winners, key=lambda standing: points[standing.position].criteria)
