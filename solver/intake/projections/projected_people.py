"""The projected people of each area, with nobody counted twice."""

from collections.abc import Collection, Mapping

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

# For those of each kind, how many there are in each area. NaN where the table does not say.
People = dict[Who, Floats]


class Projected:
    def __init__(self, reading: Reading, table: Table, layout: Layout, areas: Areas) -> None:
        self._reading, self._table, self._areas = reading, table, areas
        self._labels = table.texts(areas.key) if areas.key else []
        kept = self._one_variant(layout, areas.of_row != NOWHERE)
        self._entries = [entry._replace(rows=entry.rows[kept[entry.rows]]) for entry in layout.entries]
        self._entries = [entry for entry in self._entries if len(entry.rows)]
        self._values = read_numbers(reading, table, list({e.header: 0 for e in self._entries}), "people")
        self.periods = sorted({entry.period for entry in self._entries})

    def people(self, period: int) -> People:
        people: People = {}
        for _, who, rows, header in (entry for entry in self._entries if entry.period == period):
            counts = people.setdefault(who, np.full(len(self._areas.names), np.nan))
            counts[self._areas.of_row[rows]] = self._values[header][rows]
        return people

    def check(self, periods: Collection[int]) -> None:
        """Only the periods in use need be whole. Blanks become 0 where the user allows that."""
        entries = [entry for entry in self._entries if entry.period in periods]
        for header in dict.fromkeys(entry.header for entry in entries):
            rows = np.concatenate([entry.rows for entry in entries if entry.header == header])
            in_use = np.zeros(len(self._table))
            in_use[rows] = self._values[header][rows]
            self._values[header][rows] = zero_if_allowed(
                self._reading, self._table, header, in_use, self._labels
            )[rows]
        alike: dict[tuple[int, Who], list[Ints]] = {}
        for entry in entries:
            alike.setdefault((entry.period, entry.who), []).append(entry.rows)
        repeats = [self._repeated(np.concatenate(rows)) for rows in alike.values()]
        if len(rows := np.unique(np.concatenate([np.zeros(0, np.int64), *repeats]))):
            self._reading.fault(
                say(
                    "{file}: rows {rows} repeat an area's people for one year and group. Choose the column "
                    "that tells them apart, as the area, year, group or sex, or keep one row of each.",
                    file=self._table.name,
                    rows=rows_of(self._table, rows, self._labels),
                ),
                "projection_unit",
                "projection_period",
                "projection_group",
                "projection_sex",
            )

    def first_rows(self) -> Ints:
        """A row of each area, for messages."""
        rows = np.zeros(len(self._areas.names) + 1, dtype=np.int64)
        rows[self._areas.of_row[::-1]] = np.arange(len(self._table))[::-1]
        return rows

    def _repeated(self, rows: Ints) -> Ints:
        places = self._areas.of_row[rows]
        return rows[np.bincount(places)[places] > 1]

    def _one_variant(self, layout: Layout, kept: np.ndarray) -> np.ndarray:
        """Where every area has its rows several times, as for a high and a low case, one set is chosen."""
        table = self._table
        rows = next((own for e in layout.entries if len(own := self._repeated(e.rows[kept[e.rows]]))), None)
        if rows is None:
            return kept
        rows = rows[self._areas.of_row[rows] == self._areas.of_row[rows[0]]]
        everywhere = np.flatnonzero(kept).tolist()
        telling = [
            table.texts(header)
            for header, cells in table.columns.items()
            if header not in layout.used
            and 1 < len({cells[k] for k in rows}) == len({cells[k] for k in everywhere})
        ]
        if not telling:
            return kept
        labels = np.array([" / ".join(texts) for texts in zip(*telling, strict=True)])
        variants = tuple(dict.fromkeys(labels[everywhere].tolist()))
        totals = [variant for variant in variants if all(map(is_total, variant.split(" / ")))]
        chosen = self._reading.ask("projection_variant", totals[0] if totals else None, options=variants)
        if chosen not in variants:
            self._reading.fault(
                say(
                    "{file} gives each area's people several times: {variants}. If these are alternatives, "
                    "choose one. If they are parts of the population, add them up in the file.",
                    file=table.name,
                    variants=listing(variants, 20),
                ),
                "projection_variant",
            )
        return kept & (labels == (chosen if chosen in variants else variants[0]))


def summed(people: Mapping[Who, Floats], whos: Collection[Who] | None) -> Floats | None:
    return np.sum([people[who] for who in whos], axis=0) if whos else None


def everyone(people: Mapping[Who, Floats], groups: Collection[Who]) -> Floats | None:
    """From a total, from bands that leave nobody out, or from all the region's groups."""
    if whos := counting(ALL, people):
        return summed(people, whos)
    each = [counting(group, people) for group in groups]
    return summed(people, [who for whos in each for who in whos or ()]) if all(each) else None
