"""The card of a what-if: its edits, each with its ×, and the answer."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, set_props
from dash.development.base_component import Component

from dashboard.charts.shading import shaded_layers
from dashboard.language import tr
from dashboard.page.common import state
from dashboard.page.common.dialogs import PAPER
from dashboard.page.common.widgets import aria, button, data, dialog_button, table
from dashboard.page.whatif import editing, menu, site_actions
from dashboard.page.whatif.current import Current
from dashboard.page.whatif.forms import ask
from dashboard.service.planner import KeptPlan, Planner
from dashboard.statistics.period_view import planned_views
from dashboard.statistics.table import Row, Table
from dashboard.statistics.whatif.answer import answer
from dashboard.statistics.whatif.studies import finding
from dashboard.statistics.whatif.titles import edit_title
from dashboard.statistics.wording import period_name, site_name
from solver.scenario import Scenario
from solver.studies.whatif import edits as kinds
from solver.studies.whatif.differences import ABOUT_PLACES
from solver.studies.whatif.edits import Edit, Study

_MOST_ROWS = 12
_POLL_MS = 1500


class Body(NamedTuple):
    """`sites` are the units that the map goes to."""

    parts: list[Any]
    sites: tuple[int, ...] = ()


def layout(start: Scenario) -> Component:
    folding = [html.Span(tr("Show the trade-offs")), html.Span(tr("Show the answer"))]
    head = [
        html.H2(tr("What if…")),
        html.Div(id="whatif-start", className="row"),
        button(folding, "small quiet", id="whatif-fold", **data(action="foldWhatIf")),
    ]
    parts = [
        html.Div(head, className="card-head"),
        html.Div(id="whatif-edits", className="row"),
        html.Div(
            id="whatif-answer",
            className="stack",
            tabIndex="0",
            role="region",
            **aria(label=tr("The answer")),
            **data(waiting=tr("Working out what changes…")),
        ),
    ]
    hidden = [
        dcc.Store("whatif-places-at-start", data=start.model_dump(mode="json", include=set(ABOUT_PLACES))),
        *(dcc.Store(name) for name in ("whatif-due", "whatif-sites", "whatif-against", editing.REQUEST)),
        dcc.Interval("whatif-poll", _POLL_MS, disabled=True),
        *menu.layout(),
        *site_actions.stores(),
    ]
    return html.Div(
        [html.Section(parts, id="whatif-card", className="card", hidden=True), *hidden], id="whatif-all"
    )


def register(app: Dash, planner: Planner) -> None:
    for part in (editing, menu, site_actions):
        part.register(app, planner)
    app.clientside_callback(
        ClientsideFunction("wishes", "watch"),
        Input(state.VIEW, "data"),
        Input(state.SHOWN, "data"),
        Input("status", "data"),
        Input(state.FOCUS, "data"),
        State("whatif-places-at-start", "data"),
    )
    for name, store in (("reveal", "whatif-sites"), ("compare", "whatif-against")):
        app.clientside_callback(
            ClientsideFunction("wishes", name), Input(store, "data"), prevent_initial_call=True
        )

    @app.callback(
        Output("whatif-start", "children"),
        Output("whatif-edits", "children"),
        Output("whatif-answer", "children"),
        Output("whatif-sites", "data"),
        Output("whatif-poll", "disabled"),
        Input("whatif-due", "data"),
        Input("whatif-poll", "n_intervals"),
        State(state.VISITOR, "data"),
        prevent_initial_call=True,
    )
    def describe(due: dict[str, Any], _tick: Any, visitor: str) -> tuple[Any, ...]:
        current = Current.of(planner, visitor, due)
        after, ids = current.kept(current.shown), current.region.ids
        body = _body(current, after) if after else Body(_no_answer(due["state"]))
        if current.has_edits and not current.starts_today and after and not current.whatif.study:
            _compare_on_the_map(current)
        plots = [plot for edit in current.whatif.edits if isinstance(edit, Study) for plot in edit.plots]
        sites = {"ids": [ids[site] for site in body.sites], "plots": plots, "edits": due["view"]["edits"]}
        sites["names"] = [site_name(current.region, site) for site in body.sites]
        return _start(current), list(_chips(current)), body.parts, sites, not current.is_waiting


def _compare_on_the_map(current: Current) -> None:
    """The map and the paper go by `against`, which must be the plan that the answer is held against."""
    if (unedited := current.unedited_plan) and unedited.id != current.view.against:
        set_props("whatif-against", {"data": {"edits": list(current.view.edits), "against": unedited.id}})


def _start(current: Current) -> list[Component]:
    if not (current.has_edits and current.whatif.may_start_today(current.region)):
        return []
    chosen = "today" if current.starts_today else "plan"
    buttons = [ask(label, "source", pressed=key == chosen, to=key) for key, label in menu.sources().items()]
    return [_joined(tr("Where the what-if starts"), buttons)]


def _joined(label: str, buttons: list[Component]) -> Component:
    return html.Div(buttons, className="joined", role="group", **aria(label=label))


def _chips(current: Current) -> Iterator[Component]:
    whatif, idle = current.whatif, current.worked.idle if current.worked else ()
    for position, edit in enumerate(whatif.edits):
        if isinstance(edit, Study) and edit is not whatif.study:
            continue
        text = edit_title(current.region, edit)
        label = tr("{edit} (has no effect now)", edit=text) if position in idle else text
        find = {} if isinstance(edit, Study) or not edit.sites else data(action="goTo", value=edit.sites[0])
        drop = ask("×", "withdraw", "quiet small", tr("Withdraw: {edit}", edit=text), position=position)
        yield html.Span(
            [button(label, "quiet small", **find) if find else html.Span(label), drop], className="chip"
        )


def _no_answer(solving: str) -> list[Any]:
    if solving in ("impossible", "none_found", "refused", "failed"):
        return [
            html.P([tr("This has no plan."), " ", button(tr("Take it back"), "small", **data(action="undo"))])
        ]
    return [html.P(tr("Working out what changes…") if solving not in ("stopped", "unsolved") else "")]


def _body(current: Current, after: KeptPlan) -> Body:
    view, whatif = current.view, current.whatif
    period = min(max(view.period, 0), len(after.plan.periods) - 1)
    if whatif.study:
        return _study(current, whatif.study, after, period)
    if not (before := current.before()):
        return Body(_no_answer("solving" if current.is_waiting else "stopped"))
    told = answer(
        before, (after.problem, after.plan), whatif.to_list(), period, view.rates, view.longest_list
    )
    lead = (
        [html.Strong(f"{period_name(told.period, after.problem)}: ")] if len(after.plan.periods) > 1 else []
    )
    parts: list[Any] = [html.P([*lead, " ".join(told.sentences)], role="status")]
    parts += [html.P(" ".join(told.costs))] if told.costs else []
    if view.longest_list is None and any(
        isinstance(edit, kinds.Close | kinds.Homes) for edit in whatif.edits
    ):
        label = tr("Set a longest list, to see which practices pass it")
        parts.append(html.Div(dialog_button(editing.RATES_DIALOG, label, "link")))
    parts += _remarks(current, after, told.is_plain)
    parts += [
        row
        for position, edit in enumerate(whatif.edits)
        for row in _options(current, position, edit, told.is_plain)
    ]
    parts += [part for each in told.tables for part in _table(each, _finder, len(each.rows))]
    parts += [html.P(" ".join(told.notes))] if told.notes else []
    return Body([*parts, _foot(current)], tuple(told.sites))


def _remarks(current: Current, after: KeptPlan, is_plain: bool) -> Iterator[Component]:
    if is_plain:
        return
    if current.starts_today:
        back = ask(tr("Go back to the plain answer"), "plain", "small")
        yield html.P(
            [tr("The solver made this plan, for the scenario's weights and rules."), " ", back],
            className="help",
        )
        return
    words = [tr("The plan was solved again, so other patients and GPs may have moved too.")]
    if not (current.has_edits or current.view.against):
        words.append(tr("It is held against the best plan without these edits."))
    solves = current.planner.peek(current.region_key, current.scenario).solves
    if not all(solve.final for solve in solves if solve.id == after.id):
        words.append(tr("This is an early plan."))
    yield html.P(" ".join(words), className="help")


def _options(current: Current, position: int, edit: Edit, is_plain: bool) -> Iterator[Component]:
    """The ways in which an edit can be made."""
    choices: dict[str, dict[Any, str]] = {}
    if isinstance(edit, kinds.Close) and current.problem.system.parent[current.region.index[edit.site]] < 0:
        if is_plain:
            choices["patients"] = {"placed": tr("Patients are placed"), "choose": tr("They choose")}
        choices["gps"] = {
            "follow": tr("GPs follow") if current.starts_today else tr("GPs are kept"),
            "leave": tr("They leave"),
        }
    elif isinstance(edit, kinds.Merge):
        choices["both_sites"] = {True: tr("Both sites stay"), False: tr("One closes")}
    if not choices:
        return
    name = site_name(current.region, current.region.index[edit.sites[0]])
    groups = [
        _joined(
            name,
            [
                ask(
                    label,
                    "option",
                    pressed=getattr(edit, key) == value,
                    position=position,
                    option={key: value},
                )
                for value, label in labels.items()
            ],
        )
        for key, labels in choices.items()
    ]
    yield html.Div(
        [html.Span(f"{name}:"), *groups] if len(current.whatif.changes) > 1 else groups, className="row"
    )


def _study(current: Current, study: Study, after: KeptPlan, period: int) -> Body:
    view, ids = current.view, current.region.ids
    found = finding(study, planned_views(after.problem, after.plan)[period], view.rates, view.longest_list)
    labels: dict[str, Callable[[Row], Any]] = {
        "closures": lambda row: ask(row.label, "close", "link", site=row.site),
        "plots": lambda row: ask(row.label, "open", "link", site=row.site, gps=study.gps),
    }
    parts: list[Any] = [html.P(" ".join(found.sentences), role="status")]
    if study.name == "provision":
        layers = shaded_layers(current.region).items()
        buttons = [button(name, "small", **data(action="showLayer", value=layer)) for layer, name in layers]
        parts.append(html.Div([html.Span(tr("On the map:")), *buttons], className="row"))
    if found.pair:
        first, second = (ids[site] for site in found.pair)
        parts.append(
            html.Div(ask(tr("Open the best pair"), "open", site=first, second=second, gps=study.gps))
        )
    label = labels.get(study.name, _finder)
    parts += _table(found.table, label, found.unfolded or _MOST_ROWS)
    parts += [part for each in found.more for part in _table(each, label, _MOST_ROWS)]
    return Body([*parts, _foot(current)], tuple(found.sites))


def _finder(row: Row) -> Any:
    return button(row.label, "link", **data(action="goTo", value=row.site)) if row.site else row.label


def _table(listed: Table, label: Callable[[Row], Any], most: int) -> Iterator[Component]:
    rows = [[label(row), *row.texts[1:]] for row in listed.rows]
    if listed.title:
        yield html.H3(listed.title)
    yield html.Div(table(listed.headings, rows[:most]), className="scrolls")
    if rest := rows[most:]:
        summary = html.Summary(tr("The other {count:,}", count=len(rest)))
        yield html.Details([summary, html.Div(table(listed.headings, rest), className="scrolls")])
    if listed.note:
        yield html.P(listed.note, className="help")


def _foot(current: Current) -> Component:
    paper = [dialog_button(PAPER, tr("Board paper"), "small")] if current.whatif.changes else []
    return html.Div([*paper, menu.rates_button()], className="row foot")
