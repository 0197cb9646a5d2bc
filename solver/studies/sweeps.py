"""One setting stepped through a range, with all else kept."""

from typing import Any, NamedTuple

import numpy as np

from solver.errors import InputError
from solver.messages import say
from solver.problem import Problem
from solver.round_numbers import round_number
from solver.scenario import BY_PERIOD, OVERALL, Scenario
from solver.setting import Declared

GROWTH = "growth"
# The population is swept as growth, and the weights are the front's own business.
_NUMBERS = {
    declared.name: declared
    for declared in (*BY_PERIOD, *OVERALL)
    if declared.shape == "number" and declared.setting.control and declared.name != "population"
}
SETTINGS = tuple(dict.fromkeys(("gps", "districts", "distance_limit", GROWTH, *_NUMBERS)))
MOST_STEPS = 15


class Sweep(NamedTuple):
    """`period` is the one whose setting changes; some settings hold in all.

    Shares are in %, and growth in % of that period's people. With `staffed`, its GPs grow in step,
    and its centres too unless it starts from today.
    """

    setting: str
    period: int
    first: float
    last: float
    steps: float
    staffed: bool = False


def declaration(problem: Problem, setting: str) -> Declared:
    """Of any setting but growth."""
    return _NUMBERS[setting].under(problem.scenario.part_time)


def is_by_period(setting: str) -> bool:
    return setting == GROWTH or _NUMBERS[setting].setting.place == "period"


def current_value(problem: Problem, setting: str, period: int) -> float | None:
    if setting == GROWTH:
        return 0
    value = getattr(problem.scenario.periods[period] if is_by_period(setting) else problem.scenario, setting)
    return None if value is None else round(value * _NUMBERS[setting].scale, 9)


def suggested_sweep(problem: Problem, setting: str, period: int) -> Sweep:
    """Up to seven even steps through or from the present value, short of what plainly cannot be staffed."""
    now = current_value(problem, setting, period) or round_number(problem.distances.mean / 3 or 1)
    if setting == GROWTH:
        return Sweep(setting, period, -10, 50, 7, staffed=True)
    if setting == "distance_limit":
        return Sweep(setting, period, round(0.4 * now, 6), round(1.6 * now, 6), 7)
    if setting not in ("gps", "districts"):
        return _over_its_span(problem, setting, period)
    room = np.sort(problem.capacity[period])[::-1].cumsum()
    centres, gps = problem.districts(period), problem.gps(period)
    if setting == "gps":
        least, most = min(centres, now), room[min(centres, problem.size) - 1]
    else:
        least = max(int(np.searchsorted(room, gps)) + 1, int(problem.keep_open.sum()))
        most = min(gps, np.count_nonzero(problem.capacity[period]))
    # A system as it stands changes by a few posts or practices at a time, and the question is what more buy.
    parts, offsets = (100, range(7)) if problem.scenario.from_today else (12, range(-3, 4))
    step = max(int(round_number(now / parts)), 1)
    values = [value for k in offsets if least <= (value := now + k * step) <= most]
    if len(values) < 2:
        values = [now, now + step]
    return Sweep(setting, period, round(values[0], 1), round(values[-1], 1), len(values))


def _over_its_span(problem: Problem, setting: str, period: int) -> Sweep:
    declared, now = _NUMBERS[setting], current_value(problem, setting, period) or 0
    least = max(declared.allowed[0], now - 2)
    first, last = declared.setting.span or (least, min(least + 5, declared.allowed[1]))
    return Sweep(setting, period, first * declared.scale, last * declared.scale, 6)


def sweep_values(problem: Problem, sweep: Sweep) -> list[float]:
    """Raises InputError where the range cannot be used. A step that rounds like the present value is that."""
    declared = None if sweep.setting == GROWTH else declaration(problem, sweep.setting)
    least, most = (end * declared.scale for end in declared.allowed) if declared else (-99, 10**6)
    if not all(least <= end <= most for end in (sweep.first, sweep.last)):
        raise InputError(
            say("From and To must be numbers between {least:g} and {most:,}.", least=least, most=round(most))
        )
    if sweep.steps not in range(2, MOST_STEPS + 1):
        raise InputError(say("Steps must be a whole number from 2 to {most}.", most=MOST_STEPS))
    decimals = _decimals(declared)
    values = np.unique(np.linspace(sweep.first, sweep.last, int(sweep.steps)).round(decimals)).tolist()
    now = current_value(problem, sweep.setting, sweep.period)
    return [now if now is not None and value == round(now, decimals) else value for value in values]


def _decimals(declared: Declared | None) -> int:
    return 3 if declared is None else 0 if declared.whole else 1 if declared.setting.fractional else 3


def swept_scenario(problem: Problem, sweep: Sweep, value: float) -> Scenario:
    """The present value gives the very same scenario, so its stored plan is used."""
    scenario, period = problem.scenario, sweep.period
    if value == current_value(problem, sweep.setting, period):
        return scenario
    changes: dict[str, Any]
    if sweep.setting == GROWTH:
        factor, people = 1 + value / 100, float(problem.people[period].sum())
        # New housing comes on top of a period's total.
        housed = sum(homes.people for homes in scenario.developments if homes.period <= period + 1)
        changes = {"population": max(round(people * factor - housed), 1)}
        if sweep.staffed:
            changes["gps"] = max(
                round(problem.gps(period) * factor, _decimals(declaration(problem, "gps"))), 1
            )
            if not scenario.from_today:
                changes["districts"] = max(round(problem.districts(period) * factor), 1)
    else:
        changes = {sweep.setting: round(value / _NUMBERS[sweep.setting].scale, 9)}
    if not is_by_period(sweep.setting):
        return scenario.changed(**changes)
    periods = scenario.to_dict()["periods"]
    periods[period] |= changes
    return scenario.changed(periods=periods)
