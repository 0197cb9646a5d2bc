"""Whom each cell of a table of projections counts, and when."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from solver.intake.columns.ages import (
    ALL_AGES,
    EVERYONE,
    Band,
    band_of,
    common,
    fitted,
    sex_of,
    tiling,
    with_open_end,
)
from solver.intake.columns.guesses import LATER_PERIOD, population_column
from solver.intake.columns.numbers import sample_numbers
from solver.intake.files.table import Table
from solver.intake.reading import Reading, columns_of, rows_of
from solver.intake.words import fold, mentioning, named, parts
from solver.messages import listing, say
from solver.scenario import MAX_PERIODS

YEAR = re.compile(r"(?<!\d)(?:19|2[01])\d\d(?!\d)")
_VALUE_WORDS = {"projected", "projection", "forecast", "mid", "year", "obs", "value", "tahmin", "prognose"}


class Who(NamedTuple):
    """Those of a band of ages and sexes, within a group of the region that is known only by its name."""

    band: Band
    name: str = ""


ALL = Who(EVERYONE)


class Counted(NamedTuple):
    """Such people in that period. A row or a header that does not tell the period has None."""

    period: int | None
    who: Who


class Layout(NamedTuple):
    """`labels` say what each row counts, and `cells` what each label counts under each header.

    `used` are the columns that hold periods, groups or people, and so name no place.
    """

    labels: list[Counted | None]
    cells: dict[tuple[Counted | None, str], tuple[int, Who]]
    used: set[str]


def members(groups: Sequence[str]) -> dict[str, Who]:
    """Groups are bands if their names say so and count everyone once. Other bands can then be matched."""
    bands = fitted({group: band for group in groups if (band := band_of(group))})
    opened = with_open_end(bands.values())
    if len(tiling(EVERYONE, opened.values()) or ()) == len(groups):
        return {group: Who(opened[band]) for group, band in bands.items()}
    return {group: Who(EVERYONE, group) for group in groups}


def read_layout(reading: Reading, table: Table, names: Mapping[str, Who]) -> Layout:
    """`names` are the region's groups."""
    period = reading.column("projection_period", table, _period_column(table))
    group = reading.column("projection_group", table, _group_column(table))
    sexes = [header for header in mentioning(table.columns, "sex") if header != group]
    sex = reading.column("projection_sex", table, sexes[0] if len(sexes) == 1 else None)
    whos = _row_whos(reading, table, group, sex, names)
    spare = [header for header in table.columns if header not in (period, group, sex)]
    headers: Mapping[str, Counted]
    if period is None:
        headers = {header: found for header in spare if (found := _dated_header(header, names))}
        labels = [who and Counted(None, who) for who in whos]
    else:
        headers = {h: Counted(None, who) for h, who in _people_columns(reading, table, spare, names).items()}
        periods = _row_periods(reading, table, period)
        labels = [
            None if when is None else who and Counted(when, who)
            for when, who in zip(periods, whos, strict=True)
        ]
    cells = _cells(filter(None, dict.fromkeys(labels)), headers)
    if not cells and not reading.is_faulty:
        reading.fault(
            say(
                "{file}: no projections were found. Give a column of periods or years, or name columns "
                "such as population_p2 or 2030.",
                file=table.name,
            ),
            "projection_period",
        )
    return Layout(labels, cells, {*filter(None, (period, group, sex)), *headers})


def _cells(
    labels: Iterable[Counted], headers: Mapping[str, Counted]
) -> dict[tuple[Counted | None, str], tuple[int, Who]]:
    cells = {
        (label, header): (label.period or column.period or 0, who)
        for label in labels
        for header, column in headers.items()
        if (who := _both(label.who, column.who))
    }
    opened = with_open_end({who.band for _, who in cells.values()})
    return {cell: (period, Who(opened[who.band], who.name)) for cell, (period, who) in cells.items()}


def _period_column(table: Table) -> str | None:
    """By its name, or as the one column that holds only years."""
    if header := named(table.columns, "period"):
        return header
    worded = mentioning(table.columns, "period") + [h for h in table.columns if fold(h) in ("date", "time")]
    dated = [h for h in worded if all(len(YEAR.findall(text)) == 1 for text in table.texts(h, 50))]
    return dated[0] if len(dated) == 1 and not YEAR.search(dated[0]) else None


def _group_column(table: Table) -> str | None:
    worded = [h for h in mentioning(table.columns, "group") if not re.search(r"\d", h) and not band_of(h)]
    return named(table.columns, "group") or (worded[0] if len(worded) == 1 else None)


def _who(label: str, names: Mapping[str, Who]) -> Who | None:
    alike = [who for name, who in names.items() if fold(name) == fold(label) and who.name]
    if label in names or len(alike) == 1:
        return names[label] if label in names else alike[0]
    return Who(band) if (band := band_of(label)) else None


def _whos(labels: Iterable[str], names: Mapping[str, Who]) -> dict[str, Who | None]:
    whos = {label: _who(label, names) for label in labels}
    bands = fitted({label: who.band for label, who in whos.items() if who})
    return {label: who and Who(bands[label], who.name) for label, who in whos.items()}


def _both(first: Who, second: Who) -> Who | None:
    return Who(band, first.name or second.name) if (band := common(first.band, second.band)) else None


def _dated_header(header: str, names: Mapping[str, Who]) -> Counted | None:
    if found := LATER_PERIOD.fullmatch(header):
        period, label = int(found[2]), found[1]
    elif len(years := YEAR.findall(header)) == 1:
        period, label = int(years[0]), YEAR.sub(" ", header, 1)
    else:
        return None
    plain = " ".join(word for word in parts(label) if word not in _VALUE_WORDS | {"y", "x"})
    who = _who(label, names) or (_who(plain, names) if plain else ALL)
    return Counted(period, who) if who else None


def _people_columns(
    reading: Reading, table: Table, spare: list[str], names: Mapping[str, Who]
) -> dict[str, Who]:
    counts = sample_numbers(table, spare)
    by_name = {h: who for h, who in _whos(spare, names).items() if who and (h in counts or who.name)}
    parts_only = {header: who for header, who in by_name.items() if who != ALL}
    missing = say(
        "{file}: which column holds the projected people? It has: {columns}.",
        file=table.name,
        columns=columns_of(table),
    )
    worded = [h for h in spare if h not in parts_only and {*parts(h)} <= _VALUE_WORDS | {"population"}]
    guess = population_column(table) or next((h for h in by_name if h not in parts_only), None)
    if not (guess or parts_only):
        guess = named(spare, "value") or (worded[0] if len(worded) == 1 else None)
    total = reading.column("projection_people", table, guess, None if parts_only else missing)
    return parts_only | ({total: ALL} if total else {})


@lru_cache(maxsize=1000)
def _period_number(text: str) -> int | None:
    """From 2, 2.0, "period 2", 2030 or 2030-06-30."""
    if len(years := YEAR.findall(text)) == 1:
        return int(years[0])
    found = re.fullmatch(r"[^\d-]*(\d{1,4}(\.\d*)?([eE]\+?0?\d)?)", text)
    return int(float(found[1])) if found and float(found[1]).is_integer() else None


def _row_periods(reading: Reading, table: Table, header: str) -> list[int | None]:
    texts = table.texts(header)
    periods = [_period_number(text) for text in texts]
    if unclear := [row for row, period in enumerate(periods) if period is None]:
        reading.fault(
            say(
                "{file}: rows {rows} have no period. Use 2 to {most}, or years.",
                file=table.name,
                rows=rows_of(table, unclear, texts),
                most=MAX_PERIODS,
            ),
            "projection_period",
        )
    return periods


def _row_whos(
    reading: Reading, table: Table, group: str | None, sex: str | None, names: Mapping[str, Who]
) -> list[Who | None]:
    labels = list(zip(*(table.texts(h) if h else ["total"] * len(table) for h in (group, sex)), strict=True))
    ages = _whos(dict.fromkeys(label for label, _ in labels), names)
    sexes = {label: sex_of(label) for label in dict.fromkeys(label for _, label in labels)}
    if strange := [label for label, who in ages.items() if who is None]:
        reading.fault(
            say(
                "{file}: {groups} are not groups of the region. Its groups are: {known}.",
                file=table.name,
                groups=listing(strange),
                known=listing([*names, "population"], 30),
            ),
            "projection_group",
        )
    if strange := [label for label, meant in sexes.items() if meant is None]:
        reading.fault(
            say(
                "{file}: it is not clear which sex is meant by {labels}. Write male, female or total.",
                file=table.name,
                labels=listing(strange),
            ),
            "projection_sex",
        )
    whos = {
        (label, word): _both(who, Who(Band(ALL_AGES, meant)))
        for label, word in set(labels)
        if (who := ages[label]) and (meant := sexes[word])
    }
    return [whos.get(pair) for pair in labels]


def counting(wanted: Who, known: Collection[Who]) -> list[Who] | None:
    """Some of `known` that count everyone in `wanted` exactly once."""
    found = tiling(wanted.band, [who.band for who in known if who.name == wanted.name])
    return [Who(band, wanted.name) for band in found] if found else None


def enclosing(wanted: Who, known: Collection[Who]) -> list[Who] | None:
    """As `counting`, for the narrowest band that holds `wanted`: 5 to 14 for those aged 5 to 11."""
    if wanted.name:
        return counting(wanted, known)
    youngest, oldest = wanted.band.ages
    starts = sorted({who.band.ages[0] for who in known if who.band.ages[0] <= youngest}, reverse=True)
    ends = sorted({who.band.ages[1] for who in known if who.band.ages[1] >= oldest})
    ranges = sorted(product(starts[:3], ends[:3]), key=lambda ages: (ages[1] - ages[0], -ages[0]))
    wider = (Who(Band(ages, sex)) for ages in ranges for sex in (wanted.band.sex, EVERYONE.sex))
    return next(filter(None, (counting(who, known) for who in wider)), None)
