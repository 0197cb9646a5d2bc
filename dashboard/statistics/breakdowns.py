"""Journeys and GPs by age, by neighbourhood and by fifths, and the flows of people between centres."""

import math
import re
from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from functools import cached_property

import numpy as np

from dashboard.language import number, tr
from dashboard.statistics import catalogue
from dashboard.statistics.number_format import COUNT
from dashboard.statistics.places import plain
from dashboard.statistics.statistic import ABSENT
from dashboard.statistics.table import Cell, Row, Table, text_row
from dashboard.statistics.wording import distance_text, group_name, indicator_name, site_name
from solver.analysis.access import (
    Breakdown,
    by_fifths,
    by_group,
    by_neighbourhood,
    group_names,
    nearest_surgery,
    with_people_of,
)
from solver.analysis.similarity import Change
from solver.analysis.snapshot import Snapshot
from solver.arrays import Floats
from solver.diagnosis.names import shown_name
from solver.intake.columns.ages import band_of, fitted
from solver.region.elsewhere import REGISTERED_ELSEWHERE
from solver.region.region import Region
from solver.studies.provision import HANDFUL

# Longer tables are cut to their two ends: the middle tells little, and is slow to draw.
_MOST_ROWS = 40
_BROAD_AGES = (15, 65)
_DEPRIVATION = re.compile(r"imd|depriv|poverty|yoksu", re.IGNORECASE)


class _ToNearest(Snapshot):
    @cached_property
    def distance(self) -> Floats:
        return nearest_surgery(self)[self.unit]


def to_nearest(state: Snapshot) -> Snapshot:
    """The same lists and GPs, with every journey measured to the nearest surgery. It is to judge closures."""
    return _ToNearest(**{field.name: getattr(state, field.name) for field in fields(state)})


def split_columns(region: Region) -> dict[str, str]:
    """What the units can be ranked by: each indicator, deprivation first, and each group's share."""
    indicators = sorted(region.indicators, key=lambda name: not _DEPRIVATION.search(name))
    indicators.sort(key=REGISTERED_ELSEWHERE.__eq__)
    shares = {group: tr("{group}, % of the unit", group=group_name(group)) for group in region.groups}
    return {name: indicator_name(name) for name in indicators} | shares


def given_indicators(region: Region) -> dict[str, str]:
    """Those of `split_columns` that came in the user's files."""
    given = set(region.indicators) - {REGISTERED_ELSEWHERE}
    return {key: name for key, name in split_columns(region).items() if key in given}


def groups_table(state: Snapshot, base: Snapshot | None, within: float, most: int = _MOST_ROWS) -> Table:
    """More than `most` groups of age and sex are joined into children, adults and the old."""
    joined = _broad_ages(group_names(state)) if len(group_names(state)) > most else None
    rows, before = (
        by_group(state, within, joined),
        _earlier(lambda s: by_group(s, within, joined), base, state),
    )
    names = {int(at): group_name(rows.names[at]) for at in np.flatnonzero(rows.people > 0)}
    return _table(tr("By age group"), tr("Group"), state, rows, before, names, within)


def fifths_table(state: Snapshot, base: Snapshot | None, within: float, column: str) -> Table:
    """`column` is one of `split_columns`."""
    values = _column_values(state.problem.region, column)
    rows, ranges = by_fifths(state, values, within)
    shown = np.flatnonzero(rows.people > 0).tolist()
    if not shown:
        return Table(tr("By fifths"), [], [], tr("No unit where people live has a value in this column."))
    spans = [" – ".join(dict.fromkeys(map(_value_text, ranges[at]))) for at in shown]
    if len(shown) > 1:
        spans[0], spans[-1] = tr("{range} (lowest)", range=spans[0]), tr("{range} (highest)", range=spans[-1])
    before = _earlier(lambda each: by_fifths(each, values, within)[0], base, state)
    subject = split_columns(state.problem.region)
    names = dict(zip(shown, spans, strict=True))
    table = _table(tr("By fifths"), subject[column], state, rows, before, names, within)
    notes = [
        tr("Each row has about a fifth of the people. Units with the same value stay together."),
        table.note,
    ]
    if missing := round(state.people[np.isnan(values)].sum()):
        notes.append(tr("People in units without a value, who are left out: {count:,}.", count=missing))
    return table._replace(note=" ".join(filter(None, notes)))


def neighbourhoods_table(state: Snapshot, base: Snapshot | None, within: float, query: str) -> Table:
    """Those who lose most come first; with nothing to compare with, those who go farthest."""
    rows, before = (
        by_neighbourhood(state, within),
        _earlier(lambda s: by_neighbourhood(s, within), base, state),
    )
    steps = np.nan_to_num(rows.mean_distance - (before.mean_distance if before else 0))
    title, wanted = tr("By neighbourhood"), plain(query)
    order = np.argsort(-steps, kind="stable").tolist()
    shown = [at for at in order if rows.people[at] > 0.5 and wanted in plain(rows.names[at])]
    if not shown:
        return Table(title, [], [], tr("No neighbourhood has such a name."))
    note = tr("Those who lose most come first.") if before else tr("Those who go farthest come first.")
    if len(shown) > _MOST_ROWS:
        end = _MOST_ROWS // 2
        note += " " + tr("Of {all:,}, the first and last {end} are shown.", all=len(shown), end=end)
        shown = shown[:end] + shown[-end:]
    names = {at: shown_name(rows.names[at]) for at in shown}
    return _table(title, tr("Neighbourhood"), state, rows, before, names, within)._replace(note=note)


def flows_table(change: Change, most: int) -> Table:
    """The largest flows by name. The rest are added up, and those of a handful of people apart from them."""
    region, (source, target, people) = change.after.problem.region, change.whole_flows
    large = int((people >= HANDFUL).sum())
    named = min(large, most)
    rows = [
        text_row(f"{site_name(region, source[at])} → {site_name(region, target[at])}", number(people[at]))
        for at in range(named)
    ]
    if rest := large - named:
        rows.append(text_row(tr("Other flows ({count:,})", count=rest), number(people[named:large].sum())))
    if small := len(people) - large:
        label = tr("Flows of under {most} people ({count:,})", most=HANDFUL, count=small)
        rows.append(text_row(label, number(people[large:].sum())))
    return Table(tr("Who changes centre"), [tr("Largest flows"), tr("People")], rows)


def journey_step(step: float, measure: str) -> Cell:
    """In words, so that colour is not needed to read it."""
    if np.isnan(step):
        return Cell(ABSENT)
    size = distance_text(abs(step), measure)
    if size == distance_text(0, measure):
        return Cell(tr("same"))
    if step < 0:
        return Cell(tr("{distance} nearer", distance=size), verdict=1)
    return Cell(tr("{distance} farther", distance=size), verdict=-1)


def _earlier(
    split: Callable[[Snapshot], Breakdown], base: Snapshot | None, state: Snapshot
) -> Breakdown | None:
    """Its journeys are of the later people, or homes built beside a surgery would bring everyone nearer."""
    if base is None:
        return None
    return replace(split(base), mean_distance=split(with_people_of(base, state)).mean_distance)


def _table(
    title: str,
    subject: str,
    state: Snapshot,
    rows: Breakdown,
    before: Breakdown | None,
    names: Mapping[int, str],
    within: float,
) -> Table:
    problem, shown = state.problem, list(names)
    measure, near = problem.distances.measure, catalogue.within(within)
    journey, near_name = catalogue.MEAN_JOURNEY, near.name(problem)
    if isinstance(state, _ToNearest):
        journey = catalogue.TO_NEAREST
        near_name = tr("A surgery within {distance}", distance=distance_text(within, measure, trimmed=True))
    columns = {
        tr("People"): [Cell(number(rows.people[at])) for at in shown],
        near_name: [Cell(near.text(rows.share_within[at])) for at in shown],
        journey.name(problem): [Cell(journey.text(rows.mean_distance[at], measure)) for at in shown],
    }
    earlier = np.full((2, len(shown)), np.nan)
    if before:
        ends = dict(
            zip(before.names, zip(before.mean_distance, before.weighted_per_gp, strict=True), strict=True)
        )
        earlier = np.array([ends.get(rows.names[at], (np.nan, np.nan)) for at in shown]).T
        columns[tr("Change")] = [
            journey_step(step, measure) for step in rows.mean_distance[shown] - earlier[0]
        ]
    per_gp, note = np.array([earlier[1], rows.weighted_per_gp[shown]]), ""
    # Where every GP has the same, the column would repeat one number.
    if len(np.unique(per_gp[np.isfinite(per_gp)].round())) > 1 and np.isfinite(per_gp[1]).any():
        columns[catalogue.per_gp_name(problem)] = [_per_gp(*pair) for pair in per_gp.T]
        note = tr("Each practice's GPs are shared among its patients, by their need where that is known.")
        if state.staff_unknown.any():
            note += " " + tr("Practices whose GPs are not in the data are left out of this.")
    lines = [Row(name, cells) for name, *cells in zip(names.values(), *columns.values(), strict=True)]
    return Table(title, [subject, *columns], lines, note)


def _per_gp(before: float, after: float) -> Cell:
    if not np.isfinite(after):
        return Cell(ABSENT)
    step = COUNT.step(before, after) if np.isfinite(before) else ""
    return Cell(COUNT.text(after), step=step, verdict=(1 if after < before else -1) if step else 0)


def _broad_ages(groups: Sequence[str]) -> dict[str, str] | None:
    """None unless the groups' names tell ages, from birth to old age."""
    bands = fitted({group: found for group in groups if (found := band_of(group))})
    spans = {group: found.ages for group, found in bands.items()}
    starts = [youngest for youngest, _ in spans.values()]
    if len(spans) < len(groups) or min(starts) > 0 or max(starts) < _BROAD_AGES[0]:
        return None
    band = {group: bisect_right(_BROAD_AGES, youngest) for group, (youngest, _) in spans.items()}
    names = {}
    for group in sorted(groups, key=band.__getitem__):
        youngest, oldest = zip(*(spans[other] for other in groups if band[other] == band[group]), strict=True)
        names[group] = f"age_{min(youngest)}_{'plus' if max(oldest) == math.inf else max(oldest)}"
    return names


def _column_values(region: Region, column: str) -> Floats:
    if column not in region.groups:
        return region.indicators[column] * (100 if column == REGISTERED_ELSEWHERE else 1)
    people = region.columns["population"]
    return np.divide(100 * region.columns[column], people, out=np.full(len(region), np.nan), where=people > 0)


def _value_text(value: float) -> str:
    return number(value, ",.0f" if abs(value) >= 100 else ".3g")
