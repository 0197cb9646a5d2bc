"""The one reshaper of long tables, of people and of projections alike.

A table is melted into a row for each count, and pivoted into a column for each kind of people.
Import this only once a table is known to be long: pandas takes a while to load.
"""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Generic, Self, TypeVar

import numpy as np
import pandas as pd

from solver.arrays import Flags, Floats, Ints

Kind = TypeVar("Kind", bound=Hashable)
Label = TypeVar("Label", bound=Hashable)

_NO_KIND = -1


@dataclass(frozen=True, eq=False)
class Tidy(Generic[Kind]):
    """`cells` has the columns row, header, unit, kind and count. A kind there is a position in `kinds`."""

    cells: pd.DataFrame
    kinds: tuple[Kind, ...]
    unit_count: int

    def present(self) -> list[Kind]:
        return [self.kinds[kind] for kind in self.cells["kind"].unique()]

    def of_kinds(self, kinds: Collection[Kind]) -> Self:
        wanted = [position for position, kind in enumerate(self.kinds) if kind in kinds]
        return replace(self, cells=self.cells[self.cells["kind"].isin(wanted)])

    def in_rows(self, kept: Flags) -> Self:
        return replace(self, cells=self.cells[kept[self.cells["row"].to_numpy()]])

    def by_header(self) -> Iterator[tuple[str, Ints, Floats]]:
        """Each column's rows and counts."""
        for header, cells in self.cells.groupby("header", sort=False, observed=True):
            yield str(header), cells["row"].to_numpy(), cells["count"].to_numpy()

    def repeats(self) -> Ints:
        """The rows that count the same kind of people in the same unit as some other cell does."""
        return np.unique(self.cells["row"][self.cells.duplicated(["unit", "kind"], keep=False)])

    def first_repeat(self) -> Ints:
        """The rows of one unit and kind that has several. Empty if none has."""
        twice = self.cells[self.cells.duplicated(["unit", "kind", "header"], keep=False)]
        alike = twice.groupby(["unit", "kind", "header"], sort=False, observed=True).ngroup() == 0
        return twice["row"][alike].to_numpy()

    def without_repeats(self) -> Self:
        return replace(self, cells=self.cells.drop_duplicates(["unit", "kind"]))

    def with_blanks_as_zero(self) -> Self:
        return replace(self, cells=self.cells.assign(count=self.cells["count"].fillna(0).clip(lower=0)))

    def by_unit(self) -> dict[Kind, Floats]:
        """Each kind's sum in each unit. NaN where the table does not say."""
        sums = self.cells.groupby(["kind", "unit"])["count"].sum(min_count=1)
        wide = sums.unstack("unit").reindex(columns=range(self.unit_count))
        return dict(
            zip((self.kinds[kind] for kind in wide.index), wide.to_numpy(float, copy=True), strict=True)
        )


def tidied(
    units: Ints,
    unit_count: int,
    labels: Sequence[Label],
    counts: Mapping[str, Floats],
    kind_of: Callable[[Label, str], Kind | None],
) -> Tidy[Kind]:
    """Each row has a unit (negative for none), a label, and a count under each header.

    `kind_of` tells whom the cell of a label and a header counts, or None to leave it out.
    """
    rows = np.flatnonzero(units >= 0)
    label, distinct = pd.factorize(
        np.fromiter(labels, dtype=object, count=len(labels))[rows], use_na_sentinel=False
    )
    found = [[kind_of(each, header) for header in counts] for each in distinct]
    kinds = tuple(dict.fromkeys(kind for some in found for kind in some if kind is not None))
    position = {kind: k for k, kind in enumerate(kinds)}
    codes = np.array(
        [[_NO_KIND if k is None else position[k] for k in some] for some in found], dtype=np.int64
    )
    # Headers are the user's texts, which may be any of the names used here.
    wide = pd.DataFrame({k: values[rows] for k, values in enumerate(counts.values())})
    long = wide.assign(row=rows, unit=units[rows], label=label).melt(
        ["row", "unit", "label"], var_name="header", value_name="count"
    )
    header = long["header"].to_numpy(np.int64)
    cells = long.assign(
        header=pd.Categorical.from_codes(header, pd.Index(list(counts))),
        kind=codes.reshape(len(distinct), len(counts))[long.pop("label"), header],
    )
    return Tidy(cells[cells["kind"] != _NO_KIND], kinds, unit_count)


def added_up(units: Ints, counts: Mapping[str, Floats]) -> dict[str, Floats]:
    """Each column's sum in each unit, where no label matters. Every unit has a row."""
    sums = pd.DataFrame(counts).groupby(units).sum()
    return {header: sums[header].to_numpy(float) for header in counts}
