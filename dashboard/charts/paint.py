"""One period of a plan, as assets/map.js paints it. It depends only on its arguments and the language."""

from typing import Any

import numpy as np

from dashboard.charts import colours
from dashboard.charts.legend import FADED_UNDER, legend
from dashboard.language import tr
from dashboard.statistics.growth import added_people, growing_units, housing
from dashboard.statistics.period_view import PeriodView, sides
from dashboard.statistics.wording import period_name, site_name
from solver.analysis.similarity import Change, change_between
from solver.analysis.snapshot import TODAY, Snapshot
from solver.arrays import Flags
from solver.plan import Plan
from solver.problem import Problem

# Registrations give a unit dozens of centres with a patient or two, which only the dots need.
LEAST_SHARE_SHOWN = 0.01
_ABOUT_DOTS = 12_000


def paint(
    region_key: str,
    problem: Problem,
    plan: Plan,
    period: int,
    layer: str = "districts",
    change: Change | None = None,
    without: PeriodView | None = None,
) -> dict[str, Any]:
    """Centres open and close against the period's yardstick, and people move from the period before.

    A `change` between two plans replaces both. So does `without`, the plan without a what-if, which
    also fades the ground that stays much as it is.
    """
    side = sides(problem, plan)[period]
    region, state = problem.region, side.state
    held_against = None if change else without or side.yardstick
    if without:
        change = change_between(without.state, state)
    moves = (change or _nearest_change(side)) if layer == "movers" or without else None
    if layer == "movers" and not moves:
        layer = "districts"
    painting = {
        "region": region_key,
        "layer": layer,
        "palette": colours.PALETTE,
        "fills": colours.FILLS,
        "catchment": {"fills": colours.CATCHMENT_FILLS, "edges": colours.CATCHMENT_EDGES},
        "centres": state.centres.tolist(),
        "centreNames": [site_name(region, centre) for centre in state.centres],
        "gps": _gps(state),
        "colours": _colours(side),
        "people": np.bincount(state.unit, side.heads, problem.size).astype(int).tolist(),
        "peoplePerDot": _people_per_dot(state),
        "lists": _lists(side, held_against, is_what_if=without is not None),
        "words": _words(),
        **_assignments(side, 0.0 if layer == "dots" else LEAST_SHARE_SHOWN),
        **_wishes(side),
        **_growth(side),
    }
    if moves:
        painting |= _movers(moves)
    if moves and layer != "movers":
        painting["faded"] = np.flatnonzero(moves.moved_share < FADED_UNDER).tolist()
    if moves and layer == "movers":
        before, after = moves.before, moves.after
    else:
        before, after = change.before if change else (held_against or side).state, state
    painting |= _openings(before, after, state)
    since = tr("With the what-if") if without else "" if change else _since(before, after)
    return painting | {"legend": legend(painting, region, since)}


def _nearest_change(side: PeriodView) -> Change | None:
    """Into this period, or out of the first."""
    following = sides(side.problem, side.plan).get(side.period + 1)
    return side.change or (following.change if following else None)


def _colours(side: PeriodView) -> list[int]:
    if side.period == TODAY:
        return list(colours.own_colours(side.state).tolist())
    return list(colours.centre_colours(side.problem, side.plan)[side.period].tolist())


def _gps(state: Snapshot) -> list[float | None]:
    return [round(gps, 1) if gps > 0 else None for gps in state.gps.tolist()]


def _assignments(side: PeriodView, least: float) -> dict[str, Any]:
    state = side.state
    shown = (side.heads > 0) & (state.share >= least) | (state.main_centre[state.unit] == state.centre)
    # Largest first, so that the browser finds the main centre even where shares round alike.
    order = np.lexsort((-state.share, state.unit))
    shown = order[shown[order]]
    position = np.zeros(len(state.people), dtype=np.int64)
    position[state.centres] = np.arange(len(state.centres))
    return {
        "unit": state.unit[shown].tolist(),
        "district": position[state.centre[shown]].tolist(),
        "share": state.share[shown].round(3 if least else 4).tolist(),
    }


def _lists(side: PeriodView, before: PeriodView | None, is_what_if: bool) -> list[dict[str, Any]]:
    """The rows of a centre's tooltip: today or the plan held against, then the planned period."""
    shown = [before, side] if before else [side]
    if side.period == TODAY:
        shown.append(sides(side.problem, side.plan)[0])
    names = (
        [tr("Without"), tr("With the what-if")] if is_what_if else [period_name(own.period) for own in shown]
    )
    return [
        {
            "name": name,
            "centres": own.state.centres.tolist(),
            "patients": own.lists.tolist(),
            "gps": _gps(own.state),
        }
        for name, own in zip(names, shown, strict=True)
    ]


def _wishes(side: PeriodView) -> dict[str, Any]:
    problem = side.problem
    if side.period == TODAY:
        return {"kept": [], "ruledOut": [], "assigned": []}
    sent = np.flatnonzero(problem.assigned >= 0)
    return {
        "kept": np.flatnonzero(problem.keep_open).tolist(),
        "ruledOut": [problem.region.index[site] for site in problem.scenario.never_open],
        "assigned": np.column_stack([sent, problem.assigned[sent]]).tolist(),
    }


def _growth(side: PeriodView) -> dict[str, Any]:
    growing = growing_units(side.problem, side.period)
    return {
        "growing": growing.tolist(),
        "added": added_people(side.problem, side.period)[growing].round().astype(int).tolist(),
        "housing": housing(side.problem, side.period),
    }


def _movers(change: Change) -> dict[str, Any]:
    return {
        "moved": change.moved_share.round(3).tolist(),
        "moverClass": colours.mover_classes(change.moved_share).tolist(),
        "moverFills": colours.MOVER_FILLS,
    }


def _openings(before: Snapshot, after: Snapshot, state: Snapshot) -> dict[str, Any]:
    """`former` is the catchment that each centre leaves behind: rows of site, unit and share."""
    left: Flags = ~np.isin(before.centre, state.centres) & (before.share >= LEAST_SHARE_SHOWN)
    former = before.centre[left].tolist(), before.unit[left].tolist(), before.share[left].round(3).tolist()
    return {
        "opened": np.setdiff1d(after.centres, before.centres).tolist(),
        "closed": np.setdiff1d(before.centres, after.centres).tolist(),
        "former": list(zip(*former, strict=True)),
    }


def _since(before: Snapshot, after: Snapshot) -> str:
    return f"{period_name(before.period)} → {period_name(after.period)}"


def _people_per_dot(state: Snapshot) -> int:
    round_numbers = np.outer(10 ** np.arange(7), [1, 2, 5]).ravel()
    dots = max(_ABOUT_DOTS, 4 * len(state.people))
    return int(round_numbers[abs(np.log(round_numbers * dots / state.people.sum())).argmin()])


def _words() -> dict[str, str]:
    return {
        "people": tr("People"),
        "patients": tr("Patients"),
        "gps": tr("GPs"),
        "moved": tr("Change centre"),
        "added": tr("People added"),
        "others": tr("other centres"),
        "shut": tr("Not open"),
        "site": tr("A possible site"),
        "nobody": tr("Nobody lives here."),
        "kept": tr("Kept open"),
    }
