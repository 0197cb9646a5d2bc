"""One setting stepped through a range, with all else kept."""

from typing import Any, NamedTuple

import numpy as np

from dashboard.controls import round_number
from dashboard.figures.wording import distance_text, measure_name
from dashboard.language import number, tr
from solver.errors import InputError
from solver.messages import say
from solver.problem import Problem
from solver.scenario import Scenario

SETTINGS = ("gps", "districts", "distance_limit", "growth")
MOST_STEPS = 15


class Sweep(NamedTuple):
    """`period` is the one whose setting changes; the distance limit holds in all.

    Growth is in % of that period's people. With `staffed`, its GPs and centres grow in step.
    """

    setting: str
    period: int
    first: float
    last: float
    steps: float
    staffed: bool = False


def setting_label(setting: str, measure: str) -> str:
    labels = {
        "gps": tr("GPs"),
        "districts": tr("Centres"),
        "distance_limit": tr("Distance limit ({measure})", measure=measure_name(measure)),
        "growth": tr("Population growth (%)"),
    }
    return labels[setting]


def value_text(setting: str, value: float, measure: str) -> str:
    if setting == "distance_limit":
        return distance_text(value, measure)
    return (
        number(value / 100, "+.0%" if value == round(value) else "+.1%")
        if setting == "growth"
        else number(value)
    )


def current_value(problem: Problem, setting: str, period: int) -> float | None:
    values = {
        "gps": problem.gps(period),
        "districts": problem.districts(period),
        "distance_limit": problem.scenario.distance_limit,
        "growth": 0,
    }
    return values[setting]


def suggested_sweep(problem: Problem, setting: str, period: int) -> Sweep:
    """Up to seven even steps through the present value, short of what plainly cannot be staffed."""
    now = current_value(problem, setting, period) or round_number(problem.distances.mean / 3 or 1)
    if setting == "growth":
        return Sweep(setting, period, -10, 50, 7, staffed=True)
    if setting == "distance_limit":
        return Sweep(setting, period, round(0.4 * now, 6), round(1.6 * now, 6), 7)
    room = np.sort(problem.capacity[period])[::-1].cumsum()
    centres, gps = problem.districts(period), problem.gps(period)
    if setting == "gps":
        least, most = centres, room[min(centres, problem.size) - 1]
    else:
        least = max(int(np.searchsorted(room, gps)) + 1, int(problem.keep_open.sum()))
        most = min(gps, np.count_nonzero(problem.capacity[period]))
    step = max(int(round_number(now / 12)), 1)
    values = [value for k in range(-3, 4) if least <= (value := now + k * step) <= most]
    if len(values) < 2:
        values = [now, now + step]
    return Sweep(setting, period, values[0], values[-1], len(values))


def sweep_values(sweep: Sweep) -> list[float]:
    """Raises InputError where the range cannot be used."""
    least = {"gps": 1, "districts": 1, "distance_limit": 0.001, "growth": -99}[sweep.setting]
    if not all(least <= end <= 10**6 for end in (sweep.first, sweep.last)):
        raise InputError(
            say("From and To must be numbers between {least:g} and {most:,}.", least=least, most=10**6)
        )
    if sweep.steps not in range(2, MOST_STEPS + 1):
        raise InputError(say("Steps must be a whole number from 2 to {most}.", most=MOST_STEPS))
    decimals = 0 if sweep.setting in ("gps", "districts") else 3
    return np.unique(np.linspace(sweep.first, sweep.last, int(sweep.steps)).round(decimals)).tolist()


def swept_scenario(problem: Problem, sweep: Sweep, value: float) -> Scenario:
    """The present value gives the very same scenario, so its stored plan is used."""
    scenario, period = problem.scenario, sweep.period
    if value == current_value(problem, sweep.setting, period):
        return scenario
    if sweep.setting == "distance_limit":
        return scenario.changed(distance_limit=value)
    changes: dict[str, Any] = {sweep.setting: int(value)}
    if sweep.setting == "growth":
        factor = 1 + value / 100
        changes = {"population": max(round(problem.people[period].sum() * factor), 1)}
        if sweep.staffed:
            changes["gps"] = max(round(problem.gps(period) * factor), 1)
            changes["districts"] = max(round(problem.districts(period) * factor), 1)
    periods = scenario.to_dict()["periods"]
    periods[period] |= changes
    return scenario.changed(periods=periods)
