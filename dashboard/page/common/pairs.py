"""What a link says is being compared: `PLAN.1~PLAN.2`, with periods from 1 and today as 0."""

import re
from typing import NamedTuple

from dashboard.service.planner import KeptPlan
from dashboard.statistics.period_view import PeriodView, period_views
from dashboard.statistics.wording import period_name
from solver.analysis.snapshot import all_periods

_PAIR = re.compile(r"([\w-]+)\.(\d)~([\w-]+)\.(\d)", re.ASCII)


class Pick(NamedTuple):
    plan_id: str
    period: int


def write_pair(first: Pick, second: Pick) -> str:
    return "~".join(f"{pick.plan_id}.{pick.period + 1}" for pick in (first, second))


def read_pair(text: str | None) -> tuple[Pick, Pick] | None:
    parts = _PAIR.fullmatch(text or "")
    return parts and (Pick(parts[1], int(parts[2]) - 1), Pick(parts[3], int(parts[4]) - 1))


def likely_pair(main: KeptPlan, period: int, others: list[str], pinned: set[str]) -> tuple[Pick, Pick]:
    """The plan on the map against the latest other pin, else its own other period, else any other plan."""
    others = [plan_id for plan_id in others if plan_id != main.id]
    pins, periods = [plan_id for plan_id in others if plan_id in pinned], all_periods(main.problem)
    if not pins and len(periods) > 1:
        later = max(period, periods[1])
        return Pick(main.id, later - 1), Pick(main.id, later)
    return Pick((pins[-1:] or others or [main.id])[0], period), Pick(main.id, period)


def view_of(kept: KeptPlan, period: object) -> PeriodView:
    """The plan in that period, or in its nearest one."""
    periods = all_periods(kept.problem)
    nearest = min(max(period if isinstance(period, int) else 0, periods[0]), periods[-1])
    return period_views(kept.problem, kept.plan)[nearest]


def period_names(kept: KeptPlan) -> dict[int, str]:
    return {period: period_name(period, kept.problem) for period in all_periods(kept.problem)}
