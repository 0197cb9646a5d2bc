"""Which column is which. A guess is made only where one column stands out."""

import re
from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.region.files.table import Table
from solver.region.intake.numbers import sample_numbers
from solver.region.words import WORDS, fold, mentioning, named, parts

LATER_PERIOD = re.compile(r"(.+)_[pP](\d+)")
_AGE_BAND = re.compile(
    r"\d+\s*([-–_]|to|bis)\s*(\d+|plus)|\d\s*\+|(?<![a-z])(aged?|yaş|yas|alter)(?![a-z])", re.I
)
_MOST_COLUMNS = 400


def id_column(table: Table, *own_words: str) -> str | None:
    if exact := next((header for header in table.columns if header.lower() == "id"), None):
        return exact
    coded = mentioning(table.columns, "id") or [
        h for h in table.columns if re.search(r"\d\dcd$|id$", fold(h))
    ]
    variety = {header: len(set(table.columns[header])) for header in coded}
    best = max(coded, key=variety.__getitem__, default=None)
    return named(table.columns, *own_words) or (best if best and variety[best] > len(table) / 2 else None)


def id_or_name_column(table: Table, *own_words: str) -> str | None:
    """Many tables have only names, which serve as long as no two are alike."""
    name = name_column(table)
    distinct = name and len(set(table.texts(name)) - {""}) == len(table)
    return id_column(table, *own_words) or (name if distinct else None)


def is_label(header: str) -> bool:
    """Named like a code, a coordinate or something that GIS tools add, whatever numbers it holds."""
    words = parts(header)
    kinds = ("id", "lon", "lat", "x", "y", "row", "geometry")
    return any(mentioning([header], kind) or fold(header) in WORDS[kind] for kind in kinds) or bool(
        re.search(r"\d\dcd$|(?<!pa)(?<!cov)id$|fp$|^intpt|^bng", "".join(words))
    )


def is_running_number(table: Table, header: str) -> bool:
    """It numbers the rows, as FID does, and so says nothing of which area a row is."""
    texts = table.texts(header)
    if not all(text.isdecimal() and len(text) < 10 for text in texts):
        return False
    if fold(header) in WORDS["row"] or re.fullmatch(r"\(\d+\)|unnamed.*", header.lower()):
        return True
    first = int(texts[0]) if texts else 0
    return first <= 1 and texts == [str(number) for number in range(first, first + len(texts))]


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


def population_column(table: Table) -> str | None:
    """Also one with a year in its name, such as "Nüfus 2023", if there is just one."""
    if exact := next((header for header in table.columns if header.lower() == "population"), None):
        return exact
    dated = [
        header
        for header in table.columns
        if "".join(part for part in parts(header) if not re.fullmatch(r"(19|20)\d\d", part))
        in WORDS["population"]
    ]
    return named(table.columns, "population") or (
        dated[0] if len(dated) == 1 else named(table.columns, "total")
    )


def group_sets(table: Table, population: str, candidates: Sequence[str]) -> list[tuple[str, ...]]:
    """Runs of neighbouring columns that add up to the population in most rows. No two overlap."""
    numbers = sample_numbers(table, [population, *candidates[:_MOST_COLUMNS]])
    total = numbers.pop(population, None)
    if total is None or not numbers or not (total > 0).any():
        return []
    headers, lived_in = list(numbers), total > 0
    counts = np.array(list(numbers.values()))[:, lived_in]
    taken: set[int] = set()
    chosen = []
    for *_, start, end in sorted(_runs(np.where(counts >= 0, counts, np.nan), total[lived_in])):
        if taken.isdisjoint(range(start, end)):
            taken.update(range(start, end))
            chosen.append((start, end))
    return [tuple(headers[start:end]) for start, end in sorted(chosen)]


def age_bands(table: Table, candidates: Sequence[str]) -> tuple[str, ...]:
    """Columns that are named like age groups, whether or not they add up."""
    bands = tuple(sample_numbers(table, [header for header in candidates if _AGE_BAND.search(header)]))
    return bands if len(bands) > 1 else ()


def _runs(counts: Floats, total: Floats) -> list[tuple[float, int, int, int, int]]:
    """Each run that adds up, with keys that sort the exact before the rounded, then from the left."""
    runs = []
    for start in range(len(counts) - 1):
        miss = abs(np.cumsum(counts[start:], axis=0) - total)
        rounding = np.arange(1, len(miss) + 1)[:, None] / 2
        known = np.isfinite(miss).sum(axis=1)
        for last in np.flatnonzero((miss <= rounding).sum(axis=1) > known / 2):
            if last:
                inexact = float((miss[last] > 1e-6).sum() > known[last] / 2)
                runs.append((inexact, start, -int(last), start, start + int(last) + 1))
    return runs
