"""The Pareto front as a Plotly figure.

A marker's `customdata` is its plan's id and weights; without an id, weights to look for a plan at.
"""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from threading import Lock
from typing import Any

import numpy as np
from cachetools import LRUCache, cached

from dashboard.charts.front_axes import Axes
from dashboard.charts.style import ACCENT, GREY, HIGHLIGHT, INK, MUTED, chart_layout, plotly_text
from dashboard.language import current, number, tr
from dashboard.service.planner import FrontView, Point
from dashboard.statistics.measures import outcome_texts, proof_text
from dashboard.statistics.statistic import ABSENT
from solver.analysis.outcomes import Outcomes, criteria_per_outcome
from solver.arrays import Floats
from solver.studies.front.bounds import empty_area
from solver.studies.front.points import highlights, moves_at_most, within_limits
from solver.studies.front.weights import weights_between

Trace = dict[str, Any]
Limits = Sequence[float | None]

# Dark to light without a change that colour-blind readers would miss.
_COLOUR_SCALE = [[0, "#08306b"], [0.35, "#1b7f9e"], [0.7, "#7cc6a4"], [1, "#f2dd63"]]
_OVERLAY_COLOURS = ("#aa4499", "#997700", "#332288")
# Two points nearer than this share of the chart leave no room for a "+" between them.
_ROOM_BETWEEN = 0.14
# As shares of a laptop's chart: where a label may lie from its point, and how far it reaches from its middle.
_LABEL_SHIFTS = [(x, y) for y in (0.14, 0.22, -0.14, 0.32) for x in (0.14, 0, -0.14, 0.22, -0.22)]
_LABEL_REACH = np.array([0.14, 0.075])

# A chart is drawn again for every plan that anybody selects, and these stay the same meanwhile.
_highlights = lru_cache(maxsize=64)(highlights)
_edge = lru_cache(maxsize=64)(empty_area)
_between = lru_cache(maxsize=1024)(weights_between)


def front_chart(
    front: FrontView,
    selected: Point,
    axes: Axes,
    limits: Limits = (None, None, None),
    overlays: Sequence[tuple[str, FrontView]] = (),
    may_solve: bool = True,
    text_size: float = 12,
    suggested: Point | None = None,
    most_moved: float | None = None,
) -> dict[str, Any]:
    """With `most_moved`, it is a close-up of the plans that move at most this share of the people."""
    points = [
        point
        for point in with_selected(front, selected)
        if moves_at_most(point, most_moved) or point.id in (selected.id, suggested and suggested.id)
    ]
    allowed = within_limits([point.outcomes for point in points], limits)
    choices = [p for p, within in zip(points, allowed, strict=True) if within and not p.dominated]
    # Where points overlap, the selected one lies on top, and then those with the better colour.
    choices.sort(key=lambda point: (point.id == selected.id, -point.criteria[axes.colour or 0]))
    others = [[point for point in other.points if not point.dominated] for _, other in overlays]
    ranges = axes.ranges([*points, *(point for other in others for point in other)])
    chosen, steps = {point.id for point in choices}, _steps(choices, axes)
    hovers = _hovers(with_selected(front, selected), axes)
    traces = [
        _empty_area(front, points, axes, ranges),
        *(
            _overlay(label, other, axes, colour)
            for (label, _), other, colour in zip(overlays, others, _OVERLAY_COLOURS, strict=False)
        ),
        _line(steps, axes),
        _gaps(front, steps, axes, ranges) if may_solve else None,
        _greyed([point for point in points if point.id not in chosen], axes, hovers),
        _choices(choices, suggested, axes, hovers, text_size),
        _today(axes, ranges),
        _selection(selected, axes),
    ]
    layout = chart_layout(
        xaxis={
            "title": {"text": axes.title(axes.across), "standoff": 6, "font": {"size": text_size}},
            "range": ranges[axes.across],
        },
        yaxis={
            "title": {"text": axes.title(axes.up), "standoff": 6, "font": {"size": text_size}},
            "range": ranges[axes.up],
        },
        legend={
            "orientation": "h",
            "y": 1,
            "yanchor": "bottom",
            "itemclick": False,
            "itemdoubleclick": False,
        },
        font={"size": text_size},
        meta=selected.id,
        hovermode="closest",
        showlegend=bool(overlays),
        annotations=[
            *_suggestion(suggested if suggested in choices else None, points, axes, ranges),
            *_todays_label(axes, ranges),
        ],
        shapes=_limit_lines(limits, axes),
    )
    for axis in ("xaxis", "yaxis"):
        layout[axis] |= {"exponentformat": "none", "separatethousands": True}
    return {
        "data": [{"showlegend": "name" in trace} | trace for trace in traces if trace and trace["x"]],
        "layout": layout,
    }


def with_selected(front: FrontView, selected: Point) -> list[Point]:
    """A link may name a plan that is no longer on the front: an early one, or an older engine's."""
    if any(point.id == selected.id for point in front.points):
        return list(front.points)
    others = [point for point in front.points if point.criteria != selected.criteria]
    beaten = any(np.all(np.less_equal(point.criteria, selected.criteria)) for point in others)
    return [*others, replace(selected, dominated=beaten)]


def choice(point: Point) -> list[Any]:
    return [point.id, *point.weights.as_tuple()]


def _hovers(points: list[Point], axes: Axes) -> dict[str, str]:
    best = _highlights(tuple(points))[1:]
    return {
        point.id: _hover(point, tuple(winner == position for winner in best), axes)
        for position, point in enumerate(points)
    }


def _hover_key(point: Point, best: tuple[bool, ...], axes: Axes) -> Hashable:
    return (
        point,
        best,
        axes.across,
        axes.up,
        axes.colour,
        axes.normalised,
        axes.measures,
        current(),
    )


@cached(LRUCache(2048), _hover_key, Lock())
def _hover(point: Point, best: tuple[bool, ...], axes: Axes) -> str:
    """`best` says on which criteria it is the best of all."""
    names = axes.measures
    merits = [name.best_name for name, wins in zip(names, best, strict=True) if wins]
    lines = [f"<b>{tr('Best of all: {merits}', merits=', '.join(merits))}</b>"] if merits else []
    lines += [
        *_value_lines(point, axes),
        proof_text(point.gap if point.lower_bound or not point.gap else None),
    ]
    return "<br>".join(lines + [tr("Beaten by another plan")] * point.dominated)


def _value_lines(point: Point, axes: Axes) -> list[str]:
    return _lines(np.array(point.criteria if axes.normalised else point.outcomes), axes)


def _lines(values: Floats, axes: Axes) -> list[str]:
    """`values` are criteria or outcomes, whichever the axes show."""
    measure = axes.problem.distances.measure
    names = [each.paper_name if axes.normalised else each.name for each in axes.measures]
    if axes.normalised:
        texts = [ABSENT if np.isnan(value) else number(value, ".4f") for value in values]
    else:
        texts = list(outcome_texts(Outcomes(*values), measure))
    shown = sorted({axes.across, axes.up, axes.colour or 0})
    return [f"{names[criterion]}: <b>{plotly_text(texts[criterion])}</b>" for criterion in shown]


def _clickable(points: Sequence[Point], axes: Axes, hovers: dict[str, str]) -> Trace:
    return axes.place(points) | {
        "mode": "markers",
        "customdata": [choice(point) for point in points],
        "hovertext": [hovers[point.id] for point in points],
        "hoverinfo": "text",
        "cliponaxis": False,
    }


def _choices(
    points: list[Point], elbow: Point | None, axes: Axes, hovers: dict[str, str], text_size: float
) -> Trace:
    marker: dict[str, Any] = {
        "size": [18 if point == elbow else 12 for point in points],
        "symbol": ["star" if point == elbow else "circle" for point in points],
        "color": ACCENT,
        "opacity": 1,
        "line": {"color": INK, "width": 1},
    }
    if axes.colour is not None and len(points) > 1:
        bar = {
            "title": {"text": axes.title(axes.colour), "side": "right", "font": {"size": text_size}},
            "thickness": 10,
            "outlinewidth": 0,
        }
        marker |= {
            "color": axes.values(points)[:, axes.colour].round(6).tolist(),
            "colorscale": _COLOUR_SCALE,
            "colorbar": bar
            | {"nticks": 5, "xpad": 2, "ypad": 0, "exponentformat": "none", "separatethousands": True},
        }
    return _clickable(points, axes, hovers) | {"marker": marker, "meta": "plans"}


def _greyed(points: list[Point], axes: Axes, hovers: dict[str, str]) -> Trace:
    return _clickable(points, axes, hovers) | {"marker": {"size": 9, "color": GREY}, "meta": "greyed"}


def _selection(point: Point, axes: Axes) -> Trace:
    marker = {"size": 25, "symbol": "circle-open", "color": HIGHLIGHT, "line": {"width": 3}}
    return axes.place([point]) | {
        "mode": "markers",
        "marker": marker,
        "hoverinfo": "skip",
        "cliponaxis": False,
    }


def _suggestion(
    elbow: Point | None, points: list[Point], axes: Axes, ranges: list[list[float]]
) -> list[dict[str, Any]]:
    """Its label takes the first place on the chart where it hides no point, or else the clearest."""
    if elbow is None:
        return []
    shown = [axes.across, axes.up]
    low, span = np.array(ranges)[shown, 0], np.ptp(ranges, axis=1)[shown]
    marks = axes.values([elbow, *points])
    marks = (marks if axes.today is None else np.vstack([marks, axes.today]))[:, shown]
    places = np.clip((marks[0] - low) / span + _LABEL_SHIFTS, _LABEL_REACH / 1.2, 1 - _LABEL_REACH / 1.2)
    apart = np.nan_to_num(abs(places[:, None] - (marks - low) / span) / _LABEL_REACH)
    clearance = np.minimum(apart.max(axis=2).min(axis=1), 1)
    (x, y), (ax, ay) = marks[0].tolist(), (low + span * places[clearance.argmax()]).tolist()
    arrow = {"arrowhead": 0, "arrowwidth": 1, "arrowcolor": MUTED, "standoff": 12}
    label = {"ax": ax, "ay": ay, "axref": "x", "ayref": "y", "text": tr("Suggested")}
    return [{"x": x, "y": y, "bgcolor": "rgba(255,255,255,.8)", **label, **arrow}]


def _todays_place(axes: Axes, ranges: list[list[float]]) -> tuple[list[float], list[float]]:
    """A point; or, where today's incomes are an axis but unknown, the two ends of a line along it."""
    if axes.today is None:
        return [], []
    ends = [
        ranges[axis] if np.isnan(axes.today[axis]) else [axes.today[axis]] for axis in (axes.across, axes.up)
    ]
    x, y = np.broadcast_arrays(*ends)
    return x.tolist(), y.tolist()


def _today(axes: Axes, ranges: list[list[float]]) -> Trace | None:
    if axes.today is None:
        return None
    x, y = _todays_place(axes, ranges)
    lines = _lines(axes.today if axes.normalised else axes.today / axes.scales, axes)
    return {
        "type": "scatter",
        "x": x,
        "y": y,
        "mode": "markers" if len(x) == 1 else "lines",
        "marker": {"symbol": "diamond", "size": 14, "color": INK, "line": {"color": "white", "width": 1}},
        "line": {"color": INK, "width": 1.5, "dash": "dot"},
        "hovertext": "<br>".join([f"<b>{tr('Today')}</b>", *lines]),
        "hoverinfo": "text" if len(x) == 1 else "skip",
        "customdata": ["today"] * len(x),
        "meta": "today",
    }


def _todays_label(axes: Axes, ranges: list[list[float]]) -> list[dict[str, Any]]:
    """It takes clicks too, since a plan that changes little lies on top of today's mark."""
    x, y = _todays_place(axes, ranges)
    place = {"yanchor": "bottom", "yshift": 7} if len(x) == 1 else {"yanchor": "top", "xanchor": "right"}
    return (
        [
            {
                "x": x[-1],
                "y": y[-1],
                "text": f"<b>{tr('Today')}</b>",
                "showarrow": False,
                "captureevents": True,
                **place,
            }
        ]
        if x
        else []
    )


def _steps(points: list[Point], axes: Axes) -> list[Point]:
    """From left to right, the points that no other beats on the two axes."""
    steps: list[Point] = []
    for point in sorted(points, key=lambda point: (point.criteria[axes.across], point.criteria[axes.up])):
        if not steps or point.criteria[axes.up] < steps[-1].criteria[axes.up]:
            steps.append(point)
    return steps


def _line(steps: list[Point], axes: Axes) -> Trace:
    line = {"color": GREY, "width": 1.5}
    return axes.place(steps) | {"mode": "lines", "line": line, "hoverinfo": "skip"}


def _gaps(front: FrontView, steps: list[Point], axes: Axes, ranges: list[list[float]]) -> Trace:
    """A "+" between neighbours, unless those weights have been tried."""
    tried = {weights for weights, _ in front.bounds}
    shown, middles, weights = [axes.across, axes.up], [], []
    places = axes.values(steps)[:, shown]
    apart = np.linalg.norm(np.diff(places, axis=0) / np.ptp(ranges, axis=1)[shown], axis=1)
    for left, pair in enumerate(pairwise(steps)):
        if apart[left] > _ROOM_BETWEEN and (between := _between(*pair)) not in tried:
            middles.append(places[left : left + 2].mean(axis=0).tolist())
            weights.append([None, *between.as_tuple()])
    return {
        "type": "scatter",
        "x": [x for x, _ in middles],
        "y": [y for _, y in middles],
        "mode": "markers",
        "marker": {"symbol": "cross-thin", "size": 9, "line": {"color": MUTED, "width": 2}},
        "customdata": weights,
        "hovertext": tr("Click to look for a plan here"),
        "hoverinfo": "text",
        "meta": "gaps",
    }


def _overlay(label: str, points: list[Point], axes: Axes, colour: str) -> Trace:
    return axes.place(points) | {
        "mode": "markers",
        "marker": {"symbol": "diamond-open", "size": 9, "color": colour, "line": {"width": 2}},
        "name": plotly_text(label),
        "hovertext": ["<br>".join([plotly_text(label), *_value_lines(p, axes)]) for p in points],
        "hoverinfo": "text",
    }


def _empty_area(front: FrontView, points: list[Point], axes: Axes, ranges: list[list[float]]) -> Trace | None:
    """With three criteria it speaks of plans no worse on the third than the worst on the chart."""
    if not front.solves:
        return None
    per_unit = np.ones(3) if axes.normalised else np.array(criteria_per_outcome(axes.problem)) / axes.scales
    third = 3 - axes.across - axes.up
    worst = axes.values(points)[:, third].max()
    edge = np.array(_edge(front.solves, axes.across, axes.up, worst * per_unit[third]))
    x, y = (edge / per_unit[[axes.across, axes.up]]).T.tolist()
    (left, right), (bottom, top) = ranges[axes.across], ranges[axes.up]
    if np.interp(left, x, y, left=np.inf) <= bottom:
        return None
    right, top = max(right, *x), max(top, *y)
    return {
        "type": "scatter",
        "x": [min(left, 0), min(left, 0), x[0], *x, right, right],
        "y": [min(bottom, 0), top, top, *y, y[-1], min(bottom, 0)],
        "mode": "none",
        "fill": "toself",
        "fillcolor": "rgba(86,101,115,.07)",
        "fillpattern": {"shape": "/", "size": 7, "solidity": 0.12, "fgcolor": GREY, "bgcolor": "#f3f4f5"},
        "hoverinfo": "skip",
        "meta": "empty",
    }


def _limit_lines(limits: Limits, axes: Axes) -> list[dict[str, Any]]:
    lines = []
    for axis, other, criterion in (("x", "y", axes.across), ("y", "x", axes.up)):
        if (limit := limits[criterion]) is not None and not axes.normalised:
            at = limit * axes.scales[criterion]
            ends = {f"{axis}0": at, f"{axis}1": at, f"{other}0": 0, f"{other}1": 1, f"{other}ref": "paper"}
            lines.append({"type": "line", "line": {"color": HIGHLIGHT, "width": 1.5, "dash": "dash"}, **ends})
    return lines
