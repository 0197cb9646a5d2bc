"""What a what-if changes, against doing nothing: a few sentences, and the practices affected."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from dashboard.language import tr
from dashboard.statistics import catalogue
from dashboard.statistics.centres import doubts
from dashboard.statistics.comparison import Comparison
from dashboard.statistics.number_format import COUNT, STAFF
from dashboard.statistics.period_view import period_views, planned_views
from dashboard.statistics.statistic import ABSENT
from dashboard.statistics.table import Row, Table, text_row
from dashboard.statistics.whatif import housing, solved
from dashboard.statistics.whatif.titles import title
from dashboard.statistics.wording import distance_text, site_name, site_names, some_of
from solver.analysis.costs import NO_RATES, Rates
from solver.analysis.snapshot import TODAY
from solver.arrays import Floats
from solver.plan import Plan
from solver.problem import Problem
from solver.studies.provision import HANDFUL, SAME_ADDRESS, Provision, known_room
from solver.studies.rankings import summed_up
from solver.studies.whatif.edits import Close, Homes, MoreGps, OpenPractice, Room, Staff, WhatIf, read_edits
from solver.studies.whatif.from_today import with_edits

Solved = tuple[Problem, Plan]

_MOST_NAMED = 3
_MOST_OVERLOADED = 15
_MOST_LISTS = 6
_FEW_ROWS, _MOST_ROWS = 7, 60
# A list that changes by less than this share of itself is not worth a row or a warning.
_SLIGHT = 0.005


class Answer(NamedTuple):
    """`sentences` answer the question, and `costs` and `notes` add to them. The map shows the `sites`.

    It `is_plain` if no solver had a hand in the plan.
    """

    title: str
    sentences: list[str]
    notes: list[str]
    tables: list[Table]
    sites: list[int]
    is_plain: bool = False
    period: int = 0
    costs: Sequence[str] = ()


def answer(
    before: Solved,
    after: Solved,
    edits: Sequence[Mapping[str, Any]],
    period: int,
    rates: Rates = NO_RATES,
    longest_list: float | None = None,
) -> Answer:
    """For one period. `edits` are as a link keeps them; with none, any two plans of a region are compared.

    New homes are always told for the last period, so that a claim is for all of them.
    """
    region, last = after[0].region, len(after[0].periods) - 1
    whatif = read_edits(edits, region)
    period = last if any(isinstance(edit, Homes) for edit in whatif.edits) else min(max(period, 0), last)
    views = planned_views(*before)
    comparison = Comparison(views[min(period, len(views) - 1)], planned_views(*after)[period])
    effect = _Effect(comparison, whatif)
    claim = housing.claim_of(before[0], effect.start, after, period, rates, longest_list)
    sentences = [*claim.sentences, *effect.lowered(), *effect.more_gps(), *effect.movers()]
    sentences += effect.journeys() if effect.is_plain else solved.sentences(comparison)
    passing = [*effect.passing(longest_list)]
    notes = [*effect.assumptions(), *effect.remarks(), comparison.staff_sentence(), *effect.room()]
    if passing and catalogue.is_weighted(after[0]):
        notes.append(tr("The limit counts patients per GP, whereas the table gives weighted patients."))
    shown = effect.rows_worth_showing
    tables = [*claim.tables, effect.practices_table(), *effect.both_ways()]
    sites = [region.index[site] for edit in whatif.changes for site in edit.sites[:_MOST_NAMED]]
    sites += [each.site for each in comparison.centres[:shown] if each.site not in comparison.barely_touched]
    return Answer(
        title(region, edits),
        [sentence for sentence in (*sentences, *passing) if sentence],
        [note for note in notes if note],
        [table for table in tables if table.rows],
        list(dict.fromkeys(sites)),
        effect.is_plain,
        period,
        [] if claim.tables else comparison.cost_sentences(rates),
    )


def _provision(problem: Problem, plan: Plan, period: int) -> Provision:
    return Provision.planned(problem, plan.periods[period], period)


@dataclass(frozen=True, eq=False)
class _Effect:
    comparison: Comparison
    whatif: WhatIf

    @cached_property
    def start(self) -> Provision:
        view = self.comparison.before
        return _provision(view.problem, view.plan, 0)

    @cached_property
    def before(self) -> Provision:
        view = self.comparison.before
        return _provision(view.problem, view.plan, view.period)

    @cached_property
    def after(self) -> Provision:
        view = self.comparison.after
        return _provision(view.problem, view.plan, view.period)

    @cached_property
    def is_plain(self) -> bool:
        if not (self.whatif.edits and self.whatif.starts_today(self.after.region)):
            return False
        plan = with_edits(self.after.region, self.comparison.before.problem.scenario, self.whatif.edits).plan
        return plan is not None and np.allclose(plan.criteria, self.comparison.after.plan.criteria, atol=1e-7)

    @cached_property
    def rows_worth_showing(self) -> int:
        centres = self.comparison.centres
        lists = [centre for centre in centres if centre.kind == "list"]
        felt = sum(_is_felt(*centre.people) for centre in lists)
        others, most = len(centres) - len(lists), _MOST_ROWS if self.further_gps else _FEW_ROWS
        return min(others + max(min(felt, _MOST_LISTS - others), min(felt, 2)), most)

    @cached_property
    def further_gps(self) -> float:
        return (
            sum(edit.gps for edit in self.whatif.edits if isinstance(edit, MoreGps)) if self.is_plain else 0
        )

    def practices_table(self) -> Table:
        """Practices that merge each keep a row, so that what either brings can be seen."""
        table, change = self.comparison.centres_table(most=self.rows_worth_showing), self.comparison.change
        region, rows = self.after.region, []
        for row in table.rows:
            site = region.index[row.site]
            joining = change.merged[change.practice[change.merged] == site].tolist()
            rows += [self._merging_row(each) for each in (site, *joining)] if joining else [row]
        return table._replace(rows=rows)

    def _merging_row(self, site: int) -> Row:
        def texts(side: Provision) -> list[str]:
            weighted = side.weighted_lists[site] / side.gps[site] if side.gps[site] else None
            per_gp = ABSENT if weighted is None else COUNT.text(weighted)
            return [COUNT.text(side.lists[site]), STAFF.text(side.gps[site]), per_gp]

        region, pairs = self.after.region, zip(texts(self.before), texts(self.after), strict=True)
        return text_row(site_name(region, site), *(" → ".join(pair) for pair in pairs), site=region.ids[site])

    def lowered(self) -> Iterator[str]:
        """Less room overrules the GPs that an earlier edit gave."""
        region, fixed = self.after.region, {}
        for edit in self.whatif.edits:
            if isinstance(edit, Staff | OpenPractice):
                fixed[edit.site] = edit.gps
            elif isinstance(edit, Room) and 0 < edit.gps < fixed.get(edit.site, 0):
                yield tr(
                    "The room at {name} lowers its GPs from the {fixed} that you asked for to {room}.",
                    name=site_name(region, region.index[edit.site]),
                    fixed=STAFF.text(fixed[edit.site]),
                    room=STAFF.text(edit.gps),
                )

    def more_gps(self) -> Iterator[str]:
        if not self.further_gps:
            return
        before, after = (
            (side.weighted_lists[side.practices] / side.gps[side.practices]).max()
            for side in (self.before, self.after)
        )
        yield tr(
            "The further GPs go where each GP has most to do. "
            "{figure}, where they are most: {before:,.0f} → {after:,.0f}.",
            figure=catalogue.per_gp_name(self.comparison.after.problem),
            before=before,
            after=after,
        )
        if all(isinstance(edit, MoreGps) for edit in self.whatif.changes):
            lacking = self.further_gps - self.after.gps.sum() + self.before.gps.sum()
            if STAFF.rounded(lacking) > 0:
                yield tr("GPs for whom no practice has room: {gps}.", gps=STAFF.text(lacking))

    def movers(self) -> Iterator[str]:
        change, region = self.comparison.change, self.after.region
        for site in dict.fromkeys(change.practice[change.merged].tolist()):
            if self.after.gps[site]:
                yield tr(
                    "After the merger, {name} has {people:,.0f} patients and {gps} GPs.",
                    name=site_name(region, site),
                    people=self.after.lists[site],
                    gps=STAFF.text(self.after.gps[site]),
                )
        if round(change.movers):
            yield tr("{people:,.0f} people change practice.", people=change.shown_movers)
        else:
            yield tr("Nobody changes practice.")

    def assumptions(self) -> Iterator[str]:
        region, closed = self.after.region, self.comparison.change.closed
        for edit in self.whatif.edits if self.is_plain else ():
            if isinstance(edit, Close) and region.index[edit.site] in closed:
                name = site_name(region, region.index[edit.site])
                yield (
                    tr("The patients of {name} are taken to be placed at their nearest surgery.", name=name)
                    if edit.patients == "placed"
                    else tr("The patients of {name} are taken to choose as their neighbours have.", name=name)
                )
                yield (
                    tr("The GPs of {name} are taken to follow them.", name=name)
                    if edit.gps == "follow"
                    else tr("The GPs of {name} are taken to leave.", name=name)
                )

    def remarks(self) -> Iterator[str]:
        if gone := round(self.before.outside.sum() - self.after.outside.sum()):
            yield tr("Patients who live outside the region are not placed: {people:,}.", people=gone)
        if self.further_gps:
            view = self.comparison.before
            yield from doubts(period_views(view.problem, view.plan)[TODAY])

    def journeys(self) -> Iterator[str]:
        """By the nearest surgery for those who move, so that re-registering them nearby is no gain."""
        before, after, change = self.before, self.after, self.comparison.change
        if round(change.movers):
            units = np.flatnonzero(change.movers_by_unit)
            heads = change.movers_by_unit[units]
            entry = summed_up(-1, units, heads, before.nearest[units], after.nearest[units])
            if self._length(entry.access_change) == self._length(0):
                yield tr("Their nearest surgery is as near as before.")
            else:
                far = self._length(entry.access_change)
                yield (
                    tr("Their nearest surgery is {distance} farther on average.", distance=far)
                    if entry.access_change > 0
                    else tr("Their nearest surgery is {distance} nearer on average.", distance=far)
                )
                yield self._place(entry.place, entry.before, entry.after)
        only_closes = self.comparison.only_closes and len(change.closed)
        if only_closes and self.comparison.step(catalogue.MEAN_JOURNEY).verdict > 0:
            yield tr(
                "The fall in the mean journey is no gain: patients are taken to register nearer home. "
                "They could do so without a closure."
            )
        unit, centre = before.shares.unit, before.shares.centre
        practice = change.practice[centre]
        staying = np.minimum(before.shares.share, after.shares.matrix(after.size)[unit, practice])
        earlier = self.comparison.before.problem.distances.between(unit, centre)
        later = self.comparison.after.problem.distances.between(unit, practice)
        for farther, rows in (
            (True, later > earlier + SAME_ADDRESS),
            (False, later < earlier - SAME_ADDRESS),
        ):
            rows &= staying > 0
            heads = staying[rows] * before.people[unit[rows]]
            if round(heads.sum()):
                entry = summed_up(-1, unit[rows], heads, earlier[rows], later[rows])
                told = {"people": entry.people, "distance": self._length(entry.access_change)}
                yield (
                    tr("{people:,.0f} patients go {distance} farther to their practice, on average.", **told)
                    if farther
                    else tr(
                        "{people:,.0f} patients are {distance} nearer to their practice, on average.",
                        **told,
                    )
                )
                yield self._place(entry.place, entry.before, entry.after) if farther else ""

    def passing(self, limit: float | None) -> Iterator[str]:
        if limit is None:
            return
        per_gp = {
            site: (_per_gp(people[0], gps[0]), _per_gp(people[1], gps[1]))
            for site, _, gps, people, _ in self.comparison.centres
        }
        longest_first = sorted(per_gp.items(), key=lambda item: -item[1][1])

        def with_figures(site: int) -> str:
            figures = " → ".join(COUNT.text(each) for each in per_gp[site] if each)
            return f"{site_name(self.after.region, site)} ({figures})"

        def named(sites: list[int]) -> str:
            return some_of([with_figures(site) for site in sites], _MOST_OVERLOADED)

        passing = [site for site, (before, after) in longest_first if before <= limit < after]
        already = [site for site, ends in longest_first if limit < ends[0] < ends[1] and _is_felt(*ends)]
        if passing:
            yield tr("These pass {limit:,.0f} patients per GP: {names}.", limit=limit, names=named(passing))
        if already:
            yield tr(
                "These are above {limit:,.0f} patients per GP already, and rise further: {names}.",
                limit=limit,
                names=named(already),
            )
        if not (passing or already) and any(0 < before < after for before, after in per_gp.values()):
            yield tr("No practice newly passes {limit:,.0f} patients per GP.", limit=limit)

    def room(self) -> Iterator[str]:
        problem = self.comparison.before.problem
        room, practice = known_room(problem), self.comparison.change.practice
        for edit in self.whatif.edits:
            if isinstance(edit, Room):
                room[problem.region.index[edit.site]] = edit.gps
        kept = np.flatnonzero(self.after.is_open & (self.before.gps > 0))
        room = np.bincount(practice[kept], room[kept], problem.size).astype(float)
        growing = [
            centre.site
            for centre in self.comparison.centres
            if centre.gps[0] and centre.gps[1]
            if centre.gps[1] > centre.gps[0] + 1e-6
            or (centre.people[1] > centre.people[0] and _is_felt(*centre.people))
            or centre.site in practice[self.comparison.change.branches_closed]
        ]
        if cramped := [site for site in growing if self.after.gps[site] > room[site] + 1e-6]:
            yield tr(
                "These would have more GPs than they have room for: {names}.", names=self._names(cramped)
            )
        if unknown := [site for site in growing if np.isnan(room[site])]:
            yield tr("Whether there is room is unknown at {names}.", names=self._names(unknown))

    def both_ways(self) -> Iterator[Table]:
        """Where the patients of closed practices go if they are placed, and if they choose."""
        region, closed = self.after.region, self.comparison.change.closed
        if not (self.is_plain and len(closed)):
            return
        taken = np.array([self._taken("placed"), self._taken("choose")]).round()
        order = np.argsort(-taken.max(axis=0), kind="stable")[: np.count_nonzero(taken.max(axis=0) > 0)]
        named = [site for site in order[:_MOST_LISTS] if taken[:, site].max() >= HANDFUL]
        rows = [
            text_row(site_name(region, k), *map(COUNT.text, taken[:, k]), site=region.ids[k]) for k in named
        ]
        if len(rest := order[len(named) :]):
            others = tr("Other practices ({count:,})", count=len(rest))
            rows.append(text_row(others, *map(COUNT.text, taken[:, rest].sum(axis=1))))
        headings = [tr("Practice"), tr("If placed at the nearest"), tr("If they choose as neighbours have")]
        yield Table(tr("Where the patients go"), headings, rows)

    def _taken(self, patients: str) -> Floats:
        edits = [
            e.model_copy(update={"patients": patients}) if isinstance(e, Close) else e
            for e in self.whatif.edits
        ]
        worked = with_edits(self.after.region, self.comparison.before.problem.scenario, edits)
        taken = np.zeros(self.after.size)
        if worked.plan:
            view = planned_views(worked.problem, worked.plan)[self.comparison.after.period]
            change = Comparison(self.comparison.before, view).change
            source, target, people = change.flows
            np.add.at(taken, target, people * np.isin(source, change.closed))
        return taken

    def _length(self, distance: float) -> str:
        return distance_text(abs(distance), self.comparison.after.measure)

    def _place(self, unit: int, before: float, after: float) -> str:
        if unit < 0:
            return ""
        ends = {"before": self._length(before), "after": self._length(after)}
        return tr(
            "It changes most in {place}, from {before} to {after}.",
            place=site_name(self.after.region, unit),
            **ends,
        )

    def _names(self, sites: Iterable[int]) -> str:
        return site_names(self.after.region, sites, _MOST_NAMED)


def _per_gp(people: float, gps: float) -> float:
    return people / gps if gps else 0.0


def _is_felt(before: float, after: float) -> bool:
    return abs(after - before) >= max(HANDFUL, _SLIGHT * before)
