"""One period of a plan, as assets/map.js paints it."""

from typing import Any

import numpy as np

from dashboard.figures.areas import has_shapes
from dashboard.figures.colours import FILLS, PALETTE, centre_colours, own_colours
from dashboard.figures.wording import site_name
from dashboard.language import number, tr
from solver.analysis.similarity import Change, change_between
from solver.analysis.snapshot import TODAY, Snapshot, all_periods, snapshot
from solver.plan import Plan
from solver.problem import Problem

# Light to dark in one hue, so that it reads in greyscale too.
MOVER_FILLS = ("#f4f4f1", "#fbd9bd", "#f4a56f", "#d9692f", "#93380f")
_MOVER_EDGES = (0.005, 0.25, 0.5, 0.75)
_ABOUT_DOTS = 12_000


def paint(
    region_key: str,
    problem: Problem,
    plan: Plan,
    period: int,
    layer: str = "districts",
    change: Change | None = None,
) -> dict[str, Any]:
    """The layer of movers shows `change`, or else the change into this period (out of the first)."""
    region, state = problem.region, snapshot(problem, plan, period)
    is_today = period == TODAY
    position = np.zeros(problem.size, dtype=np.int64)
    position[state.centres] = np.arange(len(state.centres))
    painting = {
        "region": region_key,
        "layer": layer,
        "palette": PALETTE,
        "fills": FILLS,
        "centres": state.centres.tolist(),
        "centreNames": [site_name(region, centre) for centre in state.centres],
        "gps": None if is_today else plan.periods[period].gps.tolist(),
        "colours": (own_colours(state) if is_today else centre_colours(problem, plan)[period]).tolist(),
        "people": state.people.round(1).tolist(),
        "unit": state.unit.tolist(),
        "district": position[state.centre].tolist(),
        "share": state.share.round(3).tolist(),
        "kept": np.flatnonzero(problem.keep_open).tolist(),
        "ruledOut": [region.index[site] for site in problem.scenario.never_open],
        "peoplePerDot": _people_per_dot(state),
        "words": {"people": tr("People"), "gps": tr("GPs"), "moved": tr("Change centre")},
    }
    change = (change or _nearest_change(plan, state)) if layer == "movers" else None
    if change:
        painting |= _movers(change)
    elif layer == "movers":
        painting["layer"] = "districts"
    return painting | {"legend": _legend(painting, state)}


def _nearest_change(plan: Plan, state: Snapshot) -> Change | None:
    periods = all_periods(state.problem)
    if state.period - 1 in periods:
        return change_between(snapshot(state.problem, plan, state.period - 1), state)
    if state.period + 1 in periods:
        return change_between(state, snapshot(state.problem, plan, state.period + 1))
    return None


def _movers(change: Change) -> dict[str, Any]:
    return {
        "moved": change.moved_share.round(3).tolist(),
        "moverClass": np.digitize(change.moved_share, _MOVER_EDGES).tolist(),
        "moverFills": MOVER_FILLS,
        "opened": change.opened.tolist(),
        "closed": change.closed.tolist(),
    }


def _people_per_dot(state: Snapshot) -> int:
    round_numbers = np.outer(10 ** np.arange(7), [1, 2, 5]).ravel()
    dots = max(_ABOUT_DOTS, 4 * len(state.people))
    return int(round_numbers[abs(np.log(round_numbers * dots / state.people.sum())).argmin()])


def _legend(painting: dict[str, Any], state: Snapshot) -> list[dict[str, Any]]:
    """`mark` names a class in assets/map.css."""
    entries = [
        _entry("centre staffed", tr("Centre, with its GPs"))
        if painting["gps"]
        else _entry("centre", tr("Centre"))
    ]
    if painting["layer"] == "dots":
        entries.append(
            _entry("dots", tr("1 dot = {count:,} people", count=painting["peoplePerDot"]), PALETTE[:3])
        )
    elif painting["layer"] == "districts":
        entries.append(_entry("fills", tr("Districts"), FILLS[:4]))
    else:
        scale = tr(
            "Share who change centre: {least} to {most}", least=number(0, ".0%"), most=number(1, ".0%")
        )
        entries.append(_entry("fills", scale, MOVER_FILLS))
        events = {"opened": tr("Opens"), "closed": tr("Closes")}
        entries += [_entry(mark, text) for mark, text in events.items() if painting[mark]]
    if painting["kept"]:
        entries.append(_entry("kept", tr("Kept open")))
    if painting["ruledOut"]:
        entries.append(_entry("ruled-out", tr("Ruled out")))
    if not has_shapes(state.problem.region):
        entries.append(_entry("note", tr("Areas are drawn around the file's points")))
    return entries


def _entry(mark: str, text: str, colours: Any = ()) -> dict[str, Any]:
    return {"mark": mark, "text": text, "colours": colours}
