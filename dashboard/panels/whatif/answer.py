"""What a question changed and what that costs, in words."""

from typing import NamedTuple

import numpy as np

from dashboard.figures import catalogue
from dashboard.figures.figure import Figure
from dashboard.figures.sides import planned_sides
from dashboard.language import tr
from solver.analysis.similarity import Change, change_between
from solver.plan import Plan
from solver.problem import Problem

Solved = tuple[Problem, Plan]


class Answer(NamedTuple):
    """The sites where centres open and close, then the rest in sentences."""

    opened: list[int]
    closed: list[int]
    sentences: list[str]


def answer(before: Solved, after: Solved, period: int) -> Answer:
    """What changed is told for one period, as the map shows it. What it costs is for the whole plan."""
    change = change_in(before, after, period)
    opened, closed = change.opened.tolist(), change.closed.tolist()
    _, earlier, later = np.intersect1d(change.before.centres, change.after.centres, return_indices=True)
    restaffed = int((change.before.gps[earlier] != change.after.gps[later]).sum())
    sentences = []
    if restaffed:
        sentences.append(tr("Centres whose number of GPs changes: {count:,}.", count=restaffed))
    if round(change.movers):
        sentences.append(
            tr("{people:,.0f} people go to another centre than in the plan before.", people=change.movers)
        )
    elif not (opened or closed):
        sentences.append(tr("Everybody keeps the centre of the plan before."))
    gains, costs = _steps(before, after)
    if gains:
        sentences.append(tr("It gains: {figures}.", figures="; ".join(gains)))
    sentences.append(
        tr("It costs: {figures}.", figures="; ".join(costs)) if costs else tr("It costs nothing that shows.")
    )
    return Answer(opened, closed, sentences)


def change_in(before: Solved, after: Solved, period: int) -> Change:
    """A plan that lacks the period stands with its nearest."""
    first, second = (
        own[min(max(period, 0), len(own) - 1)] for own in (planned_sides(*before), planned_sides(*after))
    )
    return change_between(first.state, second.state)


def _steps(before: Solved, after: Solved) -> tuple[list[str], list[str]]:
    measure, steps = after[0].distances.measure, dict[int, list[str]]({1: [], 0: [], -1: []})
    for figure in _figures(before[0], after[0]):
        first, second = _values(figure, before, after)
        text = f"{figure.label(measure)} {figure.text(first, measure)} → {figure.text(second, measure)}"
        steps[figure.verdict(first, second, measure)].append(text)
    return steps[1], steps[-1]


def _figures(before: Problem, after: Problem) -> list[Figure]:
    figures = [catalogue.MEAN_JOURNEY, catalogue.MOVERS, catalogue.INCOME, catalogue.PEOPLE_PER_GP]
    if before.scenario.list_tolerance != after.scenario.list_tolerance:
        figures.append(catalogue.LIST_SPREAD)
    if before.scenario.one_piece != after.scenario.one_piece:
        figures.append(catalogue.IN_PIECES)
    return figures


def _values(figure: Figure, before: Solved, after: Solved) -> tuple[float | None, float | None]:
    if figure is catalogue.PEOPLE_PER_GP:
        # The worst period would hide growth in a later one that has more GPs.
        return figure.of(planned_sides(*before)[-1]), figure.of(planned_sides(*after)[-1])
    first, second = figure.overall(*before), figure.overall(*after)
    if figure in (catalogue.MOVERS, catalogue.LIST_SPREAD):
        # Without a second period nobody moves, and equal lists have no spread.
        return first or 0, second or 0
    return first, second
