"""Periods as files write them: a column `<name>_p2` replaces `<name>` in period 2, and so on."""

import re
from collections.abc import Mapping, Sequence
from typing import Protocol

from solver.arrays import Floats

Columns = Mapping[str, Floats]

_LATER = re.compile(r"(.+)_p([2-9]|[1-9]\d)")


class HasPeriods(Protocol):
    @property
    def columns(self) -> Columns: ...

    @property
    def later(self) -> tuple[Columns, ...]: ...


def suffixed_columns(region: HasPeriods) -> dict[str, Floats]:
    """Every period's columns in one table."""
    later = {
        f"{name}_p{number}": values
        for number, columns in enumerate(region.later, start=2)
        for name, values in columns.items()
    }
    return {**region.columns, **later}


def by_period(columns: Columns, later: Sequence[Columns] = ()) -> tuple[Columns, tuple[Columns, ...]]:
    """The first period's columns, and `later` with the suffixed ones added."""
    periods: list[dict[str, Floats]] = [{}, *map(dict, later)]
    for header, values in columns.items():
        name, number = found.groups() if (found := _LATER.fullmatch(header)) else (header, 1)
        periods += [{} for _ in range(int(number) - len(periods))]
        periods[int(number) - 1][name] = values
    return periods[0], tuple(periods[1:])
