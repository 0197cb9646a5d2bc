"""Which columns are the age and sex groups."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.intake.columns.ages import ALL_AGES
from solver.intake.columns.bands import HANDY_GROUPS, bands_of, everyone_once
from solver.intake.columns.numbers import sample_numbers
from solver.intake.columns.people_words import counts_others, is_derived
from solver.intake.files.table import Table

_MOST_COLUMNS = 5_000
_FIRST_ROWS = 5
# Groups that are named as such are still meant as the groups if they miss the population by this share.
_NEARLY = 0.1
# Offices blur each cell by itself, so a total may miss its parts by this share, and by one person each.
_BLUR = 0.03


def group_sets(table: Table, population: str, candidates: Sequence[str]) -> list[tuple[str, ...]]:
    """Runs of neighbouring columns that add up to the population in every row looked at. No two overlap."""
    counted = [h for h in candidates if not (is_derived(table.labels.get(h, h)) or counts_others(h))]
    numbers = sample_numbers(table, [population, *counted[:_MOST_COLUMNS]])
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


def likeliest_groups(
    table: Table, population: str | None, candidates: Sequence[str], sets: list[tuple[str, ...]]
) -> tuple[str, ...]:
    """Ages before anything else, and the finest set that is still handy."""
    aged = [found for found in sets if _are_ages(found)]
    named = _named_bands(table, population, candidates)
    if not aged and named and (_are_ages(named) or not sets):
        return named
    handy = [found for found in aged or sets if len(found) <= HANDY_GROUPS]
    return max(handy, key=len) if handy else min(aged or sets, key=len, default=())


def unnamed_total(table: Table, groups: Sequence[str], candidates: Sequence[str]) -> tuple[str, bool] | None:
    """The column that is the groups' sum or near it, whatever its name, and whether it is just that."""
    counted = np.sum(list(sample_numbers(table, groups).values()), axis=0)
    known = np.asarray(counted > 0)
    if not known.any():
        return None
    others = [h for h in candidates if h not in groups and not (is_derived(h) or counts_others(h))]
    misses = {h: abs(values - counted)[known] for h, values in sample_numbers(table, others).items()}
    near = [h for h, miss in misses.items() if (miss <= _BLUR * counted[known] + len(groups)).mean() > 0.9]
    best = min(near, key=lambda header: np.nansum(misses[header]), default=None)
    return None if best is None else (best, bool((misses[best] <= len(groups) / 2).all()))


def _are_ages(headers: Sequence[str]) -> bool:
    return sum(band.ages != ALL_AGES for band in bands_of(headers).values()) > len(headers) / 2


def _named_bands(table: Table, population: str | None, candidates: Sequence[str]) -> tuple[str, ...]:
    """Columns whose names count everyone once, wherever they stand, unless they are percentages."""
    numbers = sample_numbers(table, bands_of(candidates[:_MOST_COLUMNS]))
    groups = everyone_once(bands_of(numbers))
    if not groups:
        return ()
    counted = np.sum([numbers[group] for group in groups], axis=0)
    total = sample_numbers(table, [population]).get(population) if population else None
    if total is None:
        are_shares = all(np.nan_to_num(abs(counted - 100)) < 3) or all(np.nan_to_num(counted) < 1.05)
        return () if are_shares or population else groups
    known = np.isfinite(counted) & (total > 0)
    return groups if (abs(counted - total) <= _NEARLY * total)[known].sum() > known.sum() / 2 else ()


def _runs(counts: Floats, total: Floats) -> list[tuple[float, int, int, int, int]]:
    """Each run that adds up, with keys that sort the exact before the rounded, then from the left."""
    runs = []
    # Summing every run in every row would take minutes for a table by single years, sex and origin.
    few = np.argsort(np.isnan(counts).sum(axis=0), kind="stable")[:_FIRST_ROWS]
    for start in range(len(counts) - 1):
        rounding = np.arange(1, len(counts) - start + 1)[:, None] / 2
        fails = abs(np.cumsum(counts[start:, few], axis=0) - total[few]) > rounding
        for last in np.flatnonzero(fails[1:].sum(axis=1) == 0) + 1:
            miss = abs(counts[start : start + last + 1].sum(axis=0) - total)
            if not (known := np.isfinite(miss).sum()):
                break
            if (miss <= rounding[last]).sum() == known:
                inexact = float((miss > 1e-6).sum() > known / 2)
                runs.append((inexact, start, -int(last), start, start + int(last) + 1))
    return runs
