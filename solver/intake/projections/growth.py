"""People in later periods, from a table by unit or larger area, period and group."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats
from solver.intake.files.table import Table
from solver.intake.joins.matching import NOWHERE, report_unknown
from solver.intake.projections.larger_areas import Areas, find_areas
from solver.intake.projections.projected import ALL, Who, counting, enclosing, members, read_layout
from solver.intake.projections.projected_people import (
    People,
    Projected,
    checked,
    everyone,
    read_projected,
    summed,
)
from solver.intake.projections.years import (
    NO_BASE,
    choose_base,
    choose_periods,
    likely_base,
    period_names,
    stated_year,
)
from solver.intake.reading import Reading
from solver.intake.reshape.stacks import stacked
from solver.intake.units.people import Columns, reconciled
from solver.intake.units.units import Units
from solver.messages import listing, say
from solver.region.region import Region

# Beyond this, the region more likely holds only a part of an area than that the area grows so.
_LIKELY_GROWTH = (0.7, 1.5)


class _Task(NamedTuple):
    reading: Reading
    file: str
    region: Region
    groups: Mapping[str, Who]
    areas: Areas

    def by_unit(self, values: Floats) -> Floats:
        return np.append(values, np.nan)[self.areas.of_unit]

    def by_area(self, column: str) -> Floats:
        placed = self.areas.of_unit != NOWHERE
        people = np.bincount(
            self.areas.of_unit[placed], self.region.columns[column][placed], len(self.areas.names)
        )
        return people.astype(float)


class _Years(NamedTuple):
    """Growth is counted from `base`, and each of the table's periods in use becomes one of the region's."""

    base: int | None
    periods: dict[int, int]


def with_projections(
    reading: Reading, region: Region, units: Units, table: Table, lookups: Sequence[Table]
) -> Region:
    """A unit's larger area is in the `lookups`, or beside its people."""
    whos, stated = members(units.groups), stated_year(units.population)
    layout = read_layout(reading, table, whos)
    lookup = stacked(lookups, units.table) if lookups else None
    areas = find_areas(reading, region, table, layout.used, lookup, units.table) if layout.cells else None
    if areas is None:
        return region
    projected, variants = read_projected(reading, table, layout, areas)
    if not projected.periods:
        reading.fault(say("{file} has no projection for any part of the region.", file=table.name))
        return region
    task = _Task(reading, table.name, region, whos, areas)
    years = _years_of_units(task, projected) if areas.are_units else _years_of_areas(task, projected, stated)
    in_use = {*years.periods, *filter(None, [years.base])}
    periods = _by_period(task, checked(reading, table, areas, projected, in_use), years)
    if periods and not (areas.are_units or reading.is_faulty):
        _note_growth(task, years.base, periods[max(periods)])
    _report_coverage(task, table, periods)
    if not periods:
        return region
    first_rows = dict(zip(areas.of_row[::-1].tolist(), table.rows[::-1], strict=True))
    rows = Table(table.name, {}, [first_rows.get(area, 0) for area in areas.of_unit.tolist()])
    grown = _with_periods(task, rows, periods)
    aside = task._replace(reading=reading.aside())
    others = {
        name: _with_periods(aside, rows, _by_period(aside, variant, years))
        for name, variant in variants.items()
        if in_use <= set(variant.periods)
    }
    names = period_names(years.periods, stated)
    return replace(
        grown,
        period_names=(*names, *[""] * (grown.data_periods - len(names))) if names else region.period_names,
        variants={
            name: np.array([other.column("population", t) for t in range(grown.data_periods)])
            for name, other in others.items()
        },
    )


def _with_periods(task: _Task, rows: Table, periods: Mapping[int, Columns]) -> Region:
    """Where the projections say nothing, people stay as they are. `rows` has each unit's row in them."""
    region, groups = task.region, tuple(task.groups)
    today = {name: values for name, values in region.columns.items() if name in ("population", *groups)}
    filled = [
        {name: np.where(np.isnan(values), today[name], values) for name, values in periods.get(t, {}).items()}
        for t in range(1, max(region.data_periods, *periods) + 1)
    ]
    given = reconciled(task.reading, rows, region.ids, [today, *filled], groups)[1:]
    first, *later = ({**region.given_for(t), **columns} for t, columns in enumerate(given))
    return replace(region, columns=first, later=tuple(later))


def _by_period(task: _Task, projected: Projected, years: _Years) -> dict[int, Columns]:
    """The table's own figures for units. Otherwise each unit grows as its area does, group by group."""
    if task.areas.are_units:
        return {period: _given(task, projected.people(label)) for label, period in years.periods.items()}
    start = None if years.base is None else projected.people(years.base)
    later = {label: period for label, period in years.periods.items() if period > 1}
    return {period: _grown(task, start, projected.people(label)) for label, period in later.items()}


def _years_of_units(task: _Task, projected: Projected) -> _Years:
    """A year that repeats the region's people is period 1."""

    def repeats(label: int) -> bool:
        columns = _given(task, projected.people(label)).items()
        return bool(columns) and not any(
            (abs(task.region.columns[name] - people) > 0.5).any() for name, people in columns
        )

    base = next(filter(repeats, projected.periods[:-1] or projected.periods), None)
    return _Years(None, choose_periods(task.reading, task.file, projected.periods, base))


def _given(task: _Task, people: People) -> Columns:
    columns = {
        name: counts
        for name, who in task.groups.items()
        if (counts := summed(people, counting(who, people))) is not None
    }
    total = summed(people, counting(ALL, people))
    if total is not None:
        # Bands that cut across the region's give only a total, and each unit keeps its mix.
        cut_across = len(columns) < len(task.groups) and not any(who.name for who in task.groups.values())
        columns = {"population": total} | ({} if cut_across else columns)
    return {name: task.by_unit(values) for name, values in columns.items()}


def _years_of_areas(task: _Task, projected: Projected, stated: int | None) -> _Years:
    reading, today = task.reading, task.by_area("population")
    misses = {label: _miss(task, projected.people(label), today) for label in projected.periods}
    guess = likely_base(misses, stated)
    if guess == NO_BASE and not all(_is_likely(task, projected.people(label), today) for label in misses):
        guess = None
    if guess in (reading.choices.projection_years or ()) and len(reading.choices.projection_years or ()) == 1:
        guess = None
    base = choose_base(reading, task.file, projected.periods, guess, today.sum())
    return _Years(base, choose_periods(reading, task.file, projected.periods, base))


def _miss(task: _Task, people: People, today: Floats) -> float:
    total = everyone(people, task.groups.values())
    if total is None or not today[known := np.isfinite(total)].any():
        return np.inf
    return float(abs(total[known].sum() / today[known].sum() - 1))


def _is_likely(task: _Task, people: People, today: Floats) -> bool:
    total = everyone(people, task.groups.values())
    least, most = _LIKELY_GROWTH
    return total is not None and not ((total < least * today) | (total > most * today)).any()


def _grown(task: _Task, start: People | None, later: People) -> Columns:
    """With no `start`, growth is counted from the region's own people."""
    whos = task.groups.values()
    total = everyone(later, whos)
    before = task.by_area("population") if start is None else everyone(start, whos)
    overall = None if total is None or before is None else _ratio(total, before, np.ones(len(total)))
    by_group = start is not None or overall is None or all(counting(who, later) for who in whos)
    growth = {}
    for name, who in task.groups.items():
        found = counting(who, later) if start is None else enclosing(who, later.keys() & start.keys())
        after = summed(later, found)
        earlier = task.by_area(name) if start is None else summed(start, found)
        if by_group and after is not None and earlier is not None:
            growth[name] = _ratio(after, earlier, np.ones(len(after)) if overall is None else overall)
        elif overall is not None:
            growth[name] = overall
    if not task.groups and overall is not None:
        growth["population"] = overall
    return {
        name: (task.region.columns[name] * task.by_unit(ratio)).round(4) for name, ratio in growth.items()
    }


def _ratio(after: Floats, before: Floats, otherwise: Floats) -> Floats:
    return np.divide(after, before, out=otherwise + 0 * after, where=before != 0)


def _note_growth(task: _Task, base: int | None, last: Columns) -> None:
    today = sum(task.region.columns[name] for name in last)
    lived_in = np.asarray(today) > 0
    growth = np.asarray(sum(last.values()))[lived_in] / np.asarray(today)[lived_in] if last else np.zeros(0)
    if not np.isfinite(growth).any():
        return
    values = {
        "file": task.file,
        "count": len(set(task.areas.of_row) - {NOWHERE}),
        "least": 100 * (np.nanmin(growth) - 1),
        "most": 100 * (np.nanmax(growth) - 1),
    }
    task.reading.note(
        say(
            "{file} is for larger areas ({count:,}), whose people were shared out among their units. By the "
            "last period, units change by {least:+.0f}% to {most:+.0f}%. This is modelled.",
            **values,
        )
        if base is None
        else say(
            "{file} is for larger areas ({count:,}). Each unit grows as its area does from {year} on: by "
            "{least:+.0f}% to {most:+.0f}% in the last period. This is modelled.",
            year=base,
            **values,
        )
    )


def _report_coverage(task: _Task, table: Table, periods: Mapping[int, Columns]) -> None:
    reading, areas = task.reading, task.areas
    if not all(periods.values()):
        reading.fault(
            say(
                "{file} counts neither everyone nor any of the region's groups. Add the missing ages or "
                "sexes, or a total.",
                file=task.file,
            ),
            "projection_group",
            "projection_people",
        )
    elif same := [
        g for g in task.groups if any({g, "population"}.isdisjoint(given) for given in periods.values())
    ]:
        reading.note(
            say(
                "{file} has no projection for {ids}: their people stay as they are.",
                file=task.file,
                ids=listing(same),
            )
        )
    absent = ~np.isin(areas.of_unit, areas.of_row[areas.of_row != NOWHERE])
    if not reading.is_faulty:
        absent |= np.isnan([values for given in periods.values() for values in given.values()]).any(axis=0)
    absent &= task.region.columns["population"] > 0
    if absent.any():
        _report_absent(task, absent)
    if areas.key and (strange := areas.of_row == NOWHERE).any():
        texts = table.texts(areas.key)
        if absent.any():
            report_unknown(reading, table, texts, areas.of_row)
        else:
            others = listing(dict.fromkeys(texts[k] for k in np.flatnonzero(strange)), 3)
            reading.note(
                say("{file}: its rows for other places were not used: {ids}.", file=task.file, ids=others)
            )


def _report_absent(task: _Task, absent: Flags) -> None:
    region, areas = task.region, task.areas
    names = (
        region.ids[k] if areas.of_unit[k] == NOWHERE else areas.names[areas.of_unit[k]]
        for k in np.flatnonzero(absent)
    )
    values = {
        "file": task.file,
        "ids": listing(dict.fromkeys(names)),
        "people": region.columns["population"][absent].sum(),
    }
    task.reading.repair(
        "skip_unmatched",
        say(
            "{file} has no rows for {ids}, where {people:,.0f} people live. Add them; or, if the file is "
            "for larger areas, add a lookup that puts each unit in one. To keep these people as they are, "
            "choose to leave out what does not match.",
            **values,
        ),
        say("{file} has no projection for {ids}: their {people:,.0f} people stay as they are.", **values),
    )
