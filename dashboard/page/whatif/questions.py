"""Each question as a change to the scenario, so that it travels in the link and can be undone."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.messages import say
from solver.plan import Plan
from solver.problem import Problem
from solver.scenario import Scenario


def add_practices(problem: Problem, plan: Plan, count: int, more_gps: int = 0) -> Scenario:
    """In every period. The plan's centres stay, so the answer is where the new ones go."""
    periods = [
        period | {"districts": period["districts"] + count, "gps": period["gps"] + more_gps}
        for period in problem.scenario.to_dict()["periods"]
    ]
    return problem.scenario.changed(periods=periods, keep_open=_staying(problem, plan))


def open_here(problem: Problem, plan: Plan, site: str) -> Scenario:
    """One more centre in each period that has none there."""
    scenario = problem.scenario
    return scenario.changed(
        periods=_recounted(problem, [not is_open for is_open in _open_in(problem, plan, site)], +1),
        keep_open=[*_without(_staying(problem, plan), site), site],
        never_open=_without(scenario.never_open, site),
    )


def close(problem: Problem, plan: Plan, site: str, replaced: bool) -> Scenario:
    """The other centres stay. Its GPs go to them, or to a replacement wherever that does most good."""
    scenario = problem.scenario
    fewer = [is_open and not replaced for is_open in _open_in(problem, plan, site)]
    if any(closes and problem.districts(period) == 1 for period, closes in enumerate(fewer)):
        raise InputError(say("This is the only centre. Close it with a replacement."))
    return scenario.changed(
        periods=_recounted(problem, fewer, -1),
        keep_open=_without(_staying(problem, plan), site),
        never_open=[*_without(scenario.never_open, site), site],
        min_gps={other: gps for other, gps in scenario.min_gps.items() if other != site},
        assign={unit: centre for unit, centre in scenario.assign.items() if centre != site},
    )


def staff(problem: Problem, site: str, gps: int) -> Scenario:
    scenario = problem.scenario
    return scenario.changed(
        keep_open=[*_without(scenario.keep_open, site), site],
        never_open=_without(scenario.never_open, site),
        min_gps=scenario.min_gps | {site: gps},
        capacities=scenario.capacities | {site: gps},
    )


def send(problem: Problem, units: Sequence[int], site: str) -> Scenario:
    sent = {problem.region.ids[unit]: site for unit in units if problem.people[:, unit].any()}
    return problem.scenario.changed(assign=problem.scenario.assign | sent)


def move_in(problem: Problem, units: Sequence[int], people: int, period: int) -> Scenario:
    """From `period` on, counted from 1. They spread as the units' people do. A missing period is added."""
    settings = problem.scenario.to_dict()
    if period > len(problem.periods):
        settings["periods"].append(settings["periods"][-1])
        settings["weights"] = weights_for(problem, period)
    living = problem.people[min(period, len(problem.periods)) - 1, units]
    reached = (living if living.any() else np.ones(len(units))).cumsum()
    shares = np.diff(np.round(people * reached / reached[-1]), prepend=0)
    homes = [
        {"unit": problem.region.ids[unit], "people": share, "period": period}
        for unit, share in zip(units, shares.tolist(), strict=True)
        if share
    ]
    return Scenario.from_dict(settings | {"developments": [*settings.get("developments", ()), *homes]})


def weights_for(problem: Problem, periods: int) -> dict[str, float]:
    """The weights that strike the problem's balance over another number of periods."""
    weights, stretch = problem.weights.model_dump(), periods / len(problem.periods)
    if problem.region.today is not None:
        # A move from today is paid for once, and shortens journeys in every period. Unless its weight
        # follows, a further period would buy more moves, and the answer would credit them to the question.
        weights["similarity"] = round(weights["similarity"] * stretch, 12)
    elif stretch > 1:
        # With no weight on changes, a second period would move nearly everyone for nothing.
        weights["similarity"] = weights["similarity"] or round(sum(weights.values()) / 4, 12)
    return weights


def neighbourhood(problem: Problem, names: Sequence[str]) -> list[int]:
    """The units that go by these names. One without a name goes by its id."""
    region, wanted = problem.region, set(names)
    return [unit for unit, name in enumerate(region.names) if (name or region.ids[unit]) in wanted]


def _staying(problem: Problem, plan: Plan) -> list[str]:
    """The locks that keep a plan's centres. Today's need none where no centre may move."""
    always = reduce(np.intersect1d, (period.centres for period in plan.periods))
    today = np.flatnonzero(problem.open_today)
    if problem.scenario.max_relocations == 0 and np.isin(today, always).all():
        always = np.setdiff1d(always, today)
    return list(dict.fromkeys([*problem.scenario.keep_open, *(problem.region.ids[site] for site in always)]))


def _open_in(problem: Problem, plan: Plan, site: str) -> list[bool]:
    return [problem.region.index[site] in period.centres for period in plan.periods]


def _recounted(problem: Problem, changing: list[bool], by: int) -> list[dict[str, Any]]:
    periods = zip(problem.scenario.to_dict()["periods"], changing, strict=True)
    return [period | {"districts": period["districts"] + by * changes} for period, changes in periods]


def _without(sites: Sequence[str], site: str) -> list[str]:
    return [other for other in sites if other != site]
