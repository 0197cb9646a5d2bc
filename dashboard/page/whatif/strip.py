"""The strip above the results: the wishes that stand, and what the last of them changed and cost."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from dashboard.language import number, tr
from dashboard.link import View
from dashboard.page.common import state
from dashboard.page.common.widgets import button, data
from dashboard.page.whatif import asking, closures, menu, site_actions, standing
from dashboard.page.whatif.answer import answer, resized
from dashboard.page.whatif.forms import ask
from dashboard.service.planner import KeptPlan, Planner
from dashboard.statistics.wording import period_name, site_name
from solver.region.region import Region
from solver.scenario import Scenario

_MOST_LISTED = 8
_MOST_NAMED = 4
_POLL_MS = 1500


def layout(start: Scenario) -> Component:
    strip = [
        html.Div(id="wish-list", className="row"),
        html.P(id="wish-cost", role="status"),
        dcc.Store(
            "starting-wishes", data=start.canonical().model_dump(mode="json", include=set(standing.WISHED))
        ),
        dcc.Store(
            "default-wishes", data={name: Scenario.model_fields[name].default for name in standing.WISHED}
        ),
        dcc.Store("wishes-due"),
        dcc.Interval("wish-poll", _POLL_MS, disabled=True),
    ]
    hidden = [menu.layout(), dcc.Store(asking.REQUEST), *site_actions.stores()]
    return html.Div([html.Div(strip, id="wishes", hidden=True), *hidden])


def register(app: Dash, planner: Planner) -> None:
    for part in (asking, menu, closures, site_actions):
        part.register(app, planner)
    app.clientside_callback(
        ClientsideFunction("wishes", "watch"),
        Input(state.SCENARIO, "data"),
        Input(state.SHOWN, "data"),
        Input(state.FRONT, "data"),
        Input(state.AGAINST, "data"),
        Input(state.PERIOD, "data"),
        Input("status", "data"),
        State("starting-wishes", "data"),
        State("default-wishes", "data"),
    )
    app.clientside_callback(
        ClientsideFunction("wishes", "card"),
        Input(state.FOCUS, "data"),
        Input(state.SHOWN, "data"),
        Input(state.SCENARIO, "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output("wish-list", "children"),
        Output("wish-cost", "children"),
        Output("wish-poll", "disabled"),
        Input("wishes-due", "data"),
        Input("wish-poll", "n_intervals"),
        State(state.VISITOR, "data"),
        prevent_initial_call=True,
    )
    def describe(due: dict[str, Any], _tick: Any, visitor: str) -> tuple[Any, ...]:
        view, scenario = View.from_dict(due["view"]), Scenario.from_dict(due["view"]["scenario"])
        region_key = due["view"]["region"]
        problem, start = planner.problem(region_key, scenario), planner.starting_scenario(region_key)
        before, busy = planner.plan(view.against) if view.against else None, False
        if before and before.problem.region.ids != problem.region.ids:
            before = None
        asked = _asked(
            standing.wishes(problem.region, problem.scenario, start), before, scenario, view.period
        )
        after = planner.plan(due["plan"]) if due["plan"] else None
        if not after:
            return asked, _no_answer(due["state"]), True
        words: list[Any] = []
        if before is None:
            before, busy = _unwished(planner, visitor, region_key, problem.scenario, after)
            words.append(tr("The plan before is the best without these wishes for sites."))
        if before is None:
            return asked, tr("Working out what changes…") if busy else "", not busy
        words += _answer(before, after, view.period)
        if not all(
            solve.final for solve in planner.peek(region_key, scenario).solves if solve.id == after.id
        ):
            words.append(html.Span(tr("This is an early plan."), className="muted"))
        return asked, [part for word in words for part in (word, " ")], not busy


def _asked(
    listed: list[standing.Wish], before: KeptPlan | None, scenario: Scenario, period: int
) -> list[Any]:
    """The strip's first line."""
    sizes = resized(before.scenario, scenario, period) if before else []
    line: list[Any] = [
        html.Strong(tr("What if…")),
        *map(html.Span, sizes),
        *map(_chip, listed[:_MOST_LISTED]),
    ]
    if rest := listed[_MOST_LISTED:]:
        line.append(f"+{number(len(rest))}")
    if before:
        line.append(button(tr("Stop comparing"), "small quiet", **data(action="stopComparing")))
    return line


def _unwished(
    planner: Planner, visitor: str, region_key: str, scenario: Scenario, shown: KeptPlan
) -> tuple[KeptPlan | None, bool]:
    """The best plan without the wishes for sites, and whether it is still being solved."""
    free = standing.without_site_wishes(scenario, planner.starting_scenario(region_key))
    if free.canonical() == scenario.canonical():
        return None, False
    front = planner.sweep(visitor, region_key, [free], "wishes", near=shown.id)[0]
    best = front.best(scenario.weights)
    # An early plan would make any wish look cheap.
    return planner.plan(best.id) if best and best.final else None, front.busy


def _no_answer(solving: str) -> list[Any]:
    if solving in ("impossible", "none_found", "refused", "failed"):
        return [tr("This has no plan."), " ", button(tr("Take it back"), "small", **data(action="undo"))]
    return [tr("Working out what changes…")] if solving not in ("stopped", "unsolved") else []


def _answer(before: KeptPlan, after: KeptPlan, period: int) -> list[Any]:
    region = after.problem.region
    told = answer((before.problem, before.plan), (after.problem, after.plan), period)
    lead = [f"{period_name(max(period, 0))}:"] if len(after.plan.periods) > 1 else []
    events = {tr("Opens"): told.opened, tr("Closes"): told.closed}
    moves = {tr("It gains"): told.gains, tr("It costs"): told.costs or [tr("nothing that shows")]}
    return [
        *lead,
        *(_sites(word, region, sites) for word, sites in events.items() if sites),
        *told.sentences,
        *([tr("Over all periods:")] if lead else []),
        *(html.Span([html.Strong(f"{word}: "), "; ".join(own), "."]) for word, own in moves.items() if own),
    ]


def _sites(word: str, region: Region, sites: list[int]) -> Component:
    """Each name finds its site on the map."""
    parts: list[Any] = [html.Strong(f"{word}: ")]
    for site in sites[:_MOST_NAMED]:
        parts += [
            button(site_name(region, site), "link", **data(action="focus", value=region.ids[site])),
            ", ",
        ]
    rest = len(sites) - _MOST_NAMED
    return html.Span([*parts[:-1], f" (+{number(rest)})." if rest > 0 else "."])


def _chip(wish: standing.Wish) -> Component:
    drop = ask("×", "withdraw", "quiet small", tr("Withdraw: {wish}", wish=wish.text), wish=wish.text)
    find = (
        button(wish.text, "quiet small", **data(action="focus", value=wish.sites[0])) if wish.sites else None
    )
    return html.Span([html.Span(wish.text) if find is None else find, drop], className="chip")
