"""What a question changed and what that costs, in words."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from dashboard.language import number, render, tr
from dashboard.statistics import catalogue
from dashboard.statistics.losers import hardest_hit
from dashboard.statistics.period_view import planned_sides
from dashboard.statistics.statistic import Statistic
from dashboard.statistics.summary import by_period
from dashboard.statistics.wording import site_name
from solver.analysis.similarity import Change, change_between
from solver.analysis.snapshot import Snapshot
from solver.plan import Plan
from solver.problem import Problem
from solver.scenario import SETTINGS, Scenario

Solved = tuple[Problem, Plan]
T = TypeVar("T")

_MOST_NAMED = 3


class Answer(NamedTuple):
    """The sites where centres open and close, the other changes in sentences, and the figures that move."""

    opened: list[int]
    closed: list[int]
    sentences: list[str]
    gains: list[str]
    costs: list[str]


def answer(before: Solved, after: Solved, period: int) -> Answer:
    """What changed is told for one period, as the map shows it. What it costs is for the whole plan."""
    change = change_in(before, after, period)
    opened, closed = change.opened.tolist(), change.closed.tolist()
    sentences = _newcomers(before[0].scenario, change.after)
    if round(change.movers):
        sentences.append(
            tr("{people:,.0f} people go to another centre than in the plan before.", people=change.movers)
        )
    elif not (opened or closed):
        sentences.append(tr("Everybody keeps the centre of the plan before."))
    sentences += [*_restaffed(change), *hardest_hit(change.before, change.after)]
    if before[0].scenario.max_relocations != after[0].scenario.max_relocations and not (opened or closed):
        sentences.append(tr("At these weights, no move of a centre was found to be worth it."))
    if before[0].scenario.list_tolerance != after[0].scenario.list_tolerance:
        sentences += _unused_band(*after)
    return Answer(opened, closed, sentences, *_steps(before, after))


def resized(before: Scenario, after: Scenario, period: int) -> list[str]:
    """The part of a question that leaves no wish behind, such as "Centres: 75 → 77"."""
    first, second = (_nearest(scenario.periods, period) for scenario in (before, after))
    counts = {name: (getattr(first, name), getattr(second, name)) for name in ("districts", "gps")}
    return [
        f"{render(SETTINGS[name].setting.label)}: {by_period(pair)}"
        for name, pair in counts.items()
        if pair[0] != pair[1]
    ]


def change_in(before: Solved, after: Solved, period: int) -> Change:
    first, second = (_nearest(planned_sides(*solved), period) for solved in (before, after))
    return change_between(first.state, second.state)


def _nearest(periods: Sequence[T], period: int) -> T:
    """A plan that lacks the period stands with its nearest."""
    return periods[min(max(period, 0), len(periods) - 1)]


def _newcomers(before: Scenario, now: Snapshot) -> list[str]:
    """Which centres take the people of the housing that the question brought."""
    region, added = now.problem.region, np.zeros(now.problem.size)
    for homes in (Counter(now.problem.scenario.developments) - Counter(before.developments)).elements():
        added[region.index[homes.unit]] += homes.people * (homes.period <= now.period + 1)
    taken = (added @ now.matrix).round()
    sites = np.argsort(-taken, kind="stable")[: np.count_nonzero(taken)]
    names = [f"{site_name(region, site)} (+{number(taken[site])})" for site in sites]
    if len(names) > _MOST_NAMED:
        return [tr("The most newcomers go to {centres}.", centres=", ".join(names[:_MOST_NAMED]))]
    return [tr("The newcomers go to {centres}.", centres=", ".join(names))] if names else []


def _restaffed(change: Change) -> list[str]:
    """The largest changes of staff are named."""
    sites, earlier, later = np.intersect1d(change.before.centres, change.after.centres, return_indices=True)
    before, after = change.before.gps[earlier], change.after.gps[later]
    order = np.argsort(-abs(after - before), kind="stable")[: np.count_nonzero(after - before)]
    region, text = change.after.problem.region, catalogue.GPS.text
    names = [f"{site_name(region, sites[k])} {text(before[k])} → {text(after[k])}" for k in order]
    rest = f" (+{number(len(names) - _MOST_NAMED)})" if names[_MOST_NAMED:] else ""
    return [tr("GPs change at {centres}.", centres=", ".join(names[:_MOST_NAMED]) + rest)] if names else []


def _unused_band(problem: Problem, plan: Plan) -> list[str]:
    """Equal incomes ask for nearly equal lists, so a band may seem to do nothing."""
    spread = catalogue.LIST_SPREAD.overall(problem, plan) or 0
    if not problem.weights.income_equity or spread >= 0.9 * problem.scenario.list_tolerance:
        return []
    text = catalogue.LIST_SPREAD.text(spread)
    return [
        tr(
            "Lists stay within {share} of the mean. To let them differ more, give equal incomes less weight.",
            share=text,
        )
    ]


def _steps(before: Solved, after: Solved) -> tuple[list[str], list[str]]:
    measure, steps = after[0].distances.measure, dict[int, list[str]]({1: [], 0: [], -1: []})
    for figure in _figures(before[0], after[0]):
        first, second = _values(figure, before, after)
        label = figure.label(measure)
        if figure is catalogue.MOVERS and after[0].region.today is not None:
            label = tr("{figure}, counted from today,", figure=label)
        text = f"{label} {figure.text(first, measure)} → {figure.text(second, measure)}"
        steps[figure.verdict(first, second, measure)].append(text)
    return steps[1], steps[-1]


def _figures(before: Problem, after: Problem) -> list[Statistic]:
    figures = [catalogue.MEAN_JOURNEY, catalogue.MOVERS, catalogue.INCOME, catalogue.PEOPLE_PER_GP]
    if before.scenario.list_tolerance != after.scenario.list_tolerance:
        figures.append(catalogue.LIST_SPREAD)
    elif after.scenario.list_tolerance:
        figures.append(catalogue.LONGEST_LIST)
    if before.scenario.one_piece != after.scenario.one_piece:
        figures.append(catalogue.IN_PIECES)
    return figures


def _values(figure: Statistic, before: Solved, after: Solved) -> tuple[float | None, float | None]:
    if figure is catalogue.PEOPLE_PER_GP:
        # The worst period would hide growth in a later one that has more GPs.
        return figure.of(planned_sides(*before)[-1]), figure.of(planned_sides(*after)[-1])
    first, second = figure.overall(*before), figure.overall(*after)
    if figure in (catalogue.MOVERS, catalogue.LIST_SPREAD):
        # Without a second period nobody moves, and equal lists have no spread.
        return first or 0, second or 0
    return first, second
