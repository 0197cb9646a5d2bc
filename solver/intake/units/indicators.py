"""The units' other figures, such as a deprivation score. No plan depends on them: they show who gains."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.intake.columns.guesses import LATER_PERIOD, is_label, is_running_number
from solver.intake.columns.numbers import read_numbers, sample_numbers
from solver.intake.files.table import Table
from solver.intake.joins.join import find_units
from solver.intake.joins.matching import NOWHERE, check_ids
from solver.intake.reading import Reading, columns_of, rows_of
from solver.messages import listing, say
from solver.region.region import Region

_MOST = 40


def read_indicators(reading: Reading, table: Table, used: Collection[str | None]) -> dict[str, Floats]:
    """The columns of numbers that differ between units and name nothing. NaN where a value is missing."""
    spare = [h for h in table.columns if h not in used and not LATER_PERIOD.fullmatch(h) and not is_label(h)]
    indicators: dict[str, Floats] = {}
    for header in sample_numbers(table, spare):
        trial = reading.aside()
        values = read_numbers(trial, table, [header], "amount")[header]
        varies = len(np.unique(values[np.isfinite(values)])) > 1
        is_code = any(re.fullmatch(r"0\d+", text) for text in table.texts(header))
        if varies and not (trial.is_faulty or is_code or is_running_number(table, header)):
            indicators[header] = values
        if len(indicators) == _MOST:
            break
    return indicators


def with_indicators(reading: Reading, region: Region, by_unit: Table, table: Table) -> Region:
    """From a further table, which may cover more units than the region's, or fewer.

    `by_unit` has a row for each unit.
    """
    missing = say(
        "{file}: which column holds the units' ids? It has: {columns}.",
        file=table.name,
        columns=columns_of(table),
    )
    named = find_units(reading, "indicator_id", by_unit, region.ids, table, missing)
    if named is None:
        return region
    key, _, units = named
    table, units = table.take(np.flatnonzero(units != NOWHERE)), units[units != NOWHERE]
    check_ids(reading, table, [region.ids[unit] for unit in units], "indicator_id")
    found = read_indicators(reading, table, [key]) if len(table) else {}
    if not found:
        reading.fault(
            say(
                "{file} has no column of numbers that differ between the region's units. Choose the column "
                "with their ids, or do not use the file.",
                file=table.name,
            ),
            "indicator_id",
        )
        return region
    people, joined = region.columns["population"], {}
    for header, values in found.items():
        joined[header] = np.full(len(region), np.nan)
        joined[header][units] = values
        if len(unknown := np.flatnonzero(np.isnan(values))):
            rows = rows_of(table, unknown, table.texts(key))
            reading.note(
                say(
                    "{file}: {column} is not known in rows {rows}.", file=table.name, column=header, rows=rows
                )
            )
    reading.note(say("{file}: {columns} can show who gains.", file=table.name, columns=listing(joined)))
    if len(absent := np.setdiff1d(np.flatnonzero(people), units)):
        reading.note(
            say(
                "{file} has no rows for {ids} (people: {people:,.0f}), so their figures are unknown.",
                file=table.name,
                ids=listing(region.ids[unit] for unit in absent),
                people=people[absent].sum(),
            )
        )
    return replace(region, indicators={**region.indicators, **joined})
