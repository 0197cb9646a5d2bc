"""A plan as data frames, which the workbook, the CSV files and the GIS layers all share.

A column's key is for programs and never changes. `heading` words it for people.
"""

import re
from typing import Any

import numpy as np
import pandas as pd

from dashboard.exports.export_input import ExportInput
from dashboard.language import tr
from dashboard.statistics.catalogue import LONGEST_JOURNEY, MEAN_JOURNEY
from dashboard.statistics.centres import centre_changes, kind_names
from dashboard.statistics.wording import is_time, measure_name
from solver.analysis.frames import assignments_frame, centres_frame, moves_frame, named
from solver.analysis.snapshot import TODAY
from solver.problem import Problem

_OF_A_PERIOD = re.compile(r"(.+)_p(\d+)")
_DECIMALS = {
    **dict.fromkeys(("gps", "gps_before", "income_per_gp"), 1),
    "income_vs_mean_percent": 2,
    **dict.fromkeys(("distance", "mean_distance", "longest_distance"), 3),
    **dict.fromkeys(("share", "moved"), 4),
    **dict.fromkeys(("lon", "lat"), 6),
}


def centres(export: ExportInput) -> pd.DataFrame:
    return centres_frame(export.states)


def assignments(export: ExportInput) -> pd.DataFrame:
    return assignments_frame(export.states)


def movers(export: ExportInput) -> pd.DataFrame:
    return moves_frame(export.region, export.changes)


def todays_centres(export: ExportInput) -> pd.DataFrame:
    """The columns of `centres`, less the period. What is unknown is NaN."""
    today = export.views[TODAY].state
    frame = centres_frame([today]).drop(columns="period")
    if today.modelled_gps.any():
        frame["modelled"] = np.where(today.modelled_gps, tr("Yes"), tr("No"))
    return frame


def branches(export: ExportInput) -> pd.DataFrame:
    """A row for each open branch in each period."""
    region = export.region
    frames = [
        pd.DataFrame(
            {
                "period": state.period + 1,
                **named(region, "branch", state.branches),
                **named(region, "centre", state.system.parent[state.branches]),
                "lon": region.lon[state.branches],
                "lat": region.lat[state.branches],
            }
        )
        for state in export.states
    ]
    return pd.concat(frames, ignore_index=True)


def changed_centres(export: ExportInput) -> pd.DataFrame:
    """A row for each centre that changes in more than its list, on entering each period."""
    region, words = export.region, kind_names()
    rows = [
        (period, region.ids[site], region.names[site], words[kind], *gps, *people)
        for change in export.changes
        for period in [change.after.period + 1]
        for site, kind, gps, people, _ in centre_changes(change)
        if kind != "list"
    ]
    keys = ["into_period", "centre", "centre_name", "change", "gps_before", "gps_after"]
    return pd.DataFrame(rows, columns=[*keys, "people_before", "people_after"])


def units(export: ExportInput) -> pd.DataFrame:
    """A row for each unit, with columns for each period, as a map is best drawn from."""
    region, size = export.region, export.problem.size
    moved = {change.after.period: change.moved_share for change in export.changes}
    frames = [pd.DataFrame({"id": region.ids, "name": region.names, "lon": region.lon, "lat": region.lat})]
    for state in export.states:
        columns = {
            "people": np.bincount(state.unit, state.whole_heads, size).astype(np.int64),
            "centre": np.array([*region.ids, None], dtype=object)[state.main_centre],
            "share": state.matrix.max(axis=1).toarray(),
            "gps": state.by_site(state.gps).astype(state.gps.dtype),
            **({"moved": moved[state.period]} if state.period in moved else {}),
        }
        frames.append(pd.DataFrame(columns).add_suffix(f"_p{state.period + 1}"))
    return pd.concat(frames, axis=1)


def records(frame: pd.DataFrame) -> list[dict[Any, Any]]:
    """In Python's own types, with None for what is missing."""
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def decimals(key: str) -> int:
    parts = _OF_A_PERIOD.fullmatch(key)
    return _DECIMALS.get(parts[1] if parts else key.removesuffix("_after"), 0)


def heading(key: str, problem: Problem) -> str:
    if parts := _OF_A_PERIOD.fullmatch(key):
        words = {
            "people": tr("People"),
            "centre": tr("Main centre"),
            "share": tr("Share at the main centre"),
            "gps": tr("GPs working here"),
            "moved": tr("Share who change centre"),
        }[parts[1]]
        year = problem.period_name(int(parts[2]) - 1)
        return (
            f"{words}, {year}" if year else tr("{heading}, period {period}", heading=words, period=parts[2])
        )
    measure, weighted = measure_name(problem.distances.measure), problem.region.need is not None
    return {
        "period": tr("Period"),
        "into_period": tr("Into period"),
        "year": tr("Year"),
        **dict.fromkeys(("id", "unit"), tr("Unit id")),
        **dict.fromkeys(("name", "unit_name"), tr("Unit name")),
        "centre": tr("Centre id"),
        "centre_name": tr("Centre name"),
        "branch": tr("Branch id"),
        "branch_name": tr("Branch name"),
        "from_centre": tr("Old centre id"),
        "from_centre_name": tr("Old centre name"),
        "to_centre": tr("New centre id"),
        "to_centre_name": tr("New centre name"),
        "lon": tr("Longitude"),
        "lat": tr("Latitude"),
        "gps": tr("GPs"),
        "modelled": tr("GPs are modelled"),
        "people": tr("People"),
        "outside_patients": tr("Patients who live outside the region"),
        "branches": tr("Branches"),
        "units": tr("Units"),
        "pieces": tr("Pieces"),
        "share": tr("Share of the unit"),
        "income_per_gp": tr("Weighted patients per GP") if weighted else tr("Income per GP"),
        "income_vs_mean_percent": tr("Against the mean (%)")
        if weighted
        else tr("Income against the mean (%)"),
        "mean_distance": f"{MEAN_JOURNEY.name(problem)} ({measure})",
        "longest_distance": f"{LONGEST_JOURNEY.name(problem)} ({measure})",
        "distance": tr("Travel time ({measure})", measure=measure)
        if is_time(problem.distances.measure)
        else tr("Distance ({measure})", measure=measure),
        "change": tr("Change"),
        "gps_before": tr("GPs before"),
        "gps_after": tr("GPs after"),
        "people_before": tr("People before"),
        "people_after": tr("People after"),
    }[key]
