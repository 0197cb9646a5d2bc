"""Whether a plan, left as it is, holds under less or more growth."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.plan import Plan
from solver.problem import Problem, build_problem
from solver.scenario import MAX_PERIODS
from solver.studies.periods import add_period
from solver.studies.provision import Provision

FACTORS = (0.5, 1.0, 1.5)
YEARS = 10


class Outcome(NamedTuple):
    """Under a `factor` on each area's growth, or a `variant` of the projections.

    `passing` are the practices that pass the limit, the soonest first, and `when` is the step in which the
    first does. `lists` are each site's patients per GP, at the start and after every step.
    """

    factor: float | None
    variant: str
    added: float
    passing: tuple[int, ...]
    when: int
    lists: Floats


class GrowthTest(NamedTuple):
    """The steps are the periods of `horizon` or, without one, years. `over` begin above the limit."""

    horizon: Problem | None
    over: tuple[int, ...]
    outcomes: tuple[Outcome, ...]


def growth_test(problem: Problem, plan: Plan, longest_list: float, yearly: float) -> GrowthTest:
    """Growth is counted from the first period's people without new housing. Past its end the plan stays.

    `yearly` is an even growth, for a region in which neither the data nor the scenario has any.
    """
    horizon = _with_the_datas_periods(problem)
    start = problem.changed(developments=[]).people[0]
    growth, projected = horizon.people - start, is_projected(problem)
    if projected:
        paths = [(factor, "", start + factor * growth) for factor in FACTORS] + [*_variants(horizon)]
    else:
        years = np.arange(1, YEARS + 1)[:, None]
        paths = [(factor, "", start * (1 + factor * yearly) ** years) for factor in FACTORS]
    lived_in = np.any([people.any(axis=0) for *_, people in paths], axis=0)
    planned = [Provision.planned(problem, plan.periods[t], t).covering(lived_in) for t in problem.periods]
    first = _per_gp(planned[0], start)
    outcomes = []
    for factor, variant, people in paths:
        lists = np.array(
            [first, *(_per_gp(planned[min(t, len(planned) - 1)], p) for t, p in enumerate(people))]
        )
        added = people[-1].sum() - start.sum()
        outcomes.append(Outcome(factor, variant, added, *_passing(lists, longest_list), lists))
    over = np.flatnonzero(first > longest_list)
    over = over[np.argsort(-first[over], kind="stable")]
    return GrowthTest(horizon if projected else None, tuple(over.tolist()), tuple(outcomes))


def is_projected(problem: Problem) -> bool:
    """Whether the data or the scenario has any area grow or shrink."""
    people = _with_the_datas_periods(problem).people
    return bool(problem.scenario.developments) or not np.allclose(people, people[0])


def _with_the_datas_periods(problem: Problem) -> Problem:
    region, scenario = problem.region, problem.scenario
    while len(scenario.periods) < MAX_PERIODS and (
        scenario.data_period(len(scenario.periods) - 1) + 1 < region.data_periods
    ):
        scenario = add_period(region, scenario)
    return build_problem(region, scenario)


def _variants(horizon: Problem) -> Iterator[tuple[None, str, Floats]]:
    """Each adds to the scenario's people what it has more than the chosen projection."""
    region = horizon.region
    sources = [min(horizon.scenario.data_period(t), region.data_periods - 1) for t in horizon.periods]
    chosen = np.array([region.column("population", source) for source in sources])
    for name, people in region.variants.items():
        yield None, name, horizon.people + people[sources] - chosen


def _per_gp(provision: Provision, people: Floats) -> Floats:
    lists = provision.lists_of(np.maximum(people, 0))
    return np.divide(lists, provision.gps, out=np.zeros(provision.size), where=provision.gps > 0)


def _passing(lists: Floats, limit: float) -> tuple[tuple[int, ...], int]:
    """`lists` begin with the start. Within a step, a list is taken to grow evenly."""
    sites = np.flatnonzero((lists > limit).any(axis=0) & (lists[0] <= limit))
    if not len(sites):
        return (), -1
    step = (lists[:, sites] > limit).argmax(axis=0)
    earlier, later = lists[step - 1, sites], lists[step, sites]
    order = np.argsort(step + (limit - earlier) / (later - earlier), kind="stable")
    return tuple(sites[order].tolist()), int(step[order[0]]) - 1
