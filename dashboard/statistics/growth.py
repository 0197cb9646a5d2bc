"""Where a scenario adds people: new housing, and growth well above the region's."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from dashboard.language import number
from dashboard.statistics.wording import period_name
from solver.arrays import Floats, Ints
from solver.problem import Problem

# Growth by age group alone differs between units by less than this, and marks no place.
_FASTER = 1.05
_LEAST_PEOPLE = 10


class Housing(NamedTuple):
    """The developments of one neighbourhood and period, labelled at one of its units."""

    unit: int
    label: str


def added_people(problem: Problem, period: int) -> Floats:
    """Each unit's gain by this period: its developments, and its growth since the first period."""
    return problem.people[max(period, 0)] - problem.people[0] + _newcomers(problem, 0)


def growing_units(problem: Problem, period: int) -> Ints:
    """Those with a development so far, or that have grown clearly faster than the typical resident's."""
    period = max(period, 0)
    newcomers = _newcomers(problem, period)
    first, now = problem.people[0] - _newcomers(problem, 0), problem.people[period] - newcomers
    lived_in = first > 0.5
    usual = 1.0
    if lived_in.any():
        rates = now[lived_in] / first[lived_in]
        usual = max(np.quantile(rates, 0.5, weights=first[lived_in], method="inverted_cdf"), usual)
    faster = (now > _FASTER * usual * first) & (now - first >= _LEAST_PEOPLE)
    return np.flatnonzero(faster | (newcomers > 0))


def housing(problem: Problem, period: int) -> list[Housing]:
    """Largest first. One that is still to come names its period."""
    region = problem.region
    sites: dict[tuple[str, int | None], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for homes in problem.scenario.developments:
        unit, to_come = region.index[homes.unit], homes.period - 1 if homes.period - 1 > period else None
        sites[region.names[unit] or homes.unit, to_come][unit] += homes.people
    found = []
    for (_, start), people in sorted(sites.items(), key=lambda site: -sum(site[1].values())):
        units = np.array(list(people))
        lon, lat = region.lon[units], region.lat[units]
        middle = int(units[np.hypot(lon - lon.mean(), lat - lat.mean()).argmin()])
        label = number(sum(people.values()), "+,.0f")
        found.append(Housing(middle, label if start is None else f"{label} ({period_name(start, problem)})"))
    return found


def _newcomers(problem: Problem, period: int) -> Floats:
    people = np.zeros(problem.size)
    for homes in problem.scenario.developments:
        if homes.period <= period + 1:
            people[problem.region.index[homes.unit]] += homes.people
    return people
