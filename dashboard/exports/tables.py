"""A plan as tables, which the workbook, the CSV files and the GIS layers all share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dashboard.exports.takeaway import Takeaway
from dashboard.figures.wording import measure_name
from dashboard.language import tr
from solver.analysis.districts import district_table, pieces
from solver.arrays import Ints


class Column(NamedTuple):
    """`key` is for programs and never changes. `heading` is for people. Texts have the dtype object."""

    key: str
    heading: str
    values: NDArray[Any]
    decimals: int = 0


Table = list[Column]


def rows(table: Table) -> list[tuple[Any, ...]]:
    return list(zip(*(column.values.tolist() for column in table), strict=True))


def centres(takeaway: Takeaway) -> Table:
    """A row for each centre in each period."""
    problem, region = takeaway.problem, takeaway.region
    measure = measure_name(problem.distances.measure)

    def of_period(period: int) -> Table:
        table, state = district_table(problem, takeaway.plan, period), takeaway.states[period]
        sites = table.centres
        return [
            _period(period, len(sites)),
            *_place(takeaway, "centre", tr("Centre id"), tr("Centre name"), sites),
            Column("lon", tr("Longitude"), region.lon[sites], 6),
            Column("lat", tr("Latitude"), region.lat[sites], 6),
            Column("gps", tr("GPs"), table.gps),
            Column("people", tr("People"), _totals(takeaway, period, state.centre)[sites]),
            Column("units", tr("Units"), table.units),
            Column("pieces", tr("Pieces"), pieces(state)),
            Column("income_per_gp", tr("Income per GP"), table.income_per_gp, 1),
            Column("income_vs_mean_percent", tr("Income against the mean (%)"), table.income_vs_mean, 2),
            Column("mean_distance", tr("Mean distance ({measure})", measure=measure), table.mean_distance, 3),
            Column(
                "longest_distance",
                tr("Longest distance ({measure})", measure=measure),
                table.longest_distance,
                3,
            ),
        ]

    return _stacked([of_period(period) for period in problem.periods])


def assignments(takeaway: Takeaway) -> Table:
    """A row for each unit and centre that it goes to, in each period."""
    measure = measure_name(takeaway.problem.distances.measure)
    return _stacked(
        [
            [
                _period(state.period, len(heads)),
                *_place(takeaway, "unit", tr("Unit id"), tr("Unit name"), state.unit),
                *_place(takeaway, "centre", tr("Centre id"), tr("Centre name"), state.centre),
                Column("share", tr("Share of the unit"), state.share, 4),
                Column("people", tr("People"), heads),
                Column("distance", tr("Distance ({measure})", measure=measure), state.distance, 3),
            ]
            for state, heads in zip(takeaway.states, takeaway.heads, strict=True)
        ]
    )


def movers(takeaway: Takeaway) -> Table:
    """A row for each two centres between which people move, on entering each period."""

    def of_change(period: int, source: Ints, target: Ints, people: Ints) -> Table:
        return [
            _period(period, len(people))._replace(heading=tr("Into period")),
            *_place(takeaway, "from_centre", tr("Old centre id"), tr("Old centre name"), source),
            *_place(takeaway, "to_centre", tr("New centre id"), tr("New centre name"), target),
            Column("people", tr("People"), people),
        ]

    nobody = np.zeros(0, dtype=np.int64)
    parts = [
        of_change(change.after.period, *(each[people > 0] for each in (*change.flows[:2], people)))
        for change, people in zip(takeaway.changes, takeaway.movers, strict=True)
    ]
    return _stacked(parts or [of_change(0, nobody, nobody, nobody)])


def units(takeaway: Takeaway) -> Table:
    """A row for each unit, with columns for each period, as a map is best drawn from."""
    region, size = takeaway.region, takeaway.problem.size
    moved = {change.after.period: change.moved_share for change in takeaway.changes}
    table = [
        *_place(takeaway, "", tr("Unit id"), tr("Unit name"), np.arange(size)),
        Column("lon", tr("Longitude"), region.lon, 6),
        Column("lat", tr("Latitude"), region.lat, 6),
    ]
    for period, state in enumerate(takeaway.states):
        gps, largest = np.zeros(size, dtype=np.int64), np.zeros(size)
        gps[state.centres] = takeaway.plan.periods[period].gps
        np.maximum.at(largest, state.unit, state.share)
        columns = [
            Column("people", tr("People"), _totals(takeaway, period, state.unit)),
            Column("centre", tr("Main centre"), _texts([*region.ids, None])[state.main_centre]),
            Column("share", tr("Share at the main centre"), largest, 4),
            Column("gps", tr("GPs working here"), gps),
        ]
        if period in moved:
            columns.append(Column("moved", tr("Share who change centre"), moved[period], 4))
        table += [
            column._replace(
                key=f"{column.key}_p{period + 1}",
                heading=tr("{heading}, period {period}", heading=column.heading, period=period + 1),
            )
            for column in columns
        ]
    return table


def _totals(takeaway: Takeaway, period: int, by: Ints) -> Ints:
    return np.bincount(by, takeaway.heads[period], takeaway.problem.size).astype(np.int64)


def _period(period: int, count: int) -> Column:
    return Column("period", tr("Period"), np.full(count, period + 1))


def _place(takeaway: Takeaway, key: str, id_heading: str, name_heading: str, places: Ints) -> Table:
    return [
        Column(key or "id", id_heading, _texts(takeaway.region.ids)[places]),
        Column(f"{key}_name" if key else "name", name_heading, _texts(takeaway.region.names)[places]),
    ]


def _texts(texts: Sequence[str | None]) -> NDArray[Any]:
    return np.array(texts, dtype=object)


def _stacked(parts: Sequence[Table]) -> Table:
    return [
        same[0]._replace(values=np.concatenate([column.values for column in same]))
        for same in zip(*parts, strict=True)
    ]
