"""Layers that shade each unit by a number: patients per GP, the journey, or an indicator."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dashboard.charts.colours import SHADE_FILLS
from dashboard.language import number, tr
from dashboard.statistics.period_view import PeriodView, period_views
from dashboard.statistics.wording import distance_text
from solver.analysis.access import weighted_per_gp
from solver.analysis.snapshot import Snapshot
from solver.arrays import Floats
from solver.diagnosis.names import shown_name
from solver.region.elsewhere import REGISTERED_ELSEWHERE
from solver.region.region import Region

PROVISION, JOURNEY = "provision", "journey"
UNKNOWN = -1


def shaded_layers(region: Region) -> dict[str, str]:
    """Each by its name in a link, with its label."""
    indicators = {
        layer: tr("Registered elsewhere") if name == REGISTERED_ELSEWHERE else shown_name(name)
        for layer, name in _indicators(region).items()
    }
    provision = tr("Patients per GP") if region.need is None else tr("Weighted patients per GP")
    return {PROVISION: provision, JOURNEY: tr("Journey"), **indicators}


def shading(view: PeriodView, layer: str) -> dict[str, Any]:
    """The classes are fifths of the people in the earliest period, so a colour means the same in each."""
    region = view.problem.region
    earliest = next(iter(period_views(view.problem, view.plan).values())).state
    values, written = _values(view.state, layer), _writer(view, layer)
    edges = _edges(_values(earliest, layer), earliest.people)
    edges = edges if len(edges) else _edges(values, view.state.people)
    known = np.isfinite(values)
    fills = [SHADE_FILLS[k] for k in np.linspace(0, len(SHADE_FILLS) - 1, len(edges) + 1).round().astype(int)]
    labels = [*(f"≤ {written(edge)}" for edge in edges), *(f"> {written(edge)}" for edge in edges[-1:])]
    name = shaded_layers(region)[layer]
    if layer == PROVISION and view.problem.has_uneven_income:
        name = tr("Weighted patients per GP")
    return {
        "shade": np.where(known, np.searchsorted(edges, values), UNKNOWN).tolist(),
        "shadeFills": fills,
        "shading": {
            "name": name,
            "labels": labels or [tr("Not known")],
            "texts": [
                written(value) if is_known else "" for value, is_known in zip(values, known, strict=True)
            ],
        },
    }


def _indicators(region: Region) -> dict[str, str]:
    return {f"indicator-{position}": name for position, name in enumerate(region.indicators, start=1)}


def _values(state: Snapshot, layer: str) -> Floats:
    """NaN where nobody lives, or nothing is known."""
    region = state.problem.region
    if layer == PROVISION:
        values = weighted_per_gp(state).round()
    elif layer == JOURNEY:
        values = np.bincount(state.unit, state.share * state.distance, len(region)).astype(float)
    else:
        values = region.indicators[_indicators(region)[layer]]
    return np.where((state.people > 0) & np.isfinite(values), values, np.nan)


def _edges(values: Floats, people: Floats) -> Floats:
    if not (known := np.isfinite(values)).any():
        return np.zeros(0)
    parts = np.arange(1, len(SHADE_FILLS)) / len(SHADE_FILLS)
    edges = np.quantile(values[known], parts, weights=people[known], method="inverted_cdf")
    return np.unique([float(f"{edge:.2g}") for edge in edges])


def _writer(view: PeriodView, layer: str) -> Callable[[float], str]:
    if layer == JOURNEY:
        return lambda value: distance_text(value, view.measure, trimmed=True)
    if _indicators(view.problem.region).get(layer) == REGISTERED_ELSEWHERE:
        return lambda value: number(value, ".0%")
    return lambda value: number(value) if abs(value) >= 1000 else number(value, ".3g")
