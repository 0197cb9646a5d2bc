"""A plan as pandas data frames, for analysts and for the exports. Nothing that solves imports this."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from solver.analysis.districts import districts_of, pieces
from solver.analysis.similarity import Change, period_changes
from solver.analysis.snapshot import Snapshot, snapshot
from solver.arrays import Ints
from solver.plan import Plan
from solver.problem import Problem
from solver.region.region import Region


class PlanTables(NamedTuple):
    """The tables of the CSV exports, with the same columns. Periods count from 1."""

    centres: pd.DataFrame
    assignments: pd.DataFrame
    moves: pd.DataFrame


def plan_tables(problem: Problem, plan: Plan) -> PlanTables:
    """A plan's centres, who goes to each, and who moves between them, in whole people."""
    states = [snapshot(problem, plan, period) for period in problem.periods]
    moves = moves_frame(problem.region, period_changes(problem, plan))
    return PlanTables(centres_frame(states), assignments_frame(states), moves)


def centres_frame(states: Iterable[Snapshot]) -> pd.DataFrame:
    """A row for each centre in each period."""
    return pd.concat(map(_centres, states), ignore_index=True)


def assignments_frame(states: Iterable[Snapshot]) -> pd.DataFrame:
    """A row for each unit and centre that somebody goes to, in each period."""
    rows = pd.concat(map(_assignments, states))
    return rows[rows["people"] > 0].reset_index(drop=True)


def moves_frame(region: Region, changes: Iterable[Change]) -> pd.DataFrame:
    """A row for each two centres between which people move, on entering each period."""
    nobody = np.zeros(0, dtype=np.int64)
    flows = [(change.after.period, *change.whole_flows) for change in changes] or [
        (0, nobody, nobody, np.zeros(0))
    ]
    frames = [
        pd.DataFrame(
            {
                "period": period + 1,
                **named(region, "from_centre", source),
                **named(region, "to_centre", target),
                "people": people.astype(np.int64),
            }
        )
        for period, source, target, people in flows
    ]
    return pd.concat(frames, ignore_index=True)


def named(region: Region, key: str, units: Ints) -> dict[str, Any]:
    """A column of ids, and one of names."""
    ids, names = (np.array(texts, dtype=object)[units] for texts in (region.ids, region.names))
    return {key: pd.array(ids, dtype="str"), f"{key}_name": pd.array(names, dtype="str")}


def _centres(state: Snapshot) -> pd.DataFrame:
    """Columns for branches and outside patients come last, and only in a region that has them."""
    region, table, sites = state.problem.region, districts_of(state), state.centres
    columns = {
        "period": state.period + 1,
        **named(region, "centre", sites),
        "lon": region.lon[sites],
        "lat": region.lat[sites],
        "gps": table.gps,
        "people": state.whole_lists,
        "units": state.by_centre(state.whole_heads > 0).astype(np.int64),
        "pieces": pieces(state),
        "income_per_gp": table.income_per_gp,
        "income_vs_mean_percent": table.income_vs_mean,
        "mean_distance": table.mean_distance,
        "longest_distance": table.longest_distance,
    }
    if region.outside_patients:
        columns["outside_patients"] = state.outside.round().astype(np.int64)
    if (state.system.parent >= 0).any():
        columns["branches"] = np.bincount(state.system.parent[state.branches], minlength=len(region))[sites]
    return pd.DataFrame(columns)


def _assignments(state: Snapshot) -> pd.DataFrame:
    region = state.problem.region
    return pd.DataFrame(
        {
            "period": state.period + 1,
            **named(region, "unit", state.unit),
            **named(region, "centre", state.centre),
            "share": state.share,
            "people": state.whole_heads,
            "distance": state.distance,
        }
    )
