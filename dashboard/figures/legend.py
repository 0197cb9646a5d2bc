"""The key to a painting: only the marks that it has."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from dashboard.figures.areas import has_shapes, unit_areas
from dashboard.figures.colours import FILLS, MOVER_FILLS, PALETTE
from dashboard.language import number, tr
from solver.region.region import Region


def legend(painting: dict[str, Any], region: Region, since: str) -> list[dict[str, Any]]:
    """`since` says what the changes are against. An entry's `mark` names a class in assets/map.css."""
    staffed = any(painting["gps"])
    entries = [
        _entry("centre staffed", tr("Centre, with its GPs")) if staffed else _entry("centre", tr("Centre")),
        _layer(painting),
    ]
    bare = set(np.flatnonzero(shapely.is_missing(unit_areas(region))).tolist())
    present = {
        "site": (bare - {*painting["centres"], *painting["closed"]}, tr("A possible site")),
        "kept": (painting["kept"], tr("Kept open")),
        "ruled-out": (set(painting["ruledOut"]) - set(painting["closed"]), tr("Ruled out")),
        "assigned": (painting["assigned"], tr("Sent to a chosen centre")),
        "growing": (painting["growing"] or painting["housing"], tr("People added")),
    }
    entries += [_entry(mark, text) for mark, (has, text) in present.items() if has]
    opened, closed = len(painting["opened"]), len(painting["closed"])
    if since and (opened or closed or "moved" in painting):
        entries.append(_entry("heading", f"{since}:" if opened or closed or painting["faded"] else since))
    if opened:
        entries.append(_entry("opened", tr("Opens ({count:,})", count=opened)))
    if closed:
        entries.append(_entry("closed", tr("Closes ({count:,})", count=closed)))
    if painting.get("faded"):
        entries.append(_entry("fills faded", tr("Nobody changes centre"), FILLS[:2]))
    if not has_shapes(region):
        entries.append(_entry("note", tr("Areas are drawn around the file's points")))
    return entries


def _layer(painting: dict[str, Any]) -> dict[str, Any]:
    if painting["layer"] == "dots":
        return _entry("dots", tr("1 dot = {count:,} people", count=painting["peoplePerDot"]), PALETTE[:3])
    if painting["layer"] == "districts":
        return _entry("fills", tr("Districts"), FILLS[:4])
    scale = tr("Share who change centre: {least} to {most}", least=number(0, ".0%"), most=number(1, ".0%"))
    return _entry("fills", scale, MOVER_FILLS)


def _entry(mark: str, text: str, colours: Sequence[str] = ()) -> dict[str, Any]:
    return {"mark": mark, "text": text, "colours": colours}
