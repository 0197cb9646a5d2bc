"""The user's own distances or travel times, as a long list of pairs or a wide matrix."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.intake.choices import MEASURES
from solver.intake.columns.numbers import sample_numbers
from solver.intake.files.limits import MAX_UNITS
from solver.intake.files.table import Table, as_text
from solver.intake.joins.matching import NOWHERE, Ids, report_unknown
from solver.intake.reading import Reading, columns_of
from solver.intake.travel.pairs import End, Naming, find_ends, with_split_names
from solver.intake.travel.values import SECONDS_IN, has_clock_times, is_blank, no_route, read_values
from solver.intake.words import fold, mentioning, named, names_rows, parts
from solver.messages import listing, say
from solver.region.distances import TravelMatrix
from solver.region.region import Region

_MEASURE_WORDS = {
    "km": "km kilometres kilometers kilometre kilometer",
    "m": "metres meters metre meter",
    "mi": "mi miles",
    "min": "min mins minutes minute dakika dk minuten",
    "s": "s sec secs seconds saniye sn sekunden",
    "h": "h hours saat stunden",
}
_TIME_WORDS = {"duration", "tt", "sure", "suresi", "dauer", "fahrtdauer"}
_LENGTH_WORDS = {"distance", "dist", "length", "len", "mesafe", "uzaklik", "entfernung", "distanz", "strecke"}
# ArcGIS's ids are the rows of its own layers, whatever the units are called.
_ARCGIS_COLUMNS = {"destinationrank", "facilityrank"}
_SAMPLE = 2_000
_NAMED = 8


class _Pairs(NamedTuple):
    """For each pair: its ends, its value, and its row and column in the table."""

    unit: Ints
    site: Ints
    distance: Floats
    row: Ints
    column: Ints


def read_travel(
    reading: Reading,
    table: Table,
    region: Region,
    units: Ids,
    sites: Ids,
    measure: str | None,
    units_table: Table | None = None,
) -> TravelMatrix | None:
    """`measure` is what to assume if neither the user nor the file says. `units_table` has a row a unit."""
    pairs: _Pairs | None
    naming = Naming(region, units, sites, units_table)
    if _is_wide(table, naming):
        pairs, measure = _wide(reading, table, naming, measure)
    else:
        table, halves = with_split_names(table, naming)
        pairs, measure = _long(reading, table, naming, halves, measure)
    if pairs is None:
        return None
    pairs = _with_values(reading, table, region, _only(pairs, (pairs.unit >= 0) & (pairs.site >= 0)))
    pairs = _distinct(reading, table, region, pairs)
    if not (len(pairs.unit) or reading.is_faulty):
        reading.fault(say("{file} gives no distance between the region's units.", file=table.name))
    if not reading.is_faulty:
        _note_missing(reading, table, region, pairs)
    return TravelMatrix(len(region), pairs.unit, pairs.site, pairs.distance, measure or "km")


def _is_wide(table: Table, naming: Naming) -> bool:
    """In a matrix of a larger area only a few headers are sites, but each unit still has just one row."""
    headers = list(table.columns)
    sites = naming.of_sites(headers)
    if (hits := sites.hits(headers)) >= (len(headers) - 1) / 2 > 0:
        return True
    if not hits:
        return False
    corner = _corner(table, naming, sites)
    texts = table.texts(corner)
    return (
        len(set(texts)) == len(texts) and not _numbers_rows(table, corner) and any(map(naming.knows, texts))
    )


def _numbers_rows(table: Table, header: str) -> bool:
    return names_rows(header) and _counts_rows(table.texts(header, _SAMPLE))


def _is_prepared(table: Table) -> bool:
    """What `prepare` wrote has been through every question already."""
    return table.name.endswith(".distances.csv") and list(table.columns) == ["unit", "site", "distance"]


def _measure(
    reading: Reading, table: Table, label: str, headers: list[str], assumed: str | None
) -> str | None:
    guess = "min" if has_clock_times(table, headers) else _measure_in(label) or _measure_of_file(table, label)
    measure = reading.ask("measure", guess or assumed, options=MEASURES)
    if measure is None:
        reading.fault(
            say(
                "{file}: are these minutes, kilometres or something else? Say which unit they are in.",
                file=table.name,
            ),
            "measure",
        )
    return measure


def _measure_in(text: str, shortest: int = 1) -> str | None:
    """A bare "m" is minutes beside a word for time, metres beside one for length, and otherwise in doubt."""
    words = [word for word in parts(text) if len(word) >= shortest]
    is_time, is_length = _is_time(text), not _LENGTH_WORDS.isdisjoint(words)
    if words[:1] == ["min"] and (is_time or is_length):
        words = words[1:]  # The least, as in min_distance.
    if is_time != is_length or words == ["m"]:
        words = [("min" if is_time else "metres") if word == "m" else word for word in words]
    found = [measure for measure, names in _MEASURE_WORDS.items() if not set(names.split()).isdisjoint(words)]
    return found[0] if len(found) == 1 and (found[0] in SECONDS_IN or not is_time) else None


def _measure_of_file(table: Table, label: str) -> str | None:
    """A file's name does not make a length of what its header calls a time."""
    measure = _measure_in(table.name, 2)
    return None if _is_time(label) and measure not in SECONDS_IN else measure


def _is_time(text: str) -> bool:
    return any(word in _TIME_WORDS or word.endswith(("time", "times", "zeit")) for word in parts(text))


def _value_column(table: Table, measure: str | None) -> str | None:
    """Where a file has both times and lengths, the chosen measure tells which is meant."""
    worded, measured = mentioning(table.columns, "distance"), [h for h in table.columns if _measure_in(h)]
    fitting = [h for h in measured if _measure_in(h) == measure] or [
        h for h in worded if measure and h not in measured and (measure in SECONDS_IN) == _is_time(h)
    ]
    found = fitting or worded or measured or [h for h in table.columns if "m" in parts(h)]
    return found[0] if len(found) == 1 else None


def _end_columns(table: Table, naming: Naming, value: str | None) -> tuple[str | None, str | None]:
    """By their headers, or else the two columns that hold the region's ids or names."""
    if _ARCGIS_COLUMNS.intersection(map(fold, table.columns)):
        by_word = {fold(header): header for header in table.columns}
        return by_word.get("originname"), by_word.get("destinationname")
    origin, target = named(table.columns, "unit"), named(table.columns, "site", "practice")
    if origin and target:
        return origin, target
    samples = {
        h: table.texts(h, _SAMPLE) for h in list(table.columns)[:20] if h not in (value, origin, target)
    }
    found = [
        header
        for header, texts in samples.items()
        if sum(map(naming.knows, set(texts))) > len(set(texts)) / 2 and not _counts_rows(texts)
    ]
    if len(found) < [origin, target].count(None):
        # A list of a larger area: few of its ids are the region's, and its first rows may have none.
        distinct = {header: {as_text(cell) for cell in set(table.columns[header])} for header in samples}
        found = [
            h
            for h, texts in distinct.items()
            if len(texts) <= min(len(table) / 2, MAX_UNITS) and any(map(naming.knows, texts))
        ]
    if len(found) != [origin, target].count(None):
        return origin, target
    return origin or found[0], target or found[-1]


def _counts_rows(texts: list[str]) -> bool:
    return any(texts == [str(start + k) for k in range(len(texts))] for start in (0, 1))


def _long(
    reading: Reading, table: Table, naming: Naming, halves: tuple[str, str] | None, measure: str | None
) -> tuple[_Pairs | None, str | None]:
    missing = say(
        "{file}: which columns hold the unit, the site and the distance? It has: {columns}.",
        file=table.name,
        columns=columns_of(table),
    )
    choices = reading.choices
    likely = _value_column(table, choices.measure)
    guesses = halves or _end_columns(table, naming, choices.distance_value or likely)
    origin = reading.column("distance_from", table, guesses[0], missing)
    target = reading.column("distance_to", table, guesses[1], missing)
    value = reading.column("distance_value", table, likely, missing)
    measure = _measure(reading, table, value or "", [value] if value else [], measure)
    if not (origin and target and value):
        return None, measure
    ends = End.of(table.columns[origin]), End.of(table.columns[target])
    stated = bool(choices.distance_from) or fold(origin) in ("unit", "unitid", "birim", "einheit")
    first, second, turned = find_ends(reading, table.name, naming, ends, stated=stated)
    first, second = _by_row(reading, table, ends[0], first), _by_row(reading, table, ends[1], second)
    distance = read_values(reading, table, [value], measure).ravel()
    column = np.full(len(table), list(table.columns).index(value))
    units, sites = (second, first) if turned else (first, second)
    return _Pairs(units, sites, distance, np.arange(len(table)), column), measure


def _by_row(reading: Reading, table: Table, end: End, found: Ints) -> Ints:
    if (found == NOWHERE).any():
        report_unknown(reading, table, [end.texts[code] for code in end.codes], found[end.codes])
    return found[end.codes]


def _corner(table: Table, naming: Naming, sites: Ids) -> str:
    """A wide matrix's column of ids: of those whose own name is not an id, the one that holds the most."""
    others = [header for header in table.columns if not sites.spelling(header)] or list(table.columns)

    def likeness(header: str) -> tuple[bool, int]:
        texts = table.texts(header, MAX_UNITS)
        known = sum(map(naming.knows, set(texts)))
        return known > 0 and not _numbers_rows(table, header), 2 * known - _counts_rows(texts)

    return max(dict.fromkeys(others[:5] + others[-2:]), key=likeness)


def _site_columns(table: Table, corner: str, sites: Ids) -> list[str]:
    """Without those that hold text, such as the units' names, or that number the rows."""
    headers = [header for header in table.columns if header != corner]
    others = [h for h in headers if not sites.spelling(h) and not _counts_rows(table.texts(h, _SAMPLE))]
    figures = {*sample_numbers(table, others), *(h for h in others if has_clock_times(table, [h]))}
    return [header for header in headers if header in figures or sites.spelling(header)]


def _wide(reading: Reading, table: Table, naming: Naming, measure: str | None) -> tuple[_Pairs, str | None]:
    sites = naming.of_sites(list(table.columns))
    corner = _corner(table, naming, sites)
    headers = _site_columns(table, corner, sites)
    measure = _measure(reading, table, corner, headers, measure)
    ends = End.of(table.columns[corner]), End.of(headers)
    first, second, turned = find_ends(reading, table.name, naming, ends, stated=fold(corner) == "unit")
    first = _by_row(reading, table, ends[0], first)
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
    distance = read_values(reading, table, headers, measure)
    row, column = np.divmod(np.arange(distance.size), len(headers))
    positions = np.flatnonzero(np.isin(list(table.columns), headers))
    homes, hosts = (second[column], first[row]) if turned else (first[row], second[column])
    return _Pairs(homes, hosts, distance.ravel(), row, positions[column]), measure


def _only(pairs: _Pairs, kept: np.ndarray) -> _Pairs:
    return pairs if kept.dtype == bool and kept.all() else _Pairs(*(values[kept] for values in pairs))


def _named(table: Table, region: Region, pairs: _Pairs, positions: Ints) -> str:
    shown = [
        f"{table.rows[pairs.row[k]]} ({region.ids[pairs.unit[k]]} → {region.ids[pairs.site[k]]})"
        for k in positions[:_NAMED]
    ]
    return listing(shown + [""] * (len(positions) - len(shown)), _NAMED)


def _with_values(reading: Reading, table: Table, region: Region, pairs: _Pairs) -> _Pairs:
    if not _is_prepared(table) or reading.choices.no_route:
        pairs = _only(pairs, ~no_route(reading, table.name, pairs.distance))
    columns = list(table.columns.values())
    unknown = np.flatnonzero(~(pairs.distance >= 0))
    cells = [
        columns[column][row] for row, column in zip(pairs.row[unknown], pairs.column[unknown], strict=True)
    ]
    blanks = set(filter(is_blank, set(cells)))
    are_blank = np.array([cell in blanks for cell in cells], dtype=bool)
    if len(wrong := unknown[~are_blank]):
        reading.fault(
            say(
                "{file}: rows {rows} hold something other than a distance of 0 or more. Correct them, or "
                "leave them blank to forbid those pairs.",
                file=table.name,
                rows=_named(table, region, pairs, wrong),
            )
        )
    if len(blank := unknown[are_blank & (pairs.unit != pairs.site)[unknown]]):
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
    served = np.bincount(pairs.unit[given], minlength=len(region))
    lacking = lived_in * (may_host.sum() - may_host - served)
    if len(cut_off := np.flatnonzero((lacking > 0) & (served == 0))):
        reading.note(
            say(
                "{file} gives no way to any other site from {ids}, where {people:,.0f} people live. Only a "
                "centre of their own could serve them.",
                file=table.name,
                ids=listing(region.ids[unit] for unit in cut_off),
                people=region.columns["population"][cut_off].sum(),
            )
        )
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
