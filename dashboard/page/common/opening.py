"""From a link to what its page opens with, checked against the region."""

from contextlib import suppress
from dataclasses import replace
from urllib.parse import parse_qsl

from dashboard import language
from dashboard.language import tr
from dashboard.link import View, read_link
from dashboard.page.common import state
from dashboard.service.planner import Planner
from solver.analysis.snapshot import all_periods
from solver.errors import InputError
from solver.messages import Message
from solver.scenario import Scenario
from solver.studies.whatif.edits import read_edits


def open_page(planner: Planner, link: str) -> tuple[state.Page, list[Message | str]]:
    """What a link opens, and its faults. A faulty link opens its region afresh, or else the first."""
    first = planner.regions()[0].id
    try:
        return _page(planner, read_link(link, planner), first), []
    except InputError as error:
        faults: list[Message | str] = [
            tr("This link cannot be opened, so the dashboard starts afresh."),
            *error.messages,
        ]
    with suppress(InputError):
        return _page(planner, View(region=dict(parse_qsl(link)).get("region")), first), faults
    return _page(planner, View(), first), faults


def _page(planner: Planner, view: View, first: str) -> state.Page:
    key = view.region or first
    problem = planner.problem(key, view.scenario or _opening_scenario(planner, key, view.plan))
    region, scenario, periods = problem.region, problem.scenario, all_periods(problem)
    read_edits(view.edits, region)
    view = replace(
        view,
        region=key,
        scenario=scenario,
        period=view.period if view.period in periods else 0,
        language=language.current(),
    )
    return state.Page(view, key, region, scenario, planner.view_only)


def _opening_scenario(planner: Planner, region_key: str, plan_id: str | None) -> Scenario:
    if plan_id and (kept := planner.plan(plan_id)):
        return kept.scenario
    start = planner.starting_scenario(region_key)
    if planner.view_only and not planner.peek(region_key, start).points:
        return next(iter(planner.stored_scenarios(region_key)), start)
    return start
