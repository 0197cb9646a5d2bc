"""The user's own distances or travel times, as a long list of pairs or a wide matrix."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.messages import listing, say
from solver.region.distances import TravelMatrix
from solver.region.files.table import Table
from solver.region.intake.choices import MEASURES
from solver.region.intake.matching import NOWHERE, Ids, report_unknown
from solver.region.intake.numbers import read_numbers, sample_numbers
from solver.region.intake.reading import Reading, columns_of
from solver.region.region import Region
from solver.region.words import fold, mentioning, named, parts

_MEASURE_WORDS = {
    "km": "km kilometres kilometers kilometre kilometer",
    "m": "m metres meters metre meter",
    "mi": "mi miles",
    "min": "min mins minutes minute dakika dk minuten",
    "s": "s sec secs seconds saniye sn sekunden",
    "h": "h hours saat stunden",
}
_NO_ROUTE = ("", "nan", "na", "null", "none", "inf", "infinity")
_NAMED = 8


class _Pairs(NamedTuple):
    """For each pair: its ends, its value, and its row and column in the table."""

    unit: Ints
    site: Ints
    distance: Floats
    row: Ints
    column: Ints


def read_travel(
    reading: Reading, table: Table, region: Region, units: Ids, sites: Ids, measure: str | None
) -> TravelMatrix | None:
    """`measure` is what to assume if neither the user nor the file says."""
    is_wide = sites.hits(list(table.columns)) >= (len(table.columns) - 1) / 2 > 0
    pairs = (
        _wide(reading, table, region, units, sites)
        if is_wide
        else _long(reading, table, region, units, sites)
    )
    label = _corner(table, sites) if is_wide else reading.questions["distance_value"].answer or ""
    measure = reading.ask(
        "measure", _measure_in(label) or _measure_in(table.name, 2) or measure, options=MEASURES
    )
    if measure is None:
        reading.fault(
            say(
                "{file}: are these minutes, kilometres or something else? Say which unit they are in.",
                file=table.name,
            ),
            "measure",
        )
    if pairs is None:
        return None
    pairs = _distinct(reading, table, region, _with_values(reading, table, region, pairs))
    if not len(pairs.unit):
        reading.fault(say("{file} gives no distance between the region's units.", file=table.name))
    _note_missing(reading, table, region, pairs)
    return TravelMatrix(len(region), pairs.unit, pairs.site, pairs.distance, measure or "km")


def _measure_in(text: str, shortest: int = 1) -> str | None:
    words = {word for word in parts(text) if len(word) >= shortest}
    found = [measure for measure, names in _MEASURE_WORDS.items() if words.intersection(names.split())]
    return found[0] if len(found) == 1 else None


def _ends(
    reading: Reading, table: Table, region: Region, units: Ids, sites: Ids, texts: tuple[list[str], list[str]]
) -> tuple[Ints, Ints, bool]:
    """Both ends' positions, and whether the file runs from the practices to where people live."""
    quiet = Reading(reading.choices)
    people = np.append(region.columns["population"], 0)
    lived_in = [people[units.find(quiet, "", list(set(end)))].any() for end in texts]
    turned = bool(lived_in[1] and not lived_in[0] and sites.hits(texts[0]))
    if turned:
        reading.note(
            say(
                "{file} runs from the sites to where people live. It was read the other way round.",
                file=table.name,
            )
        )
    first, second = (sites, units) if turned else (units, sites)
    return first.find(reading, table.name, texts[0]), second.find(reading, table.name, texts[1]), turned


def _long(reading: Reading, table: Table, region: Region, units: Ids, sites: Ids) -> _Pairs | None:
    missing = say(
        "{file}: which columns hold the unit, the site and the distance? It has: {columns}.",
        file=table.name,
        columns=columns_of(table),
    )
    worded = mentioning(table.columns, "distance") or [h for h in table.columns if _measure_in(h)]
    origin = reading.column("distance_from", table, named(table.columns, "unit"), missing)
    target = reading.column("distance_to", table, named(table.columns, "site", "practice"), missing)
    value = reading.column("distance_value", table, worded[0] if len(worded) == 1 else None, missing)
    if not (origin and target and value):
        return None
    texts = table.texts(origin), table.texts(target)
    first, second, turned = _ends(reading, table, region, units, sites, texts)
    report_unknown(reading, table, texts[0], first)
    report_unknown(reading, table, texts[1], second)
    distance = read_numbers(reading, table, [value], "amount")[value]
    column = np.full(len(table), list(table.columns).index(value))
    return _Pairs(*((second, first) if turned else (first, second)), distance, np.arange(len(table)), column)


def _corner(table: Table, sites: Ids) -> str:
    """A wide matrix's column of ids: the first whose own name is not an id."""
    others = (header for header in table.columns if not sites.spelling(header))
    return next(others, next(iter(table.columns)))


def _site_columns(table: Table, corner: str, sites: Ids) -> list[str]:
    """Without those that hold text, such as the units' names."""
    headers = [header for header in table.columns if header != corner]
    figures = sample_numbers(table, [header for header in headers if not sites.spelling(header)])
    return [header for header in headers if header in figures or sites.spelling(header)]


def _wide(reading: Reading, table: Table, region: Region, units: Ids, sites: Ids) -> _Pairs:
    corner = _corner(table, sites)
    headers = _site_columns(table, corner, sites)
    texts = table.texts(corner)
    first, second, turned = _ends(reading, table, region, units, sites, (texts, headers))
    report_unknown(reading, table, texts, first)
    if strange := [header for header, site in zip(headers, second, strict=True) if site == NOWHERE]:
        where = {"file": table.name, "columns": listing(strange)}
        reading.repair(
            "skip_unmatched",
            say(
                "{file}: the columns {columns} match no id. Correct them, or choose to leave out what "
                "does not match.",
                **where,
            ),
            say("{file}: the columns {columns} match no id, and were left out.", **where),
        )
    distance = np.column_stack(list(read_numbers(reading, table, headers, "amount").values()))
    row, column = np.divmod(np.arange(distance.size), len(headers))
    positions = np.flatnonzero(np.isin(list(table.columns), headers))
    ends = first[row], second[column]
    return _Pairs(*(ends[::-1] if turned else ends), distance.ravel(), row, positions[column])


def _only(pairs: _Pairs, kept: np.ndarray) -> _Pairs:
    return _Pairs(*(values[kept] for values in pairs))


def _named(table: Table, region: Region, pairs: _Pairs, positions: Ints) -> str:
    shown = [
        f"{table.rows[pairs.row[k]]} ({region.ids[pairs.unit[k]]} → {region.ids[pairs.site[k]]})"
        for k in positions[:_NAMED]
    ]
    return listing(shown + [""] * (len(positions) - len(shown)), _NAMED)


def _with_values(reading: Reading, table: Table, region: Region, pairs: _Pairs) -> _Pairs:
    pairs = _only(pairs, (pairs.unit != NOWHERE) & (pairs.site != NOWHERE))
    columns = list(table.columns.values())
    unknown = np.flatnonzero(~(pairs.distance >= 0))
    cells = [
        columns[column][row] for row, column in zip(pairs.row[unknown], pairs.column[unknown], strict=True)
    ]
    no_route = {cell: fold(str(cell)) in _NO_ROUTE for cell in set(cells)}
    is_blank = np.array([no_route[cell] for cell in cells], dtype=bool)
    if len(wrong := unknown[~is_blank]):
        reading.fault(
            say(
                "{file}: rows {rows} hold something other than a distance of 0 or more. Correct them, or "
                "leave "
                "them blank to forbid those pairs.",
                file=table.name,
                rows=_named(table, region, pairs, wrong),
            )
        )
    if len(blank := unknown[is_blank & (pairs.unit != pairs.site)[unknown]]):
        rows = _named(table, region, pairs, blank)
        reading.note(
            say(
                "{file}: rows {rows} have no value, so those pairs are forbidden.", file=table.name, rows=rows
            )
        )
    return _only(pairs, pairs.distance >= 0)


def _distinct(reading: Reading, table: Table, region: Region, pairs: _Pairs) -> _Pairs:
    _, first, same = np.unique(pairs.unit * len(region) + pairs.site, return_index=True, return_inverse=True)
    if len(clashes := np.flatnonzero(pairs.distance != pairs.distance[first][same])):
        reading.fault(
            say(
                "{file}: rows {rows} repeat a pair with another value. Keep one row for each pair.",
                file=table.name,
                rows=_named(table, region, pairs, clashes),
            )
        )
    return _only(pairs, first)


def _note_missing(reading: Reading, table: Table, region: Region, pairs: _Pairs) -> None:
    lived_in = region.columns["population"] > 0
    may_host = region.columns.get("max_gps", np.ones(len(region))) != 0
    given = lived_in[pairs.unit] & may_host[pairs.site] & (pairs.unit != pairs.site)
    lacking = lived_in * (may_host.sum() - may_host - np.bincount(pairs.unit[given], minlength=len(region)))
    if lacking.any():
        unit = int(np.flatnonzero(lacking)[0])
        site = np.setdiff1d(np.flatnonzero(may_host), [unit, *pairs.site[pairs.unit == unit]])[0]
        reading.note(
            say(
                "{file}: pairs that have no distance are forbidden, such as {unit} → {site} ({count:,} "
                "in all).",
                file=table.name,
                unit=region.ids[unit],
                site=region.ids[site],
                count=lacking.sum(),
            )
        )
