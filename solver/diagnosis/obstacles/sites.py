"""Which sets of sites the locks, the assignments by hand and the cap on relocations still allow."""

from collections.abc import Iterable

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.diagnosis.names import shown_name
from solver.messages import listing
from solver.problem import Problem


def named(problem: Problem, units: Iterable[int]) -> str:
    """By name. The cells of a neighbourhood share theirs, so it stands once."""
    region = problem.region
    names = (shown_name(region.names[unit]) or shown_name(region.ids[unit]) for unit in units)
    return listing(dict.fromkeys(names))


def called(problem: Problem, period: int) -> str | int:
    return shown_name(problem.period_name(period) or "") or period + 1


def posts(gps: float) -> float:
    """A number of GPs for a message: 555, not 555.0."""
    gps = round(float(gps), 6)
    return int(gps) if gps.is_integer() else gps


def left_of_today(problem: Problem, period: int) -> int:
    """The fewest of today's centres that the cap on relocations leaves open in a period."""
    left = problem.least_kept(0)
    for later in range(1, period + 1):
        left -= problem.districts(later - 1) - problem.least_kept(later)
    return max(left, 0)


def free_new_sites(problem: Problem, period: int) -> int:
    """How many sites may open that are neither today's centres nor bound to open. Negative: too many are."""
    must, today = problem.must_open(period), problem.open_today
    from_today = max(left_of_today(problem, period), int((must & today).sum()))
    return problem.districts(period) - from_today - int((must & ~today).sum())


def possible_sites(problem: Problem, period: int) -> Flags:
    """The sites with room, less those that no centre is left for."""
    may, must = problem.capacity[period] > 0, problem.must_open(period)
    if must.sum() >= problem.districts(period):
        return may & must
    return may if free_new_sites(problem, period) > 0 else may & (must | problem.open_today)


def best_sites(problem: Problem, period: int, value: Floats | Ints) -> Ints:
    """The allowed choice of the period's centres whose values add up to the most."""
    must, today = problem.must_open(period), problem.open_today
    others = np.flatnonzero((problem.capacity[period] > 0) & ~must)
    others = others[np.argsort(-value[others], kind="stable")]
    surplus = np.cumsum(~today[others]) > free_new_sites(problem, period)
    others = others[today[others] | ~surplus]
    return np.r_[np.flatnonzero(must), others[: max(problem.districts(period) - int(must.sum()), 0)]]


def assigned_people(problem: Problem, period: int) -> Floats:
    """By site, the people who are assigned to it by hand."""
    units = problem.assigned_units(period)
    return np.bincount(problem.assigned[units], problem.people[period, units], problem.size).astype(float)


def room_at_sites(problem: Problem, period: int) -> Floats:
    """The most of the region's people that each site's GPs can take."""
    capacity, longest = problem.capacity[period], problem.list_band(period)[1]
    room = capacity * np.where(capacity > 0, longest, 0) - problem.system.outside
    return np.clip(room, 0, problem.people[period].sum())
