"""The chart of trade-offs, with the means to choose a plan on it: clicks, keys and limits."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from dashboard.charts.front_axes import Axes
from dashboard.charts.front_chart import Limits, choice, front_chart, with_selected
from dashboard.language import tr
from dashboard.link import NO_LIMITS
from dashboard.page.common import state
from dashboard.page.common.boxes import MOVED_BOX, bind_box, moved_box
from dashboard.page.common.shown import Shown
from dashboard.page.common.typed import number_text
from dashboard.page.common.widgets import aria, button, data, graph, popover, switch
from dashboard.page.front.one_plan import is_one_plan, one_plan_note
from dashboard.service.planner import Planner
from dashboard.statistics.measures import Measure, measures
from solver.scenario import Scenario
from solver.studies.front.points import moves_at_most, within_limits
from solver.studies.front.suggestion import beats_today, moved_share, todays_outcomes

_BLANK = {"layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}


def layout(page: state.Page) -> Component:
    names = measures(page.region.distances.measure, weighted=page.region.need is not None)
    steps = [
        button(
            "‹",
            "small",
            id="previous-plan",
            **aria(label=tr("Previous plan")),
            **data(action="step", repeats="", value="-1"),
        ),
        button(
            "›",
            "small",
            id="next-plan",
            **aria(label=tr("Next plan")),
            **data(action="step", repeats="", value="1"),
        ),
        button("★ " + tr("Suggested"), "small", id="suggested", disabled=True, **data(action="suggested")),
    ]
    return html.Section(
        [
            html.Div(
                [html.H2(tr("Trade-offs")), *steps, _limits(names, page.view.limits), _options(names, page)],
                className="card-head",
            ),
            html.Div(graph("front", figure=_BLANK), className="chart"),
            html.Div(id="front-key", className="card-foot help"),
            moved_box(page),
            dcc.Store("front-plans"),
            dcc.Store("text-size", data=12),
        ],
        id="front-card",
        className="card",
        **aria(label=tr("Trade-offs")),
        **data(behind=tr("These plans are for your earlier settings. Undo goes back to them.")),
    )


def _limits(names: tuple[Measure, ...], limits: Limits) -> Component:
    texts = [
        "" if limit is None else number_text(limit * measure.scale)
        for limit, measure in zip(limits, names, strict=True)
    ]
    rows = [
        html.Label(
            [
                html.Span(measure.name),
                dcc.Input(
                    texts[criterion], id={"limit": criterion}, type="text", debounce=True, autoComplete="off"
                ),
                html.Span(measure.unit, className="unit"),
            ],
            className="box-row",
        )
        for criterion, measure in enumerate(names)
    ]
    facts = {
        "scales": [measure.scale for measure in names],
        "cure": tr("Use a number, or leave the box empty."),
    }
    body = [
        html.P(tr("Accept at most:")),
        *rows,
        html.P(tr("The best plan within these limits is chosen."), className="help"),
        button(tr("Clear the limits"), "small", **data(action="clearLimits")),
        dcc.Store("limit-facts", data=facts),
    ]
    return popover(tr("Limits"), body, "primary" if any(texts) else "", id="limits-button")


def _options(names: tuple[Measure, ...], page: state.Page) -> Component:
    colours = {criterion: measure.short_name for criterion, measure in enumerate(names)}
    colour = [
        html.P(tr("Colour shows")),
        switch("front-colour", colours, page.view.colour, tr("Colour shows")),
        html.P(tr("The other two are the axes."), className="help"),
    ]
    reach = {"all": tr("All plans"), "near": tr("Close-up of those that move few")}
    units = {"plain": tr("Plain units"), "paper": tr("The paper's values")}
    body = [
        html.Div(colour, id="colour-choice", className="stack"),
        switch("front-units", units, page.view.units, tr("Units of the chart")),
        html.Div(
            switch("front-reach", reach, page.view.reach, tr("Plans on the chart")),
            hidden=page.region.today is None,
        ),
    ]
    return popover(tr("Axes"), body, id="axes-button")


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("front", "figure"),
        Output("front-plans", "data"),
        Output("front-key", "children"),
        Output("suggested", "disabled"),
        Output("colour-choice", "hidden"),
        Input(state.SHOWN, "data"),
        Input(state.FRONT, "data"),
        Input(state.LIMITS, "data"),
        Input(state.OVERLAY, "data"),
        Input(state.COLOUR, "data"),
        Input(state.UNITS, "data"),
        Input("text-size", "data"),
        Input(state.MOST_MOVED, "data"),
        Input(state.REACH, "data"),
        prevent_initial_call=True,
    )
    def draw(
        stored: Any,
        _version: str,
        limits: Limits,
        overlays: Any,
        colour: int,
        units: str,
        text_size: float,
        most_moved: float | None,
        reach: str,
    ) -> tuple[Any, ...]:
        shown = Shown.open(planner, stored)
        front, axes = shown.front, Axes.of(shown.kept.problem, colour, units == "paper")
        others = [
            (other["label"], planner.peek(stored["region"], Scenario.from_dict(other["scenario"])))
            for other in overlays or ()
        ]
        suggested, may_solve = shown.suggested(most_moved), not planner.view_only
        close_up = shown.moving_limit(most_moved) if reach == "near" else None
        figure = front_chart(
            front, shown.point, axes, limits, others, may_solve, text_size, suggested, close_up
        )
        points = sorted(with_selected(front, shown.point), key=lambda point: point.criteria[axes.across])
        plans = {
            "scenario": stored["scenario"],
            "choices": [choice(point) for point in points],
            "criteria": [list(point.criteria) for point in front.points],
            "suggested": suggested and choice(suggested),
        }
        return (
            figure,
            plans,
            [_hint(shown, axes, limits, todays_warning(shown, most_moved)), *_key(figure, axes, limits)],
            suggested is None,
            axes.colour is None,
        )

    for chooser in ("front-colour", "front-units", "front-reach"):
        state.bind(app, chooser)
    bind_box(app, MOVED_BOX, state.MOST_MOVED)
    app.clientside_callback(ClientsideFunction("front", "remember"), Input("front-plans", "data"))
    app.clientside_callback(
        ClientsideFunction("front", "click"), Input("front", "clickData"), prevent_initial_call=True
    )
    app.clientside_callback(
        ClientsideFunction("front", "today"), Input("front", "clickAnnotationData"), prevent_initial_call=True
    )
    app.clientside_callback(
        ClientsideFunction("front", "limit"),
        Output({"limit": ALL}, "value"),
        Input({"limit": ALL}, "value"),
        Input(state.LIMITS, "data"),
        State("limit-facts", "data"),
        prevent_initial_call=True,
    )


def todays_warning(shown: Shown, most_moved: float | None) -> Component | None:
    """Only of a finished front, since the next plan may well prove it wrong."""
    today, limit = todays_outcomes(shown.kept.problem), shown.moving_limit(most_moved)
    suggested = shown.suggested(most_moved)
    if today is None or limit is None or suggested is None or shown.front.state != "done":
        return None
    if not any(beats_today(point.outcomes, today) for point in shown.front.points):
        words = tr("No plan found beats today under these settings.")
    elif not moves_at_most(suggested, limit) and shown.limits != NO_LIMITS:
        words = tr(
            "None of them moves so few. The suggested one moves the fewest: {share:.1%}.",
            share=moved_share(suggested),
        )
    elif not moves_at_most(suggested, limit):
        words = tr(
            "No plan found moves so few. The suggested one moves the fewest: {share:.1%}.",
            share=moved_share(suggested),
        )
    elif not beats_today(suggested.outcomes, today):
        words = tr("The suggested plan does not beat today. Others do.")
    else:
        return None
    return html.Strong(words, className="alarm", role="status")


def _hint(shown: Shown, axes: Axes, limits: Limits, warning: Component | None) -> Component:
    if is_one_plan(shown.kept.problem, shown.front):
        return one_plan_note(shown.kept.problem)
    if all(limit is None for limit in limits):
        if warning is not None:
            return warning
        if axes.colour is None:
            return html.Span(tr("Each point is a plan. Lower and left is better."))
        return html.Span(tr("Each point is a plan. Lower, left and darker is better."))
    outcomes = [point.outcomes for point in shown.front.points if not point.dominated]
    if left := int(within_limits(outcomes, limits).sum()):
        within = html.Strong(tr("Within your limits: {left} of {count}", left=left, count=len(outcomes)))
        return within if warning is None else html.Span([within, ". ", warning])
    return html.Strong(tr("No plan found meets your limits. Loosen one."), className="alarm", role="alert")


def _key(figure: dict[str, Any], axes: Axes, limits: Limits) -> list[Component]:
    """Under the chart, where it hides no point. A mark is a trace's `meta`, and a CSS class."""
    unlimited = all(limit is None for limit in limits)
    meanings = {
        "greyed": tr("Beaten") if unlimited else tr("Outside the limits, or beaten"),
        "gaps": tr("Find a plan here"),
        "empty": {
            None: tr("No plan can lie here"),
            0: tr("Out of reach, unless journeys are longer"),
            1: tr("Out of reach, unless incomes are less even"),
            2: tr("Out of reach, unless more people move"),
        }[axes.colour],
    }
    drawn = [trace.get("meta") for trace in figure["data"]]
    marks = [html.Span(text, className=f"key {mark}") for mark, text in meanings.items() if mark in drawn]
    return [html.Span(marks, className="keys")]
