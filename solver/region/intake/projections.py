"""People in later periods, from a table by unit, period and group."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from solver.arrays import Floats, Ints
from solver.messages import Message, listing, say
from solver.region.files.table import Table
from solver.region.intake.guesses import LATER_PERIOD, id_column, population_column
from solver.region.intake.matching import NOWHERE, Ids, check_ids, report_absent, report_unknown
from solver.region.intake.numbers import read_counts
from solver.region.intake.people import reconciled
from solver.region.intake.reading import Reading, columns_of, rows_of
from solver.region.region import Region
from solver.region.words import WORDS, fold, named
from solver.scenario import MAX_PERIODS

# What a table gives, by period as written and by column of the region: which rows, under which header.
Entries = dict[tuple[int, str], tuple[Ints, str]]

_YEAR = r"(?:19|2[01])\d\d"


def with_projections(
    reading: Reading,
    region: Region,
    groups: Sequence[str],
    table: Table,
    lookup: Table | None = None,
    own: Table | None = None,
) -> Region:
    known = Ids(region.ids)
    missing = say(
        "{file}: which column holds the units' ids? It has: {columns}.",
        file=table.name,
        columns=columns_of(table),
    )
    key = reading.column(
        "projection_unit", table, id_column(table, "unit") or known.likeliest_column(table), missing
    )
    entries = _entries(reading, table, groups, key)
    if not (key and entries):
        return region
    ids = table.texts(key)
    report_unknown(reading, table, ids, units := known.find(reading, table.name, ids))
    counts = read_counts(reading, table, list({header: 0 for _, header in entries.values()}), ids)
    projected: dict[int, dict[str, Floats]] = {}
    first_rows = np.zeros(len(region), dtype=np.int64)
    for (period, column), (rows, header) in entries.items():
        rows = rows[units[rows] != NOWHERE]
        check_ids(
            reading, _rows_only(table, rows), [region.ids[unit] for unit in units[rows]], "projection_group"
        )
        values = region.columns[column].copy()
        values[units[rows]], first_rows[units[rows]] = counts[header][rows], rows
        projected.setdefault(period, {})[column] = values
        _check_coverage(reading, table, region, units[rows])
    if same := [
        g for g in groups if any(g not in own and "population" not in own for own in projected.values())
    ]:
        reading.note(_unchanged(table, same))
    columns = _numbered(reading, table, region, projected)
    if not columns:
        return region
    people = {name: values for name, values in region.columns.items() if name in ("population", *groups)}
    later = reconciled(reading, _rows_only(table, first_rows), region.ids, people | columns, groups)
    first = {name.removesuffix("_p1"): later.pop(name) for name in list(later) if name.endswith("_p1")}
    return replace(region, columns={**region.columns, **later, **first})


def _rows_only(table: Table, positions: Ints) -> Table:
    return Table(table.name, {}, [table.rows[k] for k in positions])


def _entries(reading: Reading, table: Table, groups: Sequence[str], key: str | None) -> Entries:
    columns = {fold(group): group for group in groups}
    columns |= dict.fromkeys((WORDS["population"] | WORDS["total"]) - columns.keys(), "population")
    period = reading.column("projection_period", table, named(table.columns, "period"))
    group = reading.column("projection_group", table, named(table.columns, "group"))
    rows_by_group = _rows_by_group(reading, table, group, columns)
    if period is None:
        dated = {h: found for h in table.columns if h != key and (found := _dated_header(h, columns))}
        entries = {
            (when, own or column): (rows, header)
            for header, (when, column) in dated.items()
            for own, rows in rows_by_group.items()
        }
    else:
        entries = {
            (when, own or column): (np.intersect1d(rows, in_period), header)
            for header, column in _people_columns(reading, table, columns, long=bool(group)).items()
            for when, in_period in _rows_by_period(reading, table, period).items()
            for own, rows in rows_by_group.items()
        }
    if not entries and not reading.faults:
        reading.fault(
            say(
                "{file}: no projections were found. Give a column of periods or years, or name columns "
                "such as "
                "population_p2 or 2030.",
                file=table.name,
            ),
            "projection_period",
        )
    return {entry: found for entry, found in entries.items() if len(found[0])}


def _dated_header(header: str, columns: Mapping[str, str]) -> tuple[int, str] | None:
    found = LATER_PERIOD.fullmatch(header) or re.fullmatch(f"(.*?)({_YEAR})", header)
    column = found and columns.get(fold(found[1]) or "population")
    return (int(found[2]), column) if found and column else None


def _people_columns(
    reading: Reading, table: Table, columns: Mapping[str, str], *, long: bool
) -> dict[str, str]:
    by_name = {} if long else {h: columns[fold(h)] for h in table.columns if fold(h) in columns}
    missing = say(
        "{file}: which column holds the projected people? It has: {columns}.",
        file=table.name,
        columns=columns_of(table),
    )
    guess = population_column(table) or (None if by_name else named(table.columns, "value"))
    total = reading.column("projection_people", table, guess, None if by_name else missing)
    return {h: column for h, column in by_name.items() if column != "population"} | (
        {total: "population"} if total else {}
    )


def _rows_by_value(texts: Sequence[str]) -> dict[str, Ints]:
    rows: dict[str, list[int]] = {}
    for position, text in enumerate(texts):
        rows.setdefault(text, []).append(position)
    return {text: np.array(positions) for text, positions in rows.items()}


@lru_cache(maxsize=100)
def _period_number(text: str) -> str:
    """From 2, 2.0, "period 2" or 2030. Empty if there is none."""
    found = re.fullmatch(r"[^\d-]*(\d{1,4}(\.\d*)?([eE]\+?0?\d)?)", text)
    return f"{float(found[1]):.0f}" if found and float(found[1]).is_integer() else ""


def _rows_by_period(reading: Reading, table: Table, header: str) -> dict[int, Ints]:
    texts = table.texts(header)
    rows = _rows_by_value([_period_number(text) for text in texts])
    if (unclear := rows.pop("", None)) is not None:
        reading.fault(
            say(
                "{file}: rows {rows} have no period. Use 2 to {most}, or years.",
                file=table.name,
                rows=rows_of(table, unclear, texts),
                most=MAX_PERIODS,
            ),
            "projection_period",
        )
    return {int(number): positions for number, positions in rows.items()}


def _rows_by_group(
    reading: Reading, table: Table, header: str | None, columns: Mapping[str, str]
) -> dict[str, Ints]:
    if header is None:
        return {"": np.arange(len(table))}
    texts = table.texts(header)
    known = {text: columns.get(fold(text), "") for text in set(texts)}
    rows = _rows_by_value([known[text] for text in texts])
    if (strange := rows.pop("", None)) is not None:
        reading.fault(
            say(
                "{file}: {groups} are not groups of the region. Its groups are: {known}.",
                file=table.name,
                groups=listing(dict.fromkeys(texts[k] for k in strange)),
                known=listing(dict.fromkeys(columns.values()), 30),
            ),
            "projection_group",
        )
    return rows


def _check_coverage(reading: Reading, table: Table, region: Region, present: Ints) -> None:
    if len(absent := np.setdiff1d(np.flatnonzero(region.columns["population"]), present)):
        ids = [region.ids[unit] for unit in absent]
        report_absent(reading, table, ids, _unchanged(table, ids))


def _unchanged(table: Table, names: Sequence[str]) -> Message:
    return say(
        "{file} has no projection for {ids}: their people stay as they are.",
        file=table.name,
        ids=listing(names),
    )


def _numbered(
    reading: Reading, table: Table, region: Region, projected: Mapping[int, Mapping[str, Floats]]
) -> dict[str, Floats]:
    """Years become periods 2, 3 and so on. A first year that repeats the region's people is period 1."""
    labels = sorted(projected)
    numbers = labels
    if labels[0] > MAX_PERIODS:
        repeats = all(np.allclose(region.columns[c], v, atol=0.5) for c, v in projected[labels[0]].items())
        numbers = [position + (1 if repeats else 2) for position in range(len(labels))]
        pairs = listing(f"{label} = {number}" for label, number in zip(labels, numbers, strict=True))
        reading.note(say("{file}: its years are the periods {periods}.", file=table.name, periods=pairs))
    if numbers[0] < 1 or numbers[-1] > MAX_PERIODS:
        reading.fault(
            say(
                "{file} has the periods {periods}. A plan has at most {most}, and the first is the "
                "region as it "
                "is now. Keep those that you need.",
                file=table.name,
                periods=listing(labels),
                most=MAX_PERIODS,
            )
        )
        return {}
    return {
        f"{column}_p{number}": values
        for label, number in zip(labels, numbers, strict=True)
        for column, values in projected[label].items()
    }
