"""Where each of the workshop's parts sits on the page."""

from dash import ClientsideFunction, Dash, Input, Output, State, dcc

from dashboard.language import tr
from dashboard.page.common import state
from dashboard.page.common.dialogs import ADDRESS, RECENT, action
from dashboard.page.compare import dialog as compare
from dashboard.page.downloads import menu as downloads
from dashboard.page.downloads import paper
from dashboard.page.map import search
from dashboard.page.shortlist import dialog as shortlist
from dashboard.page.shortlist import pinning
from dashboard.page.sweep import dialog as sweep
from dashboard.page.tabs import gains
from dashboard.service.planner import Planner


def parts(planner: Planner, page: state.Page) -> state.Parts:
    hide_overlay = action(tr("Hide the other front"), "overlay", None, id="overlay-off", hidden=True)
    pin = [] if page.view_only else [pinning.pin_button()]
    return state.Parts(
        header=[
            sweep.sweep_button(),
            shortlist.shortlist_button(planner, page.view.shortlist),
            downloads.takeaway_button(),
        ],
        plan_actions=[*pin, compare.compare_button(), hide_overlay],
        map_tools=[search.search_button()],
        tabs=[gains.gains_tab()],
        hidden=[
            shortlist.shortlist_dialog(),
            pinning.pin_dialog(),
            compare.compare_dialog(),
            sweep.sweep_dialog(page),
            gains.gains_dialog(page),
            search.search_dialog(),
            downloads.takeaway_dialog(page.view_only),
            paper.paper_dialog(page),
            dcc.Store(ADDRESS),
            dcc.Store(RECENT, storage_type="local"),
        ],
    )


def register(app: Dash, planner: Planner) -> None:
    for part in (shortlist, pinning, compare, sweep, gains, search, downloads, paper):
        part.register(app, planner)

    def in_browser(name: str) -> ClientsideFunction:
        return ClientsideFunction("workshop", name)

    app.clientside_callback(in_browser("address"), Output(ADDRESS, "data"), Input(state.REGION, "data"))
    app.clientside_callback(
        in_browser("rememberScenario"),
        Output(RECENT, "data"),
        Input(state.SHOWN, "data"),
        State(RECENT, "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(in_browser("followLink"), Input(state.COMPARE, "data"), Input(ADDRESS, "data"))
    app.clientside_callback(
        in_browser("leaveLink"),
        [Input(f"{part.DIALOG}-open", "data") for part in (shortlist, compare)],
        prevent_initial_call=True,
    )
    app.clientside_callback(
        in_browser("startTyping"),
        [Input(f"{part.DIALOG}-open", "data") for part in (pinning, search)],
        prevent_initial_call=True,
    )
    app.clientside_callback(
        in_browser("overlaid"),
        Output("overlay-off", "hidden"),
        Input(state.OVERLAY, "data"),
        prevent_initial_call=True,
    )
