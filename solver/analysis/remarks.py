"""What a planner should know about a scenario that can be solved all the same."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import connected_components

from solver.analysis.neighbours import neighbours
from solver.front.weights import has_uneven_income
from solver.messages import Message, listing, say
from solver.problem import Problem


def remarks(problem: Problem) -> list[Message]:
    return [*_on_income(problem), *_on_islands(problem)]


def _on_income(problem: Problem) -> Iterator[Message]:
    if not problem.scenario.income_factors:
        yield say("There are no income factors, so every GP earns alike and income equity tells nothing.")
    elif not has_uneven_income(problem):
        yield say("Patients bring the same income in every unit, so income equity tells nothing.")


def _on_islands(problem: Problem) -> Iterator[Message]:
    """A travel matrix already knows about water."""
    if problem.region.travel is not None:
        return
    people = problem.people.max(axis=0)
    piece = connected_components(neighbours(problem.region), directed=False)[1]
    apart = np.flatnonzero((piece != np.bincount(piece, people).argmax()) & (people > 0))
    if len(apart):
        yield say(
            "Islands, or units cut off from the largest part of the region: {units}. Distances are straight "
            "lines, so a district may reach across the gap.",
            units=listing(problem.region.ids[unit] for unit in apart),
        )
