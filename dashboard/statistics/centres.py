"""Each centre's own figures, and what a change does to each centre."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from dashboard.language import tr
from dashboard.statistics import catalogue
from dashboard.statistics.number_format import COUNT, EXCESS, NumberFormat
from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.statistic import ABSENT
from dashboard.statistics.table import Cell, Row, Table
from dashboard.statistics.wording import site_name
from solver.analysis.similarity import Change
from solver.arrays import Floats, Ints

# Times the mean list.
_DOUBTFUL = 3

Kind = Literal[
    "opens", "closes", "merges", "branch_opens", "branch_closes", "branch_moves", "restaffed", "list"
]


class CentreChange(NamedTuple):
    """Each pair is before and after. GPs and people are 0 where the centre is not open, NaN where unknown.

    `weighted` are the weighted patients per GP. A merger is told at the practice that remains, with
    both practices added up on either side. "branch_moves" means that one opens and another closes.
    """

    site: int
    kind: Kind
    gps: tuple[float, float]
    people: tuple[int, int]
    weighted: tuple[float, float]


def centre_table(view: PeriodView) -> Table:
    """For the Districts tab and the paper, without the columns that tell nothing."""
    districts, state, problem = view.districts, view.state, view.problem
    columns: list[tuple[str, NumberFormat, Floats | Ints]] = [
        (catalogue.GPS.name(problem), catalogue.GPS.format, districts.gps),
        (catalogue.PEOPLE.name(problem), COUNT, view.lists),
    ]
    if catalogue.LIST_SPREAD.format.rounded(catalogue.LIST_SPREAD.of(view) or 0):
        columns.append((catalogue.PEOPLE_PER_GP.name(problem), COUNT, districts.people_per_gp))
    if problem.region.need is not None:
        columns.append((tr("Weighted patients per GP"), COUNT, districts.income_per_gp))
    elif problem.has_uneven_income:
        columns.append((tr("Income per GP vs mean"), EXCESS, districts.income_vs_mean / 100))
    journeys = np.where(view.lists > state.outside.round(), districts.mean_distance, np.nan)
    columns.append((catalogue.MEAN_JOURNEY.name(problem), catalogue.MEAN_JOURNEY.format, journeys))
    if len(state.branches):
        branches = np.bincount(state.system.parent[state.branches], minlength=problem.size)[state.centres]
        columns.append((catalogue.BRANCHES.name(problem), COUNT, branches))
    columns = [column for column in columns if not np.isnan(column[2]).all()]
    rows = [
        Row(
            site_name(problem.region, site),
            [_cell(form, float(values[at]), view.measure) for _, form, values in columns],
            problem.region.ids[site],
        )
        for at, site in enumerate(state.centres)
    ]
    return Table(tr("Districts"), [tr("Centre"), *(label for label, *_ in columns)], rows)


def _cell(form: NumberFormat, value: float, measure: str) -> Cell:
    return Cell(ABSENT) if np.isnan(value) else Cell(form.text(value, measure), number=value, format=form)


def centre_changes(change: Change) -> list[CentreChange]:
    """Every centre that a change touches: kind by kind, and the largest change first."""
    before, after = change.before, change.after
    gps, exact = change.pooled(before.gps, after.gps), change.pooled(before.lists, after.lists)
    people = change.whole_lists
    with np.errstate(invalid="ignore", divide="ignore"):
        weighted = change.pooled(before.earnings, after.earnings) * np.nan_to_num(people / exact) / gps
    staff_step, list_step = np.nan_to_num(abs(gps[1] - gps[0])), abs(exact[1] - exact[0])
    parents = before.system.parent[change.branches_closed], after.system.parent[change.branches_opened]
    losing, gaining = (change.practice[sites[sites >= 0]] for sites in parents)
    kinds: dict[Kind, Ints] = {
        "opens": change.opened,
        "closes": change.closed,
        "merges": change.practice[change.merged],
        "branch_moves": np.intersect1d(losing, gaining),
        "branch_opens": gaining,
        "branch_closes": losing,
        "restaffed": _restaffed(change),
        "list": np.flatnonzero(list_step >= 1),
    }
    found: dict[int, CentreChange] = {}
    for kind, sites in kinds.items():
        for site in sites[np.lexsort((-list_step[sites], -staff_step[sites] * (kind == "restaffed")))]:
            lists = int(people[0, site]), int(people[1, site])
            found.setdefault(
                site, CentreChange(int(site), kind, tuple(gps[:, site]), lists, tuple(weighted[:, site]))
            )
    return list(found.values())


def restaffed_count(changes: Iterable[Change | None]) -> int:
    """The centres that stay open with other staff, in any of these changes."""
    return len({site for change in changes if change for site in _restaffed(change)})


def _restaffed(change: Change) -> Ints:
    """Where a plan must have whole GPs, rounding today's fraction is no change of staff."""
    gps = change.pooled(change.before.gps, change.after.gps)
    part_time = any(state.problem.scenario.part_time for state in (change.before, change.after))
    return np.flatnonzero((gps > 0).all(axis=0) & (abs(gps[1] - gps[0]) > (0.05 if part_time else 0.5)))


def kind_names() -> dict[Kind, str]:
    return {
        "opens": tr("Opens"),
        "closes": tr("Closes"),
        "merges": tr("Merger"),
        "branch_opens": tr("A branch opens"),
        "branch_closes": tr("A branch closes"),
        "branch_moves": tr("A branch moves"),
        "restaffed": tr("Changes staff"),
        "list": tr("Its list changes"),
    }


def doubts(today: PeriodView, about: Sequence[int] | None = None) -> list[str]:
    """What to know of today's GPs: that some are modelled, or too few for their list to be believed.

    With `about`, only what bears on those practices.
    """
    state, sentences = today.state, []
    matters = np.isin(state.centres, state.centres if about is None else about)
    if (state.modelled_gps & matters).any():
        sentences.append(
            tr(
                "Practices whose GPs are not in the data, and are modelled from their lists: {count:,}.",
                count=int(state.modelled_gps.sum()),
            )
        )
    mean, lists = catalogue.PEOPLE_PER_GP.of(today), np.nan_to_num(state.lists / state.gps)
    if mean and lists.max() >= _DOUBTFUL * mean and matters[lists.argmax()]:
        sentences.append(
            tr(
                "Today's longest list is at {centre}, which has {gps} GPs in the data. Check that number.",
                centre=site_name(today.problem.region, state.centres[lists.argmax()]),
                gps=catalogue.GPS.text(state.gps[lists.argmax()]),
            )
        )
    return sentences
