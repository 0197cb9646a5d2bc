"""What the screen shows, or the shortlist holds, as the input of an export."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dash import dcc
from dash.development.base_component import Component

from dashboard.exports.export_input import ExportInput, Option
from dashboard.exports.facts import file_stem
from dashboard.exports.formats import FORMATS
from dashboard.language import current, tr
from dashboard.link import View, plans_named, write_link
from dashboard.page.common.plans import (
    Shown,
    baseline_of,
    best_proven,
    is_current,
    pins_of,
    shown_plan,
    summary,
)
from dashboard.page.common.shown import Shown as OnScreen
from dashboard.page.common.widgets import notice
from dashboard.page.shortlist.dialog import shortlist_link
from dashboard.page.shortlist.pinning import as_pinned, pin_of
from dashboard.service.planner import KeptPlan, Pin, Planner
from dashboard.statistics.centres import doubts
from dashboard.statistics.comparison import Comparison
from dashboard.statistics.period_view import period_views, planned_views
from dashboard.statistics.whatif.answer import answer
from solver.errors import InputError
from solver.messages import say
from solver.plan import Plan
from solver.scenario import Scenario


def of_the_screen(planner: Planner, shown: Shown, view: View, address: str) -> ExportInput:
    """At the weights, and so with the gap, that the screen shows. Its link opens the same what-if."""
    kept = shown_plan(planner, shown)
    on_screen = OnScreen(planner, kept, Scenario.from_dict((shown or {})["scenario"]))
    plan = on_screen.proven
    kept = replace(kept, problem=kept.problem.reweighted(plan.weights))
    named = next(
        (pin for pin in pins_of(planner, view.shortlist) if pin.plan_id == kept.id), Pin(kept.id, "")
    )
    pin = pin_of(named, view) if is_current(shown, view) else named
    linked = View(
        *(kept.region_id, kept.problem.scenario, kept.id),
        language=current(),
        near=view.near,
        rates=view.rates,
        longest_list=view.longest_list,
        edits=pin.edits,
        baseline=pin.baseline,
        against=pin.against,
    )
    return ExportInput(
        kept.problem,
        plan,
        () if pin.edits else on_screen.front.points,
        address.rstrip("/") + write_link(linked, planner),
        current(),
        near=view.near,
        rates=view.rates,
        options=[_option(planner, kept, plan, pin, view)],
    )


def of_the_shortlist(planner: Planner, view: View, address: str) -> ExportInput:
    """Its plans for the region on screen, in the order in which they were pinned."""
    pinned = pinned_here(planner, view)
    if not pinned or not view.shortlist:
        raise InputError(say("The shortlist has no plan for this region. Pin one first."))
    options = [_option(planner, kept, best_proven(planner, kept), pin, view) for pin, kept in pinned]
    link = address.rstrip("/") + shortlist_link(planner, view.shortlist, *pinned[0], view.rates)
    first = options[0]
    return ExportInput(first.problem, first.plan, (), link, current(), "", view.near, view.rates, options)


def pinned_here(planner: Planner, view: View) -> list[tuple[Pin, KeptPlan]]:
    found = [(pin, planner.plan(pin.plan_id)) for pin in pins_of(planner, view.shortlist)]
    return [(pin, as_pinned(kept, pin)) for pin, kept in found if kept and kept.region_id == view.region]


def as_download(planner: Planner, export: ExportInput, kind: str) -> Any:
    """Named for its scenario. The plans that its link needs are kept from now on."""
    for plan_id in plans_named(export.link):
        planner.mark_shared(plan_id)
    form = FORMATS[kind]
    name = "-".join(filter(None, [file_stem(export), form.file_name]))
    return dcc.send_bytes(form.write(export), name, form.media_type)


def out_of_date(kept: KeptPlan, shown: Shown, view: View) -> Sequence[Component]:
    if is_current(shown, view):
        return []
    warning = tr(
        "The settings that you have just entered have no plan yet. These files would be of the earlier plan, "
        "which is still on the map: {settings}.",
        settings=summary(kept),
    )
    return [notice([warning], "warning")]


def _option(planner: Planner, kept: KeptPlan, plan: Plan, pin: Pin, view: View) -> Option:
    """A what-if brings its answer for its last period, less what the paper gives in tables of its own."""
    before, name = baseline_of(planner, kept, pin.against), pin.name
    if not before:
        return Option(kept.problem, plan, name, pin.note)
    baseline, period = (before.problem, before.plan), kept.problem.periods[-1]
    told = answer(baseline, (kept.problem, kept.plan), pin.edits, period, view.rates, view.longest_list)
    compared = Comparison(
        planned_views(*baseline)[: period + 1][-1], planned_views(kept.problem, kept.plan)[period]
    )
    today = next(iter(period_views(*baseline).values()))
    in_tables = {compared.staff_sentence(), *doubts(today)}
    findings, notes = (told.sentences, told.notes) if told.is_plain else ([], [])
    provisos = [note for note in notes if note not in in_tables]
    # An answer gives a claim before the practices affected, and its other tables after them.
    titles = [*(table.title for table in told.tables), tr("The practices affected")]
    at = titles.index(titles[-1])
    claim, tables = told.tables[:at], told.tables[at + 1 :]
    return Option(
        kept.problem, plan, name or told.title, pin.note, baseline, findings, tables, claim, provisos
    )
