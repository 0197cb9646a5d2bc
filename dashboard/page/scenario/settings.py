"""The sliders. assets/controls.js keeps them and the scenario in step, without asking the server."""

from typing import Any, NamedTuple
from uuid import uuid4

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from dashboard.language import tr
from dashboard.link import View, write_link
from dashboard.page.common import state
from dashboard.page.common.notes import folded_notes
from dashboard.page.common.widgets import aria, button, data, options, switch
from dashboard.page.header import history_buttons
from dashboard.page.scenario import controls, editing
from dashboard.page.scenario.controls import Control
from dashboard.service.planner import Planner
from dashboard.statistics.summary import scenario_titles
from dashboard.statistics.wording import period_name
from solver.problem import Problem
from solver.region.region import Region
from solver.scenario import MAX_PERIODS, Scenario
from solver.studies.freedom import FREEDOMS


def layout(planner: Planner, page: state.Page) -> Component:
    start = planner.starting_scenario(page.region_key)
    return html.Aside(
        [
            html.Div([html.H2(tr("Scenario")), *history_buttons()], className="card-head"),
            _stored(planner, page) if page.view_only else None,
            html.Div(id="controls-advice"),
            html.Div(_sections(planner.problem(page.region_key, page.scenario), start), id="controls"),
            _about(page.region),
            dcc.Store("controls-shape"),
            *editing.stores(),
        ],
        id="settings",
        className="card hide-presenting",
        **aria(label=tr("Scenario")),
    )


class _Shaped(NamedTuple):
    """What changes with the scenario's periods and groups. `facts` tell the script how to fill it in."""

    note: Component | None
    periods: Component
    full: bool
    incomes: Component
    facts: dict[str, Any]


def _shaped(problem: Problem, start: Scenario) -> _Shaped:
    region, scenario, periods = problem.region, problem.scenario, problem.periods
    weights, rules = controls.weight_controls(), _rules(region, start)
    distance, incomes = controls.distance_control(region, start), controls.income_controls(scenario)
    sizes = [controls.period_controls(region, start, scenario, period) for period in periods]
    growths = [controls.growth_controls(scenario, period) for period in periods]
    groups = [weights, rules, [distance], incomes, *sizes, *growths]
    facts = {
        "controls": {control.key: control.to_dict() for group in groups for control in group},
        "people": [controls.group_totals(region, scenario, period) for period in periods],
        "scenario": scenario.to_dict(),
        "outside": dict(region.outside_patients),
        "startingGps": start.periods[0].gps,
        "freedoms": FREEDOMS,
        "keepOneWeight": tr("Keep at least one weight above 0."),
        "longerLists": tr("Each GP's list grows by {share}. To keep it at {size}:", share="$1", size="$2"),
        "shorterLists": tr("Each GP's list shrinks by {share}. To keep it at {size}:", share="$1", size="$2"),
        "useGps": tr("Use {count} GPs", count="$1"),
    }
    return _Shaped(
        _similarity_note(region, scenario),
        _afresh([_period(problem, period, sizes[period], growths[period]) for period in periods]),
        len(periods) == MAX_PERIODS,
        _afresh(_incomes(incomes)),
        facts,
    )


def _rules(region: Region, start: Scenario) -> list[Control]:
    return [
        *controls.overall_controls(region, start, "beyond"),
        *controls.overall_controls(region, start, "rules"),
    ]


def _afresh(children: list[Component]) -> Component:
    """Under a new id, inputs are mounted anew. Dash blanks those that it reuses, after they are filled in."""
    return html.Div(children, id=uuid4().hex)


def _sections(problem: Problem, start: Scenario) -> list[Component]:
    region, shaped = problem.region, _shaped(problem, start)
    weights = [*map(_control_row, controls.weight_controls()), html.Div(shaped.note, id="similarity-note")]
    rules = [*map(_control_row, _rules(region, start)), html.Div(shaped.incomes, id="incomes")]
    add = button("+ " + tr("Add a period"), id="add-period", **data(action="addPeriod"))
    return [
        _freedom(region),
        _section(tr("What matters most"), weights),
        html.Section([_control_row(controls.distance_control(region, start)), _limit_kind()]),
        html.Div(shaped.periods, id="periods"),
        html.Section(add, id="more-periods", hidden=shaped.full),
        _folded(tr("More rules, capacity and income"), rules, "rules"),
        dcc.Store("control-facts", data=shaped.facts),
    ]


def _freedom(region: Region) -> Component:
    title = tr("What may change?")
    answers = {
        "asked": tr("Only what I ask"),
        "patients": tr("Patients may move"),
        "staff": tr("Patients and GPs may move"),
    }
    note = tr("None of these: the single rules under “More rules” decide.")
    return html.Section(
        [
            html.H3(title),
            dcc.RadioItems(options(answers), id="freedom"),
            html.P(note, id="freedom-note", className="help", hidden=True),
        ],
        id="freedom-choice",
        role="group",
        hidden=region.today is None,
        **aria(label=title),
        **data(setting="freedom"),
    )


def _section(title: str, children: list[Any]) -> Component:
    return html.Section([html.H3(title), *children])


def _folded(title: str, children: list[Any], id: str) -> Component:
    return html.Details([html.Summary(title), *children], id=id, className="folded")


def _similarity_note(region: Region, scenario: Scenario) -> Component | None:
    if len(scenario.periods) > 1 or region.today is not None:
        return None
    return html.P(tr("With one period nobody changes centre. Add a period below."), className="help")


def _limit_kind() -> Component:
    kinds = {"none": tr("No limit"), "soft": tr("Soft"), "hard": tr("Hard")}
    return switch("limit-kind", kinds, None, tr("Kind of limit"))


def _period(problem: Problem, period: int, sizes: list[Control], growths: list[Control]) -> Component:
    title = period_name(period, problem)
    remove = button(
        tr("Remove"),
        "small quiet",
        hidden=len(problem.periods) == 1,
        **aria(label=tr("Remove {period}", period=title)),
        **data(action="removePeriod", value=str(period)),
    )
    housed = html.Span(", " + tr("with the new housing"), hidden=True)
    workload = html.P(
        [html.Strong(**data(workload=str(period))), " ", tr("people per GP"), housed], className="workload"
    )
    holding = html.Div(
        [html.Span(), button(None, "small", **data(action="holdLists", value=str(period)))],
        className="holding row",
        role="status",
        **data(holding=str(period)),
    )
    growth_help = html.P(
        tr("Each group's size, in % of the data's. A total above scales them all."), className="help"
    )
    growth = _folded(
        tr("More: growth by age group"), [growth_help, *map(_box_row, growths)], f"growth-{period}"
    )
    head = html.Div([html.H3(title), remove], className="row spread")
    children = [head, *map(_control_row, sizes), workload, holding, growth if growths else None]
    return html.Section(children, className="period", role="group", **aria(label=title))


def _incomes(incomes: list[Control]) -> list[Component]:
    if incomes:
        help = tr("What a GP earns for a patient of each group.")
    else:
        help = tr("The region has no age groups, so every patient brings the same income.")
    return [html.H3(tr("Income factors")), html.P(help, className="help"), *map(_box_row, incomes)]


def _control_row(control: Control) -> Component:
    if control.kind == "flag":
        tick = dcc.Checklist(options({"on": control.label}), id={"flag": control.key})
        return html.Div(
            [tick, html.P(control.help, className="help")],
            className="control flag",
            **data(setting=control.key),
        )
    if control.words:
        choice = switch({"choice": control.key}, control.words, None, control.label)
        parts = [html.P(control.label), choice, html.P(control.help, className="help")]
        return html.Div(parts, className="control choice", **data(setting=control.key))
    least, most = control.span
    slider = dcc.Slider(
        least, most, control.step, id={"slider": control.key}, marks=None, allow_direct_input=False
    )
    parts = [_box_row(control), slider, html.P(control.help, className="help")]
    return html.Div(parts, className="control", **data(control=control.key, name=control.label))


def _box_row(control: Control) -> Component:
    letter, _, index = control.symbol.partition("_")
    name = html.Span([control.label, html.Var([letter, html.Sub(index)] if index else letter)])
    # Dash tells of an emptied box only if the box began with a value.
    box = dcc.Input("", id={"box": control.key}, type="text", debounce=True, autoComplete="off")
    parts = [name, box, html.Span(control.unit, className="unit")]
    return html.Label(parts, className="box-row", **data(box=control.key))


def _stored(planner: Planner, page: state.Page) -> Component:
    scenarios = planner.stored_scenarios(page.region_key)
    titles = scenario_titles([planner.problem(page.region_key, scenario) for scenario in scenarios])
    links = [
        html.A(
            title,
            href="." + write_link(View(page.region_key, scenario, language=page.view.language), planner),
        )
        for scenario, title in zip(scenarios, titles, strict=True)
    ]
    help = html.P(tr("This server only shows these. It solves nothing new."), className="help")
    return html.Section([html.H3(tr("Stored scenarios")), help, *links], id="stored-scenarios")


def _about(region: Region) -> Component:
    size = tr(
        "{units:,} areas with {people:,.0f} people.",
        units=region.area_count,
        people=region.column("population", 0).sum(),
    )
    notes = html.Div(folded_notes(region.notes), className="help")
    folded = _folded(tr("Sources and notes"), [notes], "region-notes") if region.notes else None
    return html.Section(
        [html.H3(tr("About this region")), html.P(size, className="help"), folded], id="about"
    )


def register(app: Dash, planner: Planner) -> None:
    app.clientside_callback(
        ClientsideFunction("controls", "edit"),
        Input({"slider": ALL}, "value"),
        Input({"box": ALL}, "value"),
        Input({"flag": ALL}, "value"),
        Input({"choice": ALL}, "value"),
        Input("freedom", "value"),
        Input("limit-kind", "value"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("controls", "preview"),
        Input({"slider": ALL}, "drag_value"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("controls", "show"),
        Input(state.SCENARIO, "data"),
        Input("control-facts", "data"),
        Input("front-plans", "data"),
    )

    @app.callback(
        Output("similarity-note", "children"),
        Output("periods", "children"),
        Output("more-periods", "hidden"),
        Output("incomes", "children"),
        Output("control-facts", "data"),
        Input("controls-shape", "data"),
        State(state.REGION, "data"),
        prevent_initial_call=True,
    )
    def rebuild(asked: dict[str, Any], region_key: str) -> _Shaped:
        problem = planner.problem(region_key, Scenario.from_dict(asked["scenario"]))
        return _shaped(problem, planner.starting_scenario(region_key))

    editing.register(app, planner)
