"""Each centre's own figures, and the centres that open, close or change staff."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np

from dashboard.language import tr
from dashboard.statistics import catalogue
from dashboard.statistics.number_format import EXCESS, NumberFormat
from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.statistic import ABSENT
from dashboard.statistics.wording import site_name
from solver.arrays import Floats, Ints

# Times the mean list.
_DOUBTFUL = 3


class CentreColumn(NamedTuple):
    """In the order of the side's centres. An unknown value is NaN."""

    label: str
    values: Floats | Ints
    texts: list[str]


class CentreChange(NamedTuple):
    """GPs and people are each before and after: 0 where the centre is not open, NaN where unknown."""

    site: int
    kind: Literal["opens", "closes", "restaffed"]
    gps: tuple[float, float]
    people: tuple[int, int]


def centre_columns(side: PeriodView) -> list[CentreColumn]:
    """For the Districts tab and the report, without the columns that tell nothing."""
    own, measure = side.districts, side.measure

    def column(label: str, unit: NumberFormat, values: Floats | Ints) -> CentreColumn:
        return CentreColumn(label, values, [ABSENT if np.isnan(v) else unit.text(v, measure) for v in values])

    columns = [
        column(catalogue.GPS.label(measure), catalogue.GPS.unit, own.gps),
        column(catalogue.PEOPLE.label(measure), catalogue.PEOPLE.unit, side.lists),
    ]
    if catalogue.LIST_SPREAD.unit.rounded(catalogue.LIST_SPREAD.of(side) or 0):
        columns.append(
            column(catalogue.PEOPLE_PER_GP.label(measure), catalogue.PEOPLE_PER_GP.unit, own.people_per_gp)
        )
    if side.problem.has_uneven_income:
        columns.append(column(tr("Income per GP vs mean"), EXCESS, own.income_vs_mean / 100))
    journeys = np.where(side.lists > 0, own.mean_distance, np.nan)
    columns.append(column(catalogue.MEAN_JOURNEY.label(measure), catalogue.MEAN_JOURNEY.unit, journeys))
    return [each for each in columns if not np.isnan(each.values).all()]


def centre_changes(side: PeriodView) -> list[CentreChange]:
    """On entering the side's period. Rounding today's fraction to a whole GP is no change of staff."""
    if side.before is None or side.change is None:
        return []
    gps, people = np.zeros((2, side.problem.size)), np.zeros((2, side.problem.size), dtype=int)
    for row, own in enumerate((side.before, side)):
        gps[row, own.state.centres], people[row, own.state.centres] = own.state.gps, own.lists
    staying = np.intersect1d(side.before.state.centres, side.state.centres)
    steps = abs(gps[1, staying] - gps[0, staying])
    kinds: dict[Literal["opens", "closes", "restaffed"], Ints] = {
        "opens": side.change.opened,
        "closes": side.change.closed,
        "restaffed": staying[np.argsort(-steps, kind="stable")][: (steps > 0.5).sum()],
    }
    return [
        CentreChange(int(site), kind, (gps[0, site], gps[1, site]), (people[0, site], people[1, site]))
        for kind, sites in kinds.items()
        for site in sites
    ]


def restaffed_count(entered: Iterable[PeriodView]) -> int:
    """The centres that change staff on entering any of these periods."""
    return len({own.site for side in entered for own in centre_changes(side) if own.kind == "restaffed"})


def doubtful_lists(today: PeriodView) -> list[str]:
    """A warning, if a list is so long for its GPs that the file more likely misses some of them."""
    mean, lists = catalogue.PEOPLE_PER_GP.of(today), np.nan_to_num(today.districts.people_per_gp)
    if not mean or lists.max() < _DOUBTFUL * mean:
        return []
    return [
        tr(
            "Today's longest list is at {centre}, which has {gps} GPs in the data. Check that number.",
            centre=site_name(today.problem.region, today.state.centres[lists.argmax()]),
            gps=catalogue.GPS.text(today.state.gps[lists.argmax()]),
        )
    ]
