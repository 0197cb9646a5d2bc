"""Which column is which. A guess is made only where one column stands out."""

import re
from collections.abc import Collection, Iterable

import numpy as np

from solver.arrays import Floats
from solver.intake.columns.bands import bands_of, everyone_once
from solver.intake.columns.numbers import read_numbers, sample_numbers
from solver.intake.columns.people_words import counts_others, is_count, is_everyone, names_people
from solver.intake.files.table import Table
from solver.intake.reading import Reading
from solver.intake.words import WORDS, fold, is_code, mentioning, named, names_rows

LATER_PERIOD = re.compile(r"(.+)_[pP](\d+)")


def id_column(table: Table, *own_words: str, or_row_numbers: bool = False) -> str | None:
    """A column such as FID is passed over for a code, unless `or_row_numbers`."""
    if exact := next((header for header in table.columns if header.lower() == "id"), None):
        return exact
    worded = list(filter(is_code, mentioning(table.columns, "id")))
    suffixed = [h for h in table.columns if re.search(r"\d\dcd$|id$", fold(h))]
    coded = worded or suffixed
    if not or_row_numbers and any(map(names_rows, coded)):
        codes = [h for h in table.columns if is_code(h) and len(set(table.columns[h])) == len(table)]
        coded = [header for header in codes if not names_rows(header)] or coded
    variety = {header: len(set(table.columns[header])) for header in coded}
    best = max(coded, key=variety.__getitem__, default=None)
    return named(table.columns, *own_words) or (best if best and variety[best] > len(table) / 2 else None)


def id_or_name_column(table: Table, *own_words: str) -> str | None:
    """Many tables have only names, which serve as long as no two are alike."""
    name = name_column(table)
    distinct = name and len(set(table.texts(name)) - {""}) == len(table)
    return id_column(table, *own_words) or (name if distinct else None)


def _locates(header: str) -> bool:
    kinds = ("lon", "lat", "x", "y", "geometry")
    worded = any(fold(header) in WORDS[kind] for kind in kinds) or mentioning([header], "geometry")
    return bool(
        worded
        or (mentioning([header], "lon") and "longterm" not in fold(header))
        or mentioning([header], "lat")
        or re.match("intpt|bng", fold(header))
    )


def is_label(header: str) -> bool:
    """Named like a code, a coordinate or something that GIS tools add, whatever numbers it holds."""
    return is_code(header) or names_rows(header) or _locates(header) or fold(header).endswith("fp")


def only_locates(table: Table, header: str) -> bool:
    """It tells where a row is, in its file or on the map, and nothing of whom it counts."""
    return _locates(header) or is_running_number(table, header)


def is_running_number(table: Table, header: str) -> bool:
    """It numbers the rows, and so says nothing of which area a row is."""
    top = table.texts(header, 20)
    if not all(text.isdecimal() and len(text) < 10 for text in top) or len(set(top)) < len(top):
        return False
    texts = table.texts(header)
    if names_rows(header) and len(set(texts)) == len(texts) and not has_no_header(table):
        return True
    return bool(texts) and texts[0] in "01" and texts == [str(k + int(texts[0])) for k in range(len(texts))]


def has_no_header(table: Table) -> bool:
    return all(header.startswith("(") for header in table.columns)


def only_count(table: Table, besides: Collection[str]) -> str | None:
    """Of a table of people with no header: its one column of whole numbers."""
    if not has_no_header(table):
        return None
    figures = sample_numbers(table, [header for header in table.columns if header not in besides])
    counts = [
        h for h, values in figures.items() if not is_running_number(table, h) and not (values % 1 > 0).any()
    ]
    return counts[0] if len(counts) == 1 else None


def text_columns(table: Table, headers: Iterable[str]) -> list[str]:
    headers = list(headers)
    numbers = sample_numbers(table, headers)
    return [header for header in headers if header not in numbers]


def name_column(table: Table) -> str | None:
    worded = mentioning(table.columns, "name")
    return named(table.columns, "name", "place") or max(
        worded, key=lambda h: len(set(table.columns[h])), default=None
    )


def coordinate_columns(table: Table) -> tuple[str | None, str | None]:
    def column(degrees: str, metres: str) -> str | None:
        worded = mentioning(table.columns, degrees) or mentioning(table.columns, metres)
        return named(table.columns, degrees, metres) or (worded[0] if len(worded) == 1 else None)

    return column("lon", "x"), column("lat", "y")


def is_located(table: Table) -> bool:
    return table.shapes is not None or all(coordinate_columns(table))


def population_column(table: Table, *, alone: bool = False) -> str | None:
    """With `alone`, the table was given for its people, so its only count needs no telling name."""
    if exact := next((header for header in table.columns if header.lower() == "population"), None):
        return exact
    if usual := named(table.columns, "population"):
        return usual
    labels = {h: table.labels.get(h, h) for h in table.columns if not is_code(h)}
    if people := [h for h in labels if names_people(h) or names_people(labels[h])]:
        people = list(sample_numbers(table, people)) or people
        return people[0] if len(people) == 1 else None
    by_age_or_sex = bands_of(labels.values())
    # A total may be that of households.
    if not by_age_or_sex and any(map(counts_others, [table.name, *labels.values()])):
        return None
    totals = [h for h in labels if is_everyone(labels[h]) and (len(fold(labels[h])) > 1 or by_age_or_sex)]
    if totals := list(sample_numbers(table, totals)):
        return totals[0] if len(totals) == 1 else None
    figures = [h for h in labels if is_count(labels[h]) or re.fullmatch(r"(mid\W?)?(19|20)\d\d", h.lower())]
    is_long = any(mentioning(table.columns, kind) for kind in ("group", "sex"))
    return figures[0] if len(figures) == 1 and (alone or is_long) and sample_numbers(table, figures) else None


def numbers_in(reading: Reading, table: Table, header: str) -> Floats:
    """For a guess or a report: whatever is wrong with them is not said here."""
    return read_numbers(reading.aside(), table, [header], "people")[header]


def people_in(
    reading: Reading, table: Table, guess: str | None = None, *, alone: bool = False
) -> Floats | None:
    """Each row's people, as far as they can be told yet."""
    chosen = [header for header in table.columns if fold(header) == fold(reading.choices.population or "-")]
    if (
        header := chosen[0]
        if chosen and reading.choices.population
        else guess or population_column(table, alone=alone)
    ):
        return numbers_in(reading, table, header)
    groups = everyone_once(bands_of(table.columns))
    return np.sum([numbers_in(reading, table, group) for group in groups], axis=0) if groups else None
