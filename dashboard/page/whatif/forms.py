"""A question as a row of boxes and buttons. assets/wishes.js sends what the row holds."""

import json
from collections.abc import Iterable
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from dashboard.language import number, tr
from dashboard.page.common.widgets import aria, button, data
from dashboard.statistics.wording import period_name
from solver.problem import Problem, build_problem
from solver.studies.periods import add_period

_PEOPLE_PER_HOME = 2.4
_BUILDING_PERIODS = 3


def question(name: str, *parts: Any) -> Component:
    return html.Div(parts, className="question row", **data(question=name))


def ask(
    label: str,
    question: str,
    kind: str = "small",
    spoken: str = "",
    pressed: bool | None = None,
    **given: Any,
) -> Component:
    """`given` goes to the question along with the row's boxes. `spoken` is its name for screen readers."""
    named = aria(label=spoken) if spoken else {}
    named |= {} if pressed is None else aria(pressed=str(pressed).lower())
    return button(
        label, kind, **data(action="ask", value=json.dumps({"question": question, **given})), **named
    )


def box(label: str, name: str, value: float | str | None, unit: str = "") -> Component:
    text = value if isinstance(value, str) else "" if value is None else number(value, ",.15g")
    entry = dcc.Input(value=text, name=name, type="text", autoComplete="off")
    return html.Label([html.Span(label), entry, *([html.Span(unit)] if unit else [])], className="asks")


def chooser(label: str, name: str, choices: Iterable[tuple[str, str]]) -> Component:
    """Each choice is an id with its text."""
    listed = [html.Option(text, value=site) for site, text in choices]
    return html.Label([html.Span(label), html.Select(listed, name=name)], className="field whole")


def building_periods(problem: Problem, count: int) -> list[str]:
    """The names of the scenario's periods, and of those that would be added to it."""
    scenario = problem.scenario
    while len(scenario.periods) < count:
        scenario = add_period(problem.region, scenario)
    longer = build_problem(problem.region, scenario)
    return [period_name(period, longer) for period in longer.periods]


def housing(problem: Problem, from_today: bool, **given: Any) -> list[Component]:
    """From today, the homes bring the periods that they take. A plan has only its own."""
    count = max(len(problem.periods), _BUILDING_PERIODS * from_today)
    names = building_periods(problem, count)
    homes = [box(name, f"homes{period}", None) for period, name in enumerate(names)]
    return [
        html.Fieldset([html.Legend(tr("Homes finished in")), *homes], className="row whole homes"),
        box(tr("People per home"), "per_home", _PEOPLE_PER_HOME),
        ask(tr("Build them"), "homes", **given),
    ]
