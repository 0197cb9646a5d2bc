"""The key to a painting: only the marks that it has."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from dashboard.charts.areas import has_shapes, unit_areas
from dashboard.charts.colours import FILLS, MOVER_EDGES, MOVER_FILLS, PALETTE
from dashboard.language import number, tr
from solver.region.elsewhere import mostly_elsewhere
from solver.region.region import Region

# A what-if shifts a few patients almost everywhere, which would leave nothing to stand out.
FADED_UNDER = 0.05


def legend(painting: dict[str, Any], region: Region, since: str) -> list[dict[str, Any]]:
    """`since` says what the changes are against. An entry's `mark` names a class in assets/map.css."""
    staffed = any(painting["gps"])
    entries = [
        _entry("centre staffed", tr("Centre, with its GPs")) if staffed else _entry("centre", tr("Centre")),
        *_layer(painting),
    ]
    bare = set(np.flatnonzero(shapely.is_missing(unit_areas(region))).tolist())
    branches = {site for site, _ in painting["branches"]}
    present = {
        "branch": (branches, tr("Branch")),
        "plot": (set(painting["plots"]) - set(painting["centres"]), tr("Plot")),
        "site": (
            bare - {*painting["centres"], *painting["closed"], *painting["plots"], *branches},
            tr("A possible site"),
        ),
        "elsewhere": (mostly_elsewhere(region).any(), tr("Most residents are registered elsewhere")),
        "kept": (painting["kept"], tr("Kept open")),
        "ruled-out": (set(painting["ruledOut"]) - set(painting["closed"]), tr("Ruled out")),
        "assigned": (painting["assigned"], tr("Sent to a chosen centre")),
        "growing": (painting["growing"] or painting["housing"], tr("People added")),
    }
    entries += [_entry(mark, text) for mark, (has, text) in present.items() if has]
    entries += _headed(since and f"{since}:", _changes(painting))
    if not has_shapes(region):
        entries.append(_entry("note", tr("Areas are drawn around the file's points")))
    return entries


def _layer(painting: dict[str, Any]) -> list[dict[str, Any]]:
    if shading := painting.get("shading"):
        return [
            _entry("scale shades", shading["name"], painting["shadeFills"]) | {"labels": shading["labels"]}
        ]
    if painting["layer"] == "dots":
        return [_entry("dots", tr("1 dot = {count:,} people", count=painting["peoplePerDot"]), PALETTE[:3])]
    return [_entry("fills", tr("Districts"), FILLS[:4])] if painting["layer"] == "districts" else []


def _changes(painting: dict[str, Any]) -> list[dict[str, Any]]:
    entries = []
    if painting["opened"]:
        entries.append(_entry("opened", tr("Opens ({count:,})", count=len(painting["opened"]))))
    if painting["closed"]:
        entries.append(_entry("closed", tr("Closes ({count:,})", count=len(painting["closed"]))))
    if painting.get("faded"):
        entries.append(
            _entry("fills faded", tr("Under {share:.0%} change centre", share=FADED_UNDER), FILLS[:2])
        )
    if painting["layer"] == "movers":
        entries.append(_entry("scale", tr("Change centre"), MOVER_FILLS) | {"labels": mover_labels()})
    return entries


def mover_labels() -> list[str]:
    """For each of MOVER_FILLS."""
    edges = [number(edge, ".0%") for edge in MOVER_EDGES[1:]]
    return [number(0, ".0%"), *(f"≤ {edge}" for edge in edges), f"> {edges[-1]}"]


def _headed(heading: str, entries: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The heading is part of the first entry, so that no line ends with it."""
    return [entry | {"heading": "" if position else heading} for position, entry in enumerate(entries)]


def _entry(mark: str, text: str, colours: Sequence[str] = ()) -> dict[str, Any]:
    return {"mark": mark, "text": text, "colours": colours}
