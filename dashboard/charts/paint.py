"""One period of a plan, as assets/map.js paints it. It depends only on its arguments and the language."""

from typing import Any

import numpy as np

from dashboard.charts import colours
from dashboard.charts.legend import FADED_UNDER, legend
from dashboard.charts.shading import shaded_layers, shading
from dashboard.language import tr
from dashboard.statistics.growth import added_people, growing_units, housing
from dashboard.statistics.period_view import PeriodView, period_views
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
    view = period_views(problem, plan)[period]
    region, state = problem.region, view.state
    held_against = None if change else without or view.yardstick
    if without:
        change = change_between(without.state, state)
    moves = (change or _nearest_change(view)) if layer == "movers" or without else None
    is_shaded = layer in shaded_layers(region)
    if not (is_shaded or layer == "dots" or (layer == "movers" and moves)):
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
        "colours": _colours(view),
        "people": np.bincount(state.unit, view.heads, problem.size).astype(int).tolist(),
        "peoplePerDot": _people_per_dot(state),
        "lists": _lists(view, held_against, is_what_if=without is not None),
        "words": _words(),
        **_assignments(view, 0.0 if layer == "dots" else LEAST_SHARE_SHOWN),
        **_set_on_sites(view),
        **_growth(view),
        "branches": _branches(state),
    }
    if moves:
        painting["moved"] = moves.moved_share.round(3).tolist()
    if is_shaded:
        painting |= shading(view, layer)
    elif moves and layer == "movers":
        painting |= {
            "shade": colours.mover_classes(moves.moved_share).tolist(),
            "shadeFills": colours.MOVER_FILLS,
        }
    elif moves and (moves.moved_share >= FADED_UNDER).any():
        painting["faded"] = np.flatnonzero(moves.moved_share < FADED_UNDER).tolist()
    if moves and layer == "movers":
        before, after = moves.before, moves.after
    else:
        before, after = change.before if change else (held_against or view).state, state
    painting |= _openings(before, after, state)
    painting["restaffed"] = _restaffed(without.state, state) if without else []
    since = tr("With the what-if") if without else "" if change else _since(before, after)
    return painting | {"legend": legend(painting, region, since)}


def _nearest_change(view: PeriodView) -> Change | None:
    """Into this period, or out of the first."""
    following = period_views(view.problem, view.plan).get(view.period + 1)
    return view.change or (following.change if following else None)


def _colours(view: PeriodView) -> list[int]:
    if view.period == TODAY:
        return list(colours.own_colours(view.state).tolist())
    return list(colours.centre_colours(view.problem, view.plan)[view.period].tolist())


def _gps(state: Snapshot) -> list[float | None]:
    return [round(gps, 1) if gps > 0 else None for gps in state.gps.tolist()]


def _assignments(view: PeriodView, least: float) -> dict[str, Any]:
    state = view.state
    shown = (view.heads > 0) & (state.share >= least) | (state.main_centre[state.unit] == state.centre)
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


def _lists(view: PeriodView, before: PeriodView | None, is_what_if: bool) -> list[dict[str, Any]]:
    """The rows of a centre's tooltip: today or the plan held against, then the planned period."""
    shown = [before, view] if before else [view]
    if view.period == TODAY:
        shown.append(period_views(view.problem, view.plan)[0])
    names = [tr("Without"), tr("With the what-if")] if is_what_if else [each.name for each in shown]
    return [
        {
            "name": name,
            "centres": each.state.centres.tolist(),
            "patients": each.lists.tolist(),
            "gps": _gps(each.state),
        }
        for name, each in zip(names, shown, strict=True)
    ]


def _set_on_sites(view: PeriodView) -> dict[str, Any]:
    problem = view.problem
    if view.period == TODAY:
        return {"kept": [], "ruledOut": [], "assigned": [], "plots": []}
    sent = np.flatnonzero(problem.assigned >= 0)
    return {
        "kept": np.flatnonzero(problem.keep_open).tolist(),
        "ruledOut": [problem.region.index[site] for site in problem.scenario.never_open],
        "plots": [problem.region.index[site] for site in problem.scenario.candidates],
        "assigned": np.column_stack([sent, problem.assigned[sent]]).tolist(),
    }


def _growth(view: PeriodView) -> dict[str, Any]:
    growing = growing_units(view.problem, view.period)
    return {
        "growing": growing.tolist(),
        "added": added_people(view.problem, view.period)[growing].round().astype(int).tolist(),
        "housing": housing(view.problem, view.period),
    }


def _branches(state: Snapshot) -> list[list[int]]:
    """Rows of an open branch and its practice."""
    return np.column_stack([state.branches, state.system.parent[state.branches]]).tolist()


def _restaffed(before: Snapshot, after: Snapshot) -> list[tuple[int, str]]:
    """The centres that stay open and gain or lose GPs, with the change in words. The largest comes first."""
    step = (after.by_site(after.gps, np.nan) - before.by_site(before.gps, np.nan)).round(1)
    sites = np.flatnonzero(np.nan_to_num(step))
    return [
        (int(site), tr("{change:+.1f} GPs", change=step[site]))
        for site in sites[np.argsort(-abs(step[sites]), kind="stable")]
    ]


def _surgeries(state: Snapshot) -> list[int]:
    """A practice that has merged keeps its surgery, so it has not closed."""
    return [*state.centres.tolist(), *state.branches.tolist()]


def _openings(before: Snapshot, after: Snapshot, state: Snapshot) -> dict[str, Any]:
    """`former` is the catchment that each centre leaves behind: rows of site, unit and share."""
    left: Flags = ~np.isin(before.centre, state.centres) & (before.share >= LEAST_SHARE_SHOWN)
    former = before.centre[left].tolist(), before.unit[left].tolist(), before.share[left].round(3).tolist()
    return {
        "opened": np.setdiff1d(after.centres, before.centres).tolist(),
        "closed": np.setdiff1d(_surgeries(before), _surgeries(after)).tolist(),
        "former": list(zip(*former, strict=True)),
    }


def _since(before: Snapshot, after: Snapshot) -> str:
    return f"{period_name(before.period, before.problem)} → {period_name(after.period, after.problem)}"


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
        "branch": tr("Branch of"),
        "elsewhere": tr("Most residents are registered elsewhere"),
    }
