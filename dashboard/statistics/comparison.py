"""How one plan, period or today differs from another. The dialogs, what-ifs and the paper all ask here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dashboard.language import tr
from dashboard.statistics import catalogue
from dashboard.statistics.centres import CentreChange, centre_changes, kind_names
from dashboard.statistics.losers import hardest_hit
from dashboard.statistics.number_format import COUNT, SHARE, STAFF, NumberFormat, money
from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.statistic import ABSENT, Statistic, Topic
from dashboard.statistics.table import Cell, Row, Table, statistic_table
from dashboard.statistics.wording import is_time, site_name
from solver.analysis.costs import NO_RATES, Costs, Rates
from solver.analysis.similarity import Change, change_between

# Of the largest change in any list.
_WORTH_A_NAME = 0.05


class Step(NamedTuple):
    """`size` is such as −380 m, or empty. `verdict` is 1 for a gain, −1 for a loss, and otherwise 0."""

    statistic: Statistic
    label: str
    before: float | None
    after: float | None
    text_before: str
    text_after: str
    size: str
    verdict: int


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two views of one region. Their scenarios and periods may differ."""

    before: PeriodView
    after: PeriodView

    @cached_property
    def change(self) -> Change:
        known = self.after.yardstick_change if self.before is self.after.yardstick else None
        return known or change_between(self.before.state, self.after.state)

    @cached_property
    def centres(self) -> list[CentreChange]:
        return centre_changes(self.change)

    @cached_property
    def barely_touched(self) -> set[int]:
        """The practices that only gain or lose a few patients. They must not widen a close-up."""
        shifts = {centre: abs(centre.people[1] - centre.people[0]) for centre in self.centres}
        least = _WORTH_A_NAME * max(shifts.values(), default=0)
        return {centre.site for centre, shift in shifts.items() if centre.kind == "list" and shift < least}

    @property
    def only_closes(self) -> bool:
        """Whether surgeries close or merge and none opens, so that none comes nearer to anyone."""
        change = self.change
        closing = len(change.closed) + len(change.merged) + len(change.branches_closed)
        return bool(closing) and not (len(change.opened) or len(change.branches_opened))

    def seeming_gain(self) -> list[str]:
        """A caution, where the mean journey falls though practices only close or merge."""
        if not self.only_closes or self.after.access.mean_distance >= self.before.access.mean_distance:
            return []
        return [
            tr(
                "No surgery comes nearer to anyone. The average journey falls only because people are taken "
                "to use a nearer surgery than they do now."
            )
        ]

    def step(self, statistic: Statistic, overall: bool = False) -> Step:
        """`overall` holds the two whole plans against each other, over all their periods."""
        before, after = (
            statistic.overall(view.problem, view.plan) if overall else statistic.of(view)
            for view in (self.before, self.after)
        )
        measure = self.after.measure
        return Step(
            statistic,
            statistic.name(self.after.problem),
            *(before, after, statistic.text(before, measure), statistic.text(after, measure)),
            statistic.step(before, after, measure),
            statistic.verdict(before, after, measure),
        )

    def gains(self, statistics: Iterable[Statistic] | None = None, overall: bool = False) -> list[Step]:
        return [step for step in self._steps(statistics, overall) if step.verdict > 0]

    def losses(self, statistics: Iterable[Statistic] | None = None, overall: bool = False) -> list[Step]:
        return [step for step in self._steps(statistics, overall) if step.verdict < 0]

    def _steps(self, statistics: Iterable[Statistic] | None, overall: bool) -> list[Step]:
        listed = catalogue.statistics(Topic.JOURNEYS, Topic.WORKLOAD) if statistics is None else statistics
        return [self.step(statistic, overall) for statistic in listed]

    def table(self, headings: Sequence[str], near: float | None = None, rates: Rates = NO_RATES) -> Table:
        """Every statistic. The steps say which of the two is ahead."""
        listed = catalogue.statistics(near=near or catalogue.usual_near(self.before), rates=rates)
        return statistic_table("", [tr("Figure"), *headings], listed, [self.before, self.after], marked=True)

    def centres_table(self, rates: Rates = NO_RATES, most: int | None = None) -> Table:
        """The practices affected, before → after. With rates, the room that each then needs."""
        problem, shown = self.after.problem, self.centres[:most]
        costs = [rates.costs(self.change.needing_room[centre.site] if rates else 0, 0) for centre in shown]
        columns = {
            tr("List"): [_pair(COUNT, centre.people) for centre in shown],
            catalogue.GPS.name(problem): [_pair(STAFF, centre.gps) for centre in shown],
            catalogue.per_gp_name(problem): [_pair(COUNT, centre.weighted) for centre in shown],
            tr("Extra floor space (m²)"): [_amount(COUNT, cost.floor_space) for cost in costs],
            tr("Cost of that space"): [_amount(money(rates.currency), cost.building) for cost in costs],
        }
        columns = {name: cells for name, cells in columns.items() if any(c.text != ABSENT for c in cells)}
        rows = [
            Row(self._centre_label(centre), cells, problem.region.ids[centre.site])
            for centre, *cells in zip(shown, *columns.values(), strict=True)
        ]
        rest = len(self.centres) - len(shown)
        note = tr("And {count:,} more, which change less.", count=rest) if rest else ""
        return Table(tr("The practices affected"), [tr("Practice"), *columns], rows, note)

    def _centre_label(self, centre: CentreChange) -> str:
        region, change = self.after.problem.region, self.change
        joining = change.merged[change.practice[change.merged] == centre.site]
        name = " + ".join(site_name(region, site) for site in (centre.site, *joining))
        return name if centre.kind in ("restaffed", "list") else f"{name} · {kind_names()[centre.kind]}"

    def costs(self, rates: Rates) -> Costs:
        return self.change.costs(rates)

    def cost_sentences(self, rates: Rates) -> list[str]:
        (space, building, staff), amount = self.costs(rates), money(rates.currency)
        sentences = []
        if space and round(space):
            sentences.append(
                tr("The surgeries that take more patients need {space:,.0f} m² of floor space.", space=space)
            )
        if building and round(building):
            sentences.append(tr("Building it costs {amount}.", amount=amount.text(building)))
        if staff and STAFF.rounded(self.change.gps_gained - self.change.gps_lost):
            sentences.append(
                tr("GPs cost {amount} more a year.", amount=amount.text(staff))
                if staff > 0
                else tr("GPs cost {amount} less a year.", amount=amount.text(-staff))
            )
        return sentences

    def staff_sentence(self) -> str:
        """Both sums, since their difference would hide staff who move. Empty where none do."""
        gained, lost = self.change.gps_gained, self.change.gps_lost
        if np.isnan(gained) or not (STAFF.rounded(gained) or STAFF.rounded(lost)):
            return ""
        return tr("GPs gained: {gained}. GPs lost: {lost}.", gained=STAFF.text(gained), lost=STAFF.text(lost))

    def hardest_hit(self) -> list[str]:
        return hardest_hit(self.before.state, self.after.state)

    def phrases(self, overall: bool = False) -> list[str]:
        """The later against the earlier, to be joined into one sentence. What tells nothing is left out."""
        journeys, incomes = (self.step(each, overall) for each in (catalogue.MEAN_JOURNEY, catalogue.INCOME))
        phrases = [_journey_phrase((journeys.after or 0) - (journeys.before or 0), self.after.measure)]
        if incomes.before is not None and incomes.after is not None:
            phrases.append(_income_phrase(incomes, self.after.problem.region.need is not None))
        return [*phrases, *(self._overall_phrases() if overall else self._change_phrases())]

    def _overall_phrases(self) -> Iterable[str]:
        movers, closed = (self.step(each, overall=True) for each in (catalogue.MOVERS, catalogue.CLOSED))
        more = round(movers.after or 0) - round(movers.before or 0)
        if more < 0:
            yield tr("{people:,.0f} fewer people change centre", people=-more)
        elif more > 0:
            yield tr("{people:,.0f} more people change centre", people=more)
        elif movers.after:
            yield tr("as many people change centre")
        after, before = closed.after or 0, closed.before or 0
        if after != before:
            yield tr("centres closed: {after:,.0f}, against {before:,.0f}", after=after, before=before)

    def _change_phrases(self) -> Iterable[str]:
        change = self.change
        if round(change.movers):
            yield tr(
                "{people} people ({share}) have a different centre",
                people=COUNT.text(change.shown_movers),
                share=SHARE.text(1 - change.share_staying),
            )
        else:
            yield tr("everyone has the same centre")
        opened = len(change.opened) + len(change.branches_opened)
        closed = len(change.closed) + len(change.branches_closed)
        if opened or closed:
            yield tr("centres: {opened:,} new, {closed:,} gone", opened=opened, closed=closed)
        else:
            yield tr("the same centres are open")
        if self.staff_sentence():
            gained, lost = STAFF.text(change.gps_gained), STAFF.text(change.gps_lost)
            yield tr("GPs: {gained} gained, {lost} lost", gained=gained, lost=lost)


def _pair(form: NumberFormat, values: Sequence[float]) -> Cell:
    texts = dict.fromkeys(form.text(value) if np.isfinite(value) else ABSENT for value in values)
    return Cell(" → ".join(texts))


def _amount(form: NumberFormat, value: float | None) -> Cell:
    return Cell(form.text(value), number=value, format=form) if value else Cell(ABSENT)


def _journey_phrase(step: float, measure: str) -> str:
    size = catalogue.MEAN_JOURNEY.text(abs(step), measure)
    if size == catalogue.MEAN_JOURNEY.text(0, measure):
        return (
            tr("the same travel time on average") if is_time(measure) else tr("the same distance on average")
        )
    if step < 0:
        return tr("{distance} shorter on average", distance=size)
    return tr("{distance} longer on average", distance=size)


def _income_phrase(step: Step, weighted: bool) -> str:
    ends = {"before": step.text_before, "after": step.text_after}
    if weighted:
        return {
            0: tr("weighted patients per GP are as even"),
            1: tr("weighted patients per GP are more even ({after} from the mean, against {before})", **ends),
            -1: tr(
                "weighted patients per GP are less even ({after} from the mean, against {before})", **ends
            ),
        }[step.verdict]
    return {
        0: tr("incomes are as even"),
        1: tr("incomes are more even ({after} from the mean, against {before})", **ends),
        -1: tr("incomes are less even ({after} from the mean, against {before})", **ends),
    }[step.verdict]
