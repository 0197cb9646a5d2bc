"""The projected people of each area, with nobody counted twice."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from solver.arrays import Floats, Ints
from solver.intake.columns.numbers import read_numbers, zero_if_allowed
from solver.intake.files.table import Table
from solver.intake.joins.matching import NOWHERE
from solver.intake.projections.larger_areas import Areas
from solver.intake.projections.projected import ALL, Layout, Who, counting
from solver.intake.reading import Reading, rows_of
from solver.intake.words import is_total
from solver.messages import listing, say

if TYPE_CHECKING:
    from solver.intake.reshape.tidy import Tidy

_MOST_VARIANTS = 12

# For those of each kind, how many there are in each area. NaN where the table does not say.
People = dict[Who, Floats]


class Projected:
    """One variant's people."""

    def __init__(self, tidy: "Tidy[tuple[int, Who]]") -> None:
        self.tidy = tidy
        self.periods = sorted({period for period, _ in tidy.present()})

    @cached_property
    def _people(self) -> dict[tuple[int, Who], Floats]:
        return self.tidy.without_repeats().by_unit()

    def people(self, period: int) -> People:
        return {who: counts for (when, who), counts in self._people.items() if when == period}


def read_projected(
    reading: Reading, table: Table, layout: Layout, areas: Areas
) -> tuple[Projected, dict[str, Projected]]:
    """The variant to plan for, and any others by name."""
    from solver.intake.reshape.tidy import tidied  # Needs pandas, which a clean file does not.

    counts = read_numbers(reading, table, list(dict.fromkeys(header for _, header in layout.cells)), "people")
    tidy = tidied(areas.of_row, len(areas.names), layout.labels, counts, lambda *cell: layout.cells.get(cell))
    labels = _variant_labels(table, layout, areas, tidy.first_repeat())
    if labels is None:
        return Projected(tidy), {}
    variants = tuple(dict.fromkeys(labels[areas.of_row != NOWHERE].tolist()))
    totals = [variant for variant in variants if all(map(is_total, variant.split(" / ")))]
    chosen = reading.ask("projection_variant", totals[0] if totals else None, options=variants)
    if chosen not in variants:
        reading.fault(
            say(
                "{file} gives each area's people several times: {variants}. If these are alternatives, "
                "choose one. If they are parts of the population, add them up in the file.",
                file=table.name,
                variants=listing(variants, 20),
            ),
            "projection_variant",
        )
        chosen = variants[0]
    # Beside a total, the others are its parts.
    others = [] if totals else [variant for variant in variants if variant != chosen][:_MOST_VARIANTS]
    return Projected(tidy.in_rows(labels == chosen)), {
        v: Projected(tidy.in_rows(labels == v)) for v in others
    }


def _variant_labels(table: Table, layout: Layout, areas: Areas, repeated: Ints) -> np.ndarray | None:
    """Each row's variant, where every area has its rows several times, as for a high and a low case."""
    everywhere = np.flatnonzero(areas.of_row != NOWHERE).tolist()
    telling = [
        table.texts(header)
        for header, cells in table.columns.items()
        if header not in layout.used
        and 1 < len({cells[k] for k in repeated}) == len({cells[k] for k in everywhere})
    ]
    return np.array([" / ".join(texts) for texts in zip(*telling, strict=True)]) if telling else None


def checked(
    reading: Reading, table: Table, areas: Areas, projected: Projected, periods: Collection[int]
) -> Projected:
    """The periods in use, which alone need be whole. Blanks become 0 where the user allows that."""
    tidy = projected.tidy.of_kinds({kind for kind in projected.tidy.kinds if kind[0] in periods})
    labels = table.texts(areas.key) if areas.key else []
    for header, rows, counts in tidy.by_header():
        in_use = np.zeros(len(table))
        in_use[rows] = counts
        zero_if_allowed(reading, table, header, in_use, labels)
    if len(rows := tidy.repeats()):
        reading.fault(
            say(
                "{file}: rows {rows} repeat an area's people for one year and group. Choose the column "
                "that tells them apart, as the area, year, group or sex, or keep one row of each.",
                file=table.name,
                rows=rows_of(table, rows, labels),
            ),
            "projection_unit",
            "projection_period",
            "projection_group",
            "projection_sex",
        )
    return Projected(tidy.with_blanks_as_zero() if reading.choices.suppressed_as_zero else tidy)


def summed(people: Mapping[Who, Floats], whos: Collection[Who] | None) -> Floats | None:
    return np.sum([people[who] for who in whos], axis=0) if whos else None


def everyone(people: Mapping[Who, Floats], groups: Collection[Who]) -> Floats | None:
    """From a total, from bands that leave nobody out, or from all the region's groups."""
    if whos := counting(ALL, people):
        return summed(people, whos)
    each = [counting(group, people) for group in groups]
    return summed(people, [who for whos in each for who in whos or ()]) if all(each) else None
