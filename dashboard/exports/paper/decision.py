"""The options beside doing nothing: what each does, gains and costs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np

from dashboard.exports.export_input import ExportInput, Option
from dashboard.language import tr
from dashboard.statistics import catalogue
from dashboard.statistics.comparison import Comparison
from dashboard.statistics.number_format import COUNT, SHARE, STAFF, money
from dashboard.statistics.period_view import PeriodView, planned_views
from dashboard.statistics.settings import setting_lines
from dashboard.statistics.statistic import ABSENT, Statistic, Topic
from dashboard.statistics.table import Cell, Row, Table, compared_row, filled, text_row, value_cell
from dashboard.statistics.wording import distance_text, site_name, site_names
from solver.analysis.access import distance_reaching, nearest_surgery
from solver.analysis.costs import Rates
from solver.analysis.snapshot import TODAY, all_periods
from solver.arrays import Ints
from solver.diagnosis.names import shown_name
from solver.studies.provision import HANDFUL, SAME_ADDRESS

# Those who live far from their practice are the people beyond the journey within which this share stays.
_NOT_FAR = 0.95
_WORTH_TELLING = 0.05
_MOST_NAMED = 4
# A decision that touches more centres than this, and over a third of all, is a plan for the whole region.
_LOCAL = 15


@dataclass(frozen=True, eq=False)
class Weighed:
    """An option in one period. `compared` holds it against doing nothing, where that is known."""

    option: Option
    label: str
    view: PeriodView
    compared: Comparison | None

    @property
    def title(self) -> str:
        return f"{self.label}: {shown_name(self.option.name)}" if self.option.name else self.label

    @property
    def is_local(self) -> bool:
        most = max(_LOCAL, len(self.view.state.centres) / 3)
        return self.does_nothing_known and self.compared is not None and len(self.compared.centres) <= most

    @property
    def is_closure(self) -> bool:
        """It is judged by the way to the nearest surgery, which re-registering patients cannot shorten."""
        compared = self.compared
        return bool(compared and compared.only_closes and (self.is_local or compared.seeming_gain()))

    @property
    def does_nothing_known(self) -> bool:
        return bool(self.option.baseline or self.view.unchanged)

    @property
    def base_name(self) -> str:
        return tr("Do nothing") if self.does_nothing_known or not self.compared else self.compared.before.name


def weighed_options(export: ExportInput) -> list[Weighed]:
    """Each in its last period.

    Doing nothing is a what-if's own baseline, or else today's system with that period's people, so growth
    is never counted as an effect. With neither, the period before stands in.
    """
    options = export.options or [Option(export.problem, export.plan)]
    weighed = []
    for at, option in enumerate(options):
        view = planned_views(option.problem, option.plan)[-1]
        base = view.unchanged or view.before
        if option.baseline:
            base = planned_views(*option.baseline)[: view.period + 1][-1]
        letter = ascii_uppercase[at] if len(options) <= len(ascii_uppercase) else at + 1
        label = tr("Option {letter}", letter=letter) if len(options) > 1 else tr("The proposal")
        if len(options) == 1 and base and base is view.before and base.period != TODAY:
            label = view.name
        weighed.append(Weighed(option, label, view, Comparison(base, view) if base else None))
    return weighed


def what_it_does(weighed: Weighed) -> list[str]:
    """The sites that it changes, by name. Its effects are the table's to give."""
    view, compared = weighed.view, weighed.compared
    if not compared:
        return [
            tr(
                "In this plan, {centres} centres and {gps} GPs serve {people} people, {each} per GP.",
                centres=catalogue.CENTRES.text_of(view),
                gps=catalogue.GPS.text_of(view),
                people=catalogue.PEOPLE.text_of(view),
                each=catalogue.PEOPLE_PER_GP.text_of(view),
            )
        ]
    change, region = compared.change, view.problem.region
    gaining = [centre.site for centre in compared.centres if STAFF.rounded(centre.gps[1] - centre.gps[0]) > 0]
    losing = [centre.site for centre in compared.centres if STAFF.rounded(centre.gps[1] - centre.gps[0]) < 0]
    events: dict[str, Ints | list[int]] = {
        tr("Centres that open"): change.opened,
        tr("Centres that close"): change.closed,
        tr("Practices merged into another"): change.merged,
        tr("Branches opened"): change.branches_opened,
        tr("Branches closed"): change.branches_closed,
        tr("Centres that gain GPs"): [site for site in gaining if site not in change.opened],
        tr("Centres that lose GPs"): [site for site in losing if site not in change.closed],
    }
    told = [
        f"{event}: {site_names(region, sites, _MOST_NAMED)}." for event, sites in events.items() if len(sites)
    ]
    return told or [tr("Every centre stays open, with the GPs that it has."), *_largest_shift(compared)]


def _largest_shift(compared: Comparison) -> list[str]:
    """Where only patients move, a practice can still lose half its list."""
    centre = max(compared.centres, key=lambda each: abs(each.people[1] - each.people[0]), default=None)
    if centre is None or min(compared.change.movers, abs(centre.people[1] - centre.people[0])) < HANDFUL:
        return []
    return [
        tr(
            "Patients change centre instead. The list that changes most is that of {centre}, "
            "from {before:,} to {after:,}.",
            centre=site_name(compared.after.problem.region, centre.site),
            before=centre.people[0],
            after=centre.people[1],
        )
    ]


def rules(option: Option) -> list[str]:
    """What was asked for beyond the paper's model, and of single sites."""
    lines = setting_lines(option.problem, most=3)
    return [f"{line.label}: {line.text}" for line in lines if line.text and line.place in ("beyond", "sites")]


def options_table(options: Sequence[Weighed], near: float) -> Table:
    """The main statistics that differ, and any other that gets worse. Only here is a gain stated."""
    columns = _columns(options)
    main = [
        *(catalogue.PEOPLE, catalogue.CENTRES, catalogue.BRANCHES, catalogue.GPS, catalogue.PEOPLE_PER_GP),
        *(catalogue.MEAN_JOURNEY, catalogue.TO_NEAREST, catalogue.within(near), catalogue.MOST_WITHIN),
        catalogue.LONGEST_LIST if options[0].view.problem.region.need is None else catalogue.MOST_WEIGHTED,
        catalogue.INCOME,
    ]
    others = [*catalogue.statistics(Topic.JOURNEYS, Topic.WORKLOAD), catalogue.IN_PIECES]
    others.remove(catalogue.LIST_SPREAD)  # It only repeats the longest list.
    always = main if len(columns) == 1 else [catalogue.CENTRES, catalogue.GPS, catalogue.MEAN_JOURNEY]
    worse = [
        step.statistic
        for weighed in options
        if weighed.compared
        for step in weighed.compared.losses(others)
        if step.statistic is not catalogue.LONGEST_JOURNEY or weighed.view.longest_goers >= HANDFUL
    ]
    rows = _closure_rows(columns)
    if any(weighed.is_closure for weighed in options):
        main, always = [catalogue.TO_NEAREST, *main], [catalogue.TO_NEAREST, *always]
    rows += [
        Row(statistic.name(options[0].view.problem), [_cell(statistic, *column) for column in columns])
        for statistic in dict.fromkeys([*main, *worse])
        if statistic in always or len({_cell(statistic, *column).text for column in columns}) > 1
    ]
    changes = [
        None if is_base or not weighed.compared else weighed.compared.change for weighed, is_base in columns
    ]
    for statistic, values in {
        catalogue.MOVERS: [change.shown_movers if change else None for change in changes],
        catalogue.GPS_GAINED: [change.gps_gained if change else None for change in changes],
        catalogue.GPS_LOST: [change.gps_lost if change else None for change in changes],
    }.items():
        rows.append(text_row(statistic.name(options[0].view.problem), *map(statistic.text, values)))
    headings = [weighed.base_name if is_base else weighed.label for weighed, is_base in columns]
    return Table("", ["", *headings], filled(rows), _yardstick_note(options))


def costs_table(options: Sequence[Weighed], rates: Rates) -> Table:
    """Beyond doing nothing. With nothing to compare with, only the whole cost of the GPs is known."""
    amount = money(rates.currency)
    costs = [_extra_costs(weighed, rates) for weighed in options]
    whole = [
        None if weighed.compared else rates.costs(0, weighed.view.state.gps.sum()).staff
        for weighed in options
    ]
    labels = (
        tr("Extra floor space (m²)"),
        tr("Cost of that space"),
        tr("Extra cost of GPs a year"),
        tr("GPs' yearly cost"),
    )
    rows = [
        text_row(label, *(ABSENT if value is None else form.text(value) for value in values))
        for label, form, values in zip(
            labels, (COUNT, *[amount] * 3), (*zip(*costs, strict=True), whole), strict=True
        )
    ]
    given = [
        *([tr("{space:g} m² a patient", space=rates.space_per_patient)] if rates.space_per_patient else []),
        *([tr("{amount} a m²", amount=amount.text(rates.cost_per_m2))] if rates.cost_per_m2 else []),
        *([tr("{amount} a GP a year", amount=amount.text(rates.gp_cost))] if rates.gp_cost else []),
    ]
    note = tr("At the author's rates: {rates}.", rates="; ".join(given))
    if rates.space_per_patient:
        note += " " + tr(
            "Every patient who joins a list, uses a new branch or whose surgery closes is taken to need "
            "new space, since spare room is unknown."
        )
    if any(weighed.option.claim for weighed in options):
        note += " " + tr("The GPs whom new homes need are not in these sums, but in the table below.")
    return Table("", ["", *(weighed.label for weighed in options)], filled(rows), note)


def _extra_costs(weighed: Weighed, rates: Rates) -> tuple[float | None, ...]:
    if not weighed.compared:
        return None, None, None
    space, building, staff = weighed.compared.costs(rates)
    # A cost of nothing would belie the claim for the GPs whom new homes need.
    return space, building, None if weighed.option.claim and not round(staff or 0) else staff


def cautions(weighed: Weighed) -> Iterator[str]:
    """What the averages hide."""
    compared = weighed.compared
    if not compared:
        return
    change = compared.change
    # A what-if's findings tell these already.
    if not weighed.option.findings:
        yield from compared.hardest_hit()
        if leaving := round(change.before.system.outside[change.closed].sum()):
            yield tr(
                "{people:,} patients who live outside the region must find a practice there.", people=leaving
            )
    journeys = compared.step(catalogue.MEAN_JOURNEY)
    if journeys.verdict <= 0 or journeys.before is None or journeys.after is None:
        return
    if not weighed.option.findings:
        yield from compared.seeming_gain()
    if weighed.is_closure:
        return
    far = distance_reaching(compared.before.state, _NOT_FAR)
    people, saved = change.far_movers(far)
    share = saved / ((journeys.before - journeys.after) * compared.after.state.people.sum())
    if share >= _WORTH_TELLING and TODAY in all_periods(weighed.view.problem):
        yield tr(
            "Of the gain in the average journey, {share} comes from re-registering {people:,.0f} people who "
            "now live over {distance} from their practice. They may have chosen it, and may not move.",
            share=SHARE.text(min(share, 1)),
            people=people,
            distance=distance_text(far, compared.after.measure),
        )


def _columns(options: Sequence[Weighed]) -> list[tuple[Weighed, bool]]:
    """Each option, after its doing nothing wherever that differs from the last one shown."""
    columns: list[tuple[Weighed, bool]] = []
    shown = None
    for weighed in options:
        if weighed.compared:
            marks = (
                catalogue.PEOPLE,
                catalogue.CENTRES,
                catalogue.GPS,
                catalogue.MEAN_JOURNEY,
                catalogue.INCOME,
            )
            base = [statistic.text_of(weighed.compared.before) for statistic in marks]
            columns += [(weighed, True)] * (base != shown)
            shown = base
        columns.append((weighed, False))
    return columns


def _cell(statistic: Statistic, weighed: Weighed, is_base: bool) -> Cell:
    if not weighed.compared:
        return value_cell(statistic, statistic.of(weighed.view), weighed.view.measure)
    views = weighed.compared.before, weighed.view
    row = compared_row(
        statistic, [statistic.of(view) for view in views], [view.problem for view in views], False
    )
    if weighed.is_closure:
        row = row.without_gains()
    return row.cells[0 if is_base else 1]


def _closure_rows(columns: Sequence[tuple[Weighed, bool]]) -> list[Row]:
    """The harm to those whom it touches, which a mean over the whole region hides."""
    theirs, farther = [Cell(ABSENT)] * len(columns), [Cell(ABSENT)] * len(columns)
    for at, (weighed, is_base) in enumerate(columns):
        if is_base or not (weighed.is_closure and weighed.compared):
            continue
        change, problems = weighed.compared.change, [weighed.view.problem] * 2
        ways = np.array([nearest_surgery(change.before), nearest_surgery(change.after)])
        people = round(change.after.people @ (ways[1] > ways[0] + SAME_ADDRESS))
        farther[at] = Cell(COUNT.text(people), verdict=-1 if people else 0)
        known = np.isfinite(ways).all(axis=0)
        if round((movers := change.movers_by_unit[known]).sum()):
            means = (ways[:, known] @ movers / movers.sum()).tolist()
            before, theirs[at] = compared_row(catalogue.TO_NEAREST, means, problems, False).cells
            # Options that share a doing nothing move different people.
            if len(columns) == 2:
                theirs[0] = before
    return [
        Row(tr("Nearest surgery of those who change centre"), theirs),
        Row(tr("People whose nearest surgery is farther"), farther),
    ]


def _yardstick_note(options: Sequence[Weighed]) -> str:
    view, compared = options[0].view, options[0].compared
    if not compared:
        return tr(
            "The data says nothing of today's centres, and the plan has one period. So there is nothing to "
            "compare with."
        )
    several = any(len(weighed.view.problem.periods) > 1 for weighed in options)
    when = view.name
    if len({weighed.view.name for weighed in options}) > 1:
        when = ", ".join(f"{weighed.view.name} ({weighed.label})" for weighed in options)
    notes = [tr("The figures are for {period}.", period=when)] if several else []
    if compared.before.period == TODAY:
        notes.append(tr("Doing nothing keeps today's centres, GPs and registrations, for the same people."))
    elif options[0].option.baseline:
        notes.append(tr("Doing nothing is the same system without this change."))
    return " ".join(notes)
