"""The paper from its title to its annex."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from babel.dates import format_date

from dashboard.exports import facts
from dashboard.exports.export_input import ExportInput
from dashboard.exports.paper import decision
from dashboard.exports.paper.blocks import (
    Block,
    Bullets,
    DistrictMap,
    FrontChart,
    Heading,
    Link,
    MoversMap,
    Paragraph,
)
from dashboard.exports.paper.close_up import close_up, overview
from dashboard.exports.paper.decision import Weighed
from dashboard.language import render, tr
from dashboard.statistics import catalogue
from dashboard.statistics.breakdowns import (
    fifths_table,
    flows_table,
    given_indicators,
    groups_table,
    split_columns,
    to_nearest,
)
from dashboard.statistics.centres import CentreChange, doubts
from dashboard.statistics.measures import proof_text
from dashboard.statistics.summary import scenario_summary
from dashboard.statistics.table import Table
from dashboard.statistics.wording import change_name, region_name
from solver.analysis.costs import NO_RATES
from solver.analysis.snapshot import TODAY
from solver.region.modelled_today import modelled_note
from solver.studies.provision import HANDFUL

_MOST_PRACTICES = 14
_MOST_FLOWS = 8
_MOST_AGE_GROUPS = 4


def outline(export: ExportInput) -> list[Block]:
    options = decision.weighed_options(export)
    date = format_date(export.date, "d MMMM y", locale=export.language)
    return [
        Heading(facts.title(export), 0),
        Paragraph(f"{region_name(export.region)} · {date}", small=True),
        *_written(tr("Recommendation"), export.recommendation),
        *_options(export, options),
        *_written(tr("Risks"), export.risks),
        *_costs(export, options),
        *(block for weighed in options for block in _effects(export, weighed, len(options) == 1)),
        *_annex(export, options),
    ]


def _written(title: str, text: str) -> Iterator[Block]:
    if lines := [line.strip() for line in text.splitlines() if line.strip()]:
        yield Heading(title)
        yield from map(Paragraph, lines)


def _options(export: ExportInput, options: Sequence[Weighed]) -> Iterator[Block]:
    yield Heading(tr("The options") if len(options) > 1 else tr("What is proposed"))
    for weighed in options:
        if len(options) > 1 or (export.title and weighed.option.name):
            yield Heading(weighed.title, 2)
        if weighed.option.note:
            yield Paragraph(weighed.option.note)
        yield Paragraph(" ".join(decision.what_it_does(weighed)))
        if findings := " ".join(weighed.option.findings):
            yield Paragraph(f"{weighed.view.name}: " * (len(weighed.view.problem.periods) > 1) + findings)
        if provisos := " ".join(weighed.option.provisos):
            yield Paragraph(provisos, small=True)
    yield decision.options_table(options, export.near_journey)
    lead = len(options) > 1
    if cautions := [f"{each.label}: " * lead + text for each in options for text in decision.cautions(each)]:
        yield Bullets(cautions)
    if TODAY in export.views:
        modelled = modelled_note(export.region)
        if warnings := [*([render(modelled)] if modelled else []), *_doubts(export, options)]:
            yield Paragraph(" ".join(warnings), small=True)


def _doubts(export: ExportInput, options: Sequence[Weighed]) -> list[str]:
    """Those about the practices affected. The annex has the rest."""
    affected = [centre.site for each in options if each.compared for centre in each.compared.centres]
    return doubts(export.views[TODAY], affected if all(each.is_local for each in options) else None)


def _costs(export: ExportInput, options: Sequence[Weighed]) -> Iterator[Block]:
    yield Heading(tr("Costs"))
    if export.rates:
        yield decision.costs_table(options, export.rates)
    else:
        yield Paragraph(tr("No rates for floor space or staff were given, so nothing is costed."), small=True)
    for weighed in options:
        lead = f"{weighed.label}: " if len(options) > 1 else ""
        yield from (table._replace(title=lead + table.title) for table in weighed.option.claim)


def _effects(export: ExportInput, weighed: Weighed, alone: bool) -> Iterator[Block]:
    view, compared, level = weighed.view, weighed.compared, 1 if alone else 2
    if not alone:
        yield Heading(weighed.title)
    if compared and compared.centres:
        rates = NO_RATES if weighed.option.claim else export.rates
        practices = compared.centres_table(
            rates, _worth_a_row(compared.centres, bool(weighed.option.findings))
        )
        yield Heading(practices.title, level)
        yield practices._replace(title="")
        if weighed.does_nothing_known:
            yield close_up(compared)
        flows = flows_table(compared.change, _MOST_FLOWS)
        yield from weighed.option.tables or ([flows] if flows.rows else [])
    if alone:
        yield Heading(tr("Who gains and who loses") if compared else tr("How far people go"))
    state, base, near = view.state, compared.before.state if compared else None, export.near_journey
    if weighed.is_closure and base:
        state, base = to_nearest(state), to_nearest(base)

    def judged(table: Table) -> Table:
        return (
            table._replace(rows=[row.without_gains() for row in table.rows]) if weighed.is_closure else table
        )

    columns = split_columns(export.region)
    if (
        column := export.indicator
        if export.indicator in columns
        else next(iter(given_indicators(export.region)), None)
    ):
        yield judged(fifths_table(state, base, near, column))._replace(
            title=tr("By fifths of {figure}", figure=columns[column])
        )
    else:
        yield Paragraph(
            tr("The data has no measure of deprivation, so no effects are given by it."), small=True
        )
    if len((ages := groups_table(state, base, near, _MOST_AGE_GROUPS)).rows) > 1:
        yield judged(ages)._replace(note="")
    yield from (Paragraph(text, small=True) for text in (compared.seeming_gain() if compared else ()))
    if alone and not weighed.is_local:
        yield from _whole_region(export)
    elif not weighed.does_nothing_known:
        yield overview(view)


def _worth_a_row(centres: Sequence[CentreChange], is_plain: bool) -> int:
    """A plain what-if names every practice whose sites or staff it changes, since that is the decision."""
    decided = sum(centre.kind != "list" for centre in centres)
    felt = sum(each.kind == "list" and abs(each.people[1] - each.people[0]) >= HANDFUL for each in centres)
    return max(min(decided + felt, _MOST_PRACTICES), decided * is_plain, 1)


def _whole_region(export: ExportInput) -> Iterator[Block]:
    for view in export.planned:
        yield DistrictMap(
            f"{tr('Districts')}: {view.name}" if len(export.planned) > 1 else tr("Districts"), view
        )
    for view in export.entered:
        # A map on which nobody moves would be a blank page.
        if len(view.moves.people) or catalogue.OPENED.of(view) or catalogue.CLOSED.of(view):
            yield MoversMap(f"{tr('Who changes centre')}: {change_name(view.period, view.problem)}", view)


def _annex(export: ExportInput, options: Sequence[Weighed]) -> Iterator[Block]:
    yield Heading(tr("Annex"), new_page=True)
    if len(options) > 1:
        yield Heading(tr("Settings"), 2)
        yield Bullets([_settings_line(weighed) for weighed in options], small=True)
    else:
        if export.points:
            yield FrontChart(tr("This plan among the alternatives"))
        yield facts.periods(replace(export, rates=NO_RATES))._replace(note=_longest_note(export))
        if (changes := facts.changes(export)).rows:
            yield changes
        yield facts.settings(export, most=8)
        yield facts.score(export)._replace(note=f"{proof_text(catalogue.proven_gap(export.plan))}.")
    yield Heading(tr("Data and method"), 2)
    today = export.views.get(TODAY)
    others = [text for text in doubts(today) if text not in _doubts(export, options)] if today else []
    yield Bullets([*facts.sources(export), *others], small=True)
    if export.link.startswith(("http://", "https://")):
        yield Link(tr("Open this in the dashboard"), export.link)


def _settings_line(weighed: Weighed) -> str:
    problem, gap = weighed.option.problem, catalogue.proven_gap(weighed.option.plan)
    parts = [
        scenario_summary(problem.scenario, weighed.view.measure),
        *decision.rules(weighed.option),
        proof_text(gap),
    ]
    return f"{weighed.label}: {' · '.join(parts)}."


def _longest_note(export: ExportInput) -> str:
    few = [
        f"{view.name}: {count}" for view in export.views.values() if (count := view.longest_goers) < HANDFUL
    ]
    return tr("Only a few people make the longest journey ({counts}).", counts="; ".join(few)) if few else ""
