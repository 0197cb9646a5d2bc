"""A plan as tables, which the workbook, the CSV files and the GIS layers all share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dashboard.exports.export_input import ExportInput
from dashboard.language import tr
from dashboard.statistics.catalogue import LONGEST_JOURNEY, MEAN_JOURNEY
from dashboard.statistics.centres import centre_changes
from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.statistic import Statistic
from dashboard.statistics.wording import is_time, measure_name
from solver.analysis.districts import pieces
from solver.analysis.snapshot import TODAY
from solver.arrays import Floats, Ints


class Column(NamedTuple):
    """`key` is for programs and never changes. `heading` is for people. Texts have the dtype object."""

    key: str
    heading: str
    values: NDArray[Any]
    decimals: int = 0


Table = list[Column]


def rows(table: Table) -> list[tuple[Any, ...]]:
    return list(zip(*(column.values.tolist() for column in table), strict=True))


def centres(takeaway: ExportInput) -> Table:
    """A row for each centre in each period."""
    return _stacked([_centres(takeaway, side) for side in takeaway.planned])


def todays_centres(takeaway: ExportInput) -> Table:
    """The same columns, less the period. GPs may be fractions, and what is unknown is NaN."""
    table = _centres(takeaway, takeaway.sides[TODAY])[1:]
    return [column._replace(decimals=1) if column.key == "gps" else column for column in table]


def _centres(takeaway: ExportInput, side: PeriodView) -> Table:
    region, table, sites = takeaway.region, side.districts, side.state.centres

    def length(key: str, figure: Statistic, values: Floats) -> Column:
        return Column(key, f"{figure.label(side.measure)} ({measure_name(side.measure)})", values, 3)

    return [
        _period(side.period, len(sites)),
        *_place(takeaway, "centre", tr("Centre id"), tr("Centre name"), sites),
        Column("lon", tr("Longitude"), region.lon[sites], 6),
        Column("lat", tr("Latitude"), region.lat[sites], 6),
        Column("gps", tr("GPs"), table.gps),
        Column("people", tr("People"), side.lists),
        Column(
            "units", tr("Units"), np.bincount(side.state.centre[side.heads > 0], minlength=len(region))[sites]
        ),
        Column("pieces", tr("Pieces"), pieces(side.state)),
        Column("income_per_gp", tr("Income per GP"), table.income_per_gp, 1),
        Column("income_vs_mean_percent", tr("Income against the mean (%)"), table.income_vs_mean, 2),
        length("mean_distance", MEAN_JOURNEY, table.mean_distance),
        length("longest_distance", LONGEST_JOURNEY, table.longest_distance),
    ]


def changed_centres(takeaway: ExportInput) -> Table:
    """A row for each centre that opens, closes or changes staff, on entering each period."""
    found = [(side.period, change) for side in takeaway.entered for change in centre_changes(side)]
    words = {"opens": tr("Opens"), "closes": tr("Closes"), "restaffed": tr("Changes staff")}
    sites = np.array([change.site for _, change in found], dtype=np.int64)
    gps = np.array([change.gps for _, change in found], dtype=float).reshape(-1, 2)
    people = np.array([change.people for _, change in found], dtype=np.int64).reshape(-1, 2)
    return [
        Column("period", tr("Into period"), np.array([period + 1 for period, _ in found], dtype=np.int64)),
        *_place(takeaway, "centre", tr("Centre id"), tr("Centre name"), sites),
        Column("change", tr("Change"), _texts([words[change.kind] for _, change in found])),
        Column("gps_before", tr("GPs before"), gps[:, 0], 1),
        Column("gps", tr("GPs after"), gps[:, 1].astype(np.int64)),
        Column("people_before", tr("People before"), people[:, 0]),
        Column("people", tr("People after"), people[:, 1]),
    ]


def assignments(takeaway: ExportInput) -> Table:
    """A row for each unit and centre that somebody goes to, in each period."""
    measure = measure_name(takeaway.measure)
    heading = tr("Distance ({measure})", measure=measure)
    if is_time(takeaway.measure):
        heading = tr("Travel time ({measure})", measure=measure)

    def of_period(side: PeriodView) -> Table:
        state, used = side.state, side.heads > 0
        return [
            _period(side.period, int(used.sum())),
            *_place(takeaway, "unit", tr("Unit id"), tr("Unit name"), state.unit[used]),
            *_place(takeaway, "centre", tr("Centre id"), tr("Centre name"), state.centre[used]),
            Column("share", tr("Share of the unit"), state.share[used], 4),
            Column("people", tr("People"), side.heads[used]),
            Column("distance", heading, state.distance[used], 3),
        ]

    return _stacked([of_period(side) for side in takeaway.planned])


def movers(takeaway: ExportInput) -> Table:
    """A row for each two centres between which people move, on entering each period."""

    def of_period(side: PeriodView) -> Table:
        source, target, people = side.moves
        return [
            _period(side.period, len(people))._replace(heading=tr("Into period")),
            *_place(takeaway, "from_centre", tr("Old centre id"), tr("Old centre name"), source),
            *_place(takeaway, "to_centre", tr("New centre id"), tr("New centre name"), target),
            Column("people", tr("People"), people.astype(np.int64)),
        ]

    return _stacked([of_period(side) for side in takeaway.planned])


def units(takeaway: ExportInput) -> Table:
    """A row for each unit, with columns for each period, as a map is best drawn from."""
    region, size = takeaway.region, takeaway.problem.size
    moved = {change.after.period: change.moved_share for change in takeaway.changes}
    table = [
        *_place(takeaway, "", tr("Unit id"), tr("Unit name"), np.arange(size)),
        Column("lon", tr("Longitude"), region.lon, 6),
        Column("lat", tr("Latitude"), region.lat, 6),
    ]
    for period, state in enumerate(takeaway.states):
        heads = takeaway.sides[period].heads
        gps, largest = np.zeros(size, dtype=np.int64), np.zeros(size)
        gps[state.centres] = takeaway.plan.periods[period].gps
        np.maximum.at(largest, state.unit, state.share)
        columns = [
            Column("people", tr("People"), np.bincount(state.unit, heads, size).astype(np.int64)),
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


def _period(period: int, count: int) -> Column:
    return Column("period", tr("Period"), np.full(count, period + 1))


def _place(takeaway: ExportInput, key: str, id_heading: str, name_heading: str, places: Ints) -> Table:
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
