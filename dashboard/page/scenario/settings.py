"""The sliders. assets/controls.js keeps them and the scenario in step, without asking the server."""

from typing import Any, NamedTuple
from uuid import uuid4

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from dashboard.language import render, tr
from dashboard.link import View, write_link
from dashboard.page.common import state
from dashboard.page.common.widgets import aria, button, data, options, switch
from dashboard.page.scenario import controls
from dashboard.page.scenario.controls import Control
from dashboard.service.planner import Planner
from dashboard.statistics.summary import scenario_titles
from solver.region.region import Region
from solver.scenario import MAX_PERIODS, Scenario


def layout(planner: Planner, page: state.Page) -> Component:
    history = [
        button("↶ " + tr("Undo"), "small quiet", id="undo", disabled=True, **data(action="undo", repeats="")),
        button("↷ " + tr("Redo"), "small quiet", id="redo", disabled=True, **data(action="redo", repeats="")),
    ]
    start = planner.starting_scenario(page.region_key)
    return html.Aside(
        [
            html.Div([html.H2(tr("Scenario")), *history], className="card-head"),
            _stored(planner, page) if page.view_only else None,
            html.Div(_sections(page.region, start, page.scenario), id="controls"),
            _about(page.region),
            dcc.Store("controls-shape"),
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


def _shaped(region: Region, start: Scenario, scenario: Scenario) -> _Shaped:
    periods = range(len(scenario.periods))
    weights, rules = controls.weight_controls(), _rules(region, start)
    distance, incomes = controls.distance_control(region, start), controls.income_controls(scenario)
    sizes = [controls.period_controls(region, start, period) for period in periods]
    growths = [controls.growth_controls(scenario, period) for period in periods]
    groups = [weights, rules, [distance], incomes, *sizes, *growths]
    facts = {
        "controls": {control.key: control.to_dict() for group in groups for control in group},
        "people": [controls.group_totals(region, scenario, period) for period in periods],
        "groups": list(scenario.income_factors or ()),
        "mostPeriods": MAX_PERIODS,
        "keepOneWeight": tr("Keep at least one weight above 0."),
        "longerLists": tr("Each GP's list grows by {share}. To keep it at {size}:", share="$1", size="$2"),
        "shorterLists": tr("Each GP's list shrinks by {share}. To keep it at {size}:", share="$1", size="$2"),
        "useGps": tr("Use {count} GPs", count="$1"),
    }
    return _Shaped(
        _similarity_note(region, scenario),
        _afresh([_period(period, sizes[period], growths[period], len(periods)) for period in periods]),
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


def _sections(region: Region, start: Scenario, scenario: Scenario) -> list[Component]:
    shaped = _shaped(region, start, scenario)
    weights = [*map(_slider, controls.weight_controls()), html.Div(shaped.note, id="similarity-note")]
    rules = [*map(_slider, _rules(region, start)), html.Div(shaped.incomes, id="incomes")]
    add = button("+ " + tr("Add a period"), id="add-period", **data(action="addPeriod"))
    return [
        _section(tr("What matters most"), weights),
        html.Section([_slider(controls.distance_control(region, start)), _limit_kind()]),
        html.Div(shaped.periods, id="periods"),
        html.Section(add, id="more-periods", hidden=shaped.full),
        _folded(tr("More rules, capacity and income"), rules, "rules"),
        dcc.Store("control-facts", data=shaped.facts),
    ]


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


def _period(period: int, sizes: list[Control], growths: list[Control], count: int) -> Component:
    title = tr("Period {number}", number=period + 1)
    remove = button(
        tr("Remove"),
        "small quiet",
        hidden=count == 1,
        **aria(label=tr("Remove period {number}", number=period + 1)),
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
    children = [head, *map(_slider, sizes), workload, holding, growth if growths else None]
    return html.Section(children, className="period", role="group", **aria(label=title))


def _incomes(incomes: list[Control]) -> list[Component]:
    if incomes:
        help = tr("What a GP earns for a patient of each group.")
    else:
        help = tr("The region has no age groups, so every patient brings the same income.")
    return [html.H3(tr("Income factors")), html.P(help, className="help"), *map(_box_row, incomes)]


def _slider(control: Control) -> Component:
    if control.kind == "flag":
        tick = dcc.Checklist(options({"on": control.label}), id={"flag": control.key})
        return html.Div([tick, html.P(control.help, className="help")], className="control flag")
    least, most = control.span
    slider = dcc.Slider(
        least, most, control.step, id={"slider": control.key}, marks=None, allow_direct_input=False
    )
    parts = [_box_row(control), slider, html.P(control.help, className="help")]
    return html.Div(parts, className="control", **data(control=control.key, name=control.label))


def _box_row(control: Control) -> Component:
    letter, _, index = control.symbol.partition("_")
    name = html.Span([control.label, html.Var([letter, html.Sub(index)] if index else letter)])
    box = dcc.Input(id={"box": control.key}, type="text", debounce=True, autoComplete="off")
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
    notes = [html.P(text, className="help") for text in (size, *map(render, region.notes))]
    return html.Section([html.H3(tr("About this region")), *notes], id="about")


def register(app: Dash, planner: Planner) -> None:
    app.clientside_callback(
        ClientsideFunction("controls", "edit"),
        Input({"slider": ALL}, "value"),
        Input({"box": ALL}, "value"),
        Input({"flag": ALL}, "value"),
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
        State(state.SCENARIO, "data"),
        prevent_initial_call=True,
    )
    def rebuild(_shape: str, region_key: str, scenario: dict[str, Any]) -> _Shaped:
        start = planner.starting_scenario(region_key)
        return _shaped(planner.region(region_key), start, Scenario.from_dict(scenario))
