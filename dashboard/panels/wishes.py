"""The room's wishes for sites, and what they cost against the same scenario without them."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from dashboard.figures.differences import outcome_differences
from dashboard.figures.measures import gap_text
from dashboard.figures.wording import site_name
from dashboard.language import tr
from dashboard.panels import state
from dashboard.panels.widgets import aria, button, data
from dashboard.planner import FrontView, Planner
from solver.region.region import Region
from solver.scenario import Scenario, Weights

_LOCKS = ("keep_open", "never_open", "capacities")
_MOST_LISTED = 12
_POLL_MS = 1500
_LEAST_COST = 0.0005


def layout(start: Scenario) -> Component:
    """A wish is a lock that the region does not start with, as it may with today's practices."""
    return html.Div(
        [
            html.Div(id="wish-list", className="row"),
            html.P(id="wish-cost", role="status"),
            dcc.Store("starting-locks", data=_locks(start)),
            dcc.Store("wishes-due"),
            dcc.Interval("wish-poll", _POLL_MS, disabled=True),
        ],
        id="wishes",
        hidden=True,
    )


def register(app: Dash, planner: Planner) -> None:
    app.clientside_callback(
        ClientsideFunction("wishes", "watch"),
        Input(state.SCENARIO, "data"),
        Input(state.FRONT, "data"),
        State("starting-locks", "data"),
    )

    @app.callback(
        Output("wish-list", "children"),
        Output("wish-cost", "children"),
        Output("wish-poll", "disabled"),
        Input("wishes-due", "data"),
        Input("wish-poll", "n_intervals"),
        State(state.REGION, "data"),
        State(state.SCENARIO, "data"),
        State(state.VISITOR, "data"),
        prevent_initial_call=True,
    )
    def price(_due: Any, _tick: Any, region_key: str, settings: Any, visitor: str) -> tuple[Any, ...]:
        region, start = planner.region(region_key), planner.starting_scenario(region_key)
        scenario = Scenario.from_dict(settings)
        wishes = _wishes(region, scenario, start)
        front, cost, busy = planner.peek(region_key, scenario), "", False
        if wishes and front.points:
            free = planner.sweep(visitor, region_key, [scenario.changed(**_locks(start))], "wishes")[0]
            cost, busy = _cost(front, free, scenario.weights, region.distances.measure), free.busy
        return (
            [html.Strong(tr("Your wishes")), *map(_chip, wishes[:_MOST_LISTED]), _rest(wishes)],
            cost,
            not busy,
        )


def _locks(scenario: Scenario) -> dict[str, Any]:
    return scenario.model_dump(mode="json", include=set(_LOCKS))


def _wishes(region: Region, scenario: Scenario, start: Scenario) -> list[tuple[str, str]]:
    """Each site whose locks differ from the start's, with the wish in words."""
    named = [site for own in (scenario, start) for lock in _LOCKS for site in getattr(own, lock)]
    return [
        (site, _wish_text(scenario, site, site_name(region, region.index[site])))
        for site in dict.fromkeys(named)
        if site in region.index and _standing(scenario, site) != _standing(start, site)
    ]


def _standing(scenario: Scenario, site: str) -> tuple[bool, bool, int | None]:
    return site in scenario.keep_open, site in scenario.never_open, scenario.capacities.get(site)


def _wish_text(scenario: Scenario, site: str, name: str) -> str:
    kept, ruled_out, room = _standing(scenario, site)
    parts = [tr("keep open")] * kept + [tr("rule out")] * ruled_out
    if room is not None and not ruled_out:
        parts.append(tr("room for {gps}", gps=room))
    return f"{name}: {', '.join(parts) or tr('may close')}"


def _chip(wish: tuple[str, str]) -> Component:
    site, text = wish
    drop = button(
        "×",
        "quiet small",
        **aria(label=tr("Withdraw: {wish}", wish=text)),
        **data(action="withdraw", value=site),
    )
    return html.Span(
        [button(text, "quiet small", **data(action="focus", value=site)), drop], className="chip"
    )


def _rest(wishes: list[tuple[str, str]]) -> str:
    return f"+{len(wishes) - _MOST_LISTED}" if len(wishes) > _MOST_LISTED else ""


def _cost(front: FrontView, free: FrontView, weights: Weights, measure: str) -> str:
    """The best plan known with the wishes against the best without, both for these weights."""
    wished, unbound = front.best(weights), free.best(weights)
    if not free.busy and not unbound:
        return ""
    if not (wished and wished.final and unbound and unbound.final):
        # An early plan would make any wish look dear.
        return tr("The cost follows as soon as the search has a finished plan.")
    score, free_score = (point.criteria.weighted(weights) for point in (wished, unbound))
    extra = score / free_score - 1 if free_score else float(score > 0)
    if abs(extra) < _LEAST_COST:
        verdict = tr("This costs nothing that can be measured.")
    elif extra < 0:
        verdict = tr(
            "This costs nothing: the score is {share:.1%} better than the best known without.", share=-extra
        )
    else:
        verdict = tr("This costs {share:.1%} of the plan's score.", share=extra)
    differences = "; ".join(outcome_differences(unbound.outcomes, wished.outcomes, measure))
    sentences = [verdict]
    if wished.criteria != unbound.criteria:
        sentences.append(tr("Against the plan without: {differences}.", differences=differences))
    doubt = max(front.gap(wished, weights) or 0, free.gap(unbound, weights) or 0)
    if _LEAST_COST <= abs(extra) < doubt:
        sentences.append(tr("Differences under {gap} may be the search's own.", gap=gap_text(doubt)))
    return " ".join(sentences)
