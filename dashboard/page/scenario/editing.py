"""Edits that touch several settings, by the solver's rules. assets/editing.js asks for them."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc
from dash.development.base_component import Component

from dashboard.language import render
from dashboard.page.common import state
from dashboard.service.planner import Planner
from solver.errors import InputError
from solver.region.region import Region
from solver.scenario import Scenario
from solver.studies.freedom import with_freedom, with_whole_gps
from solver.studies.periods import add_period, remove_period

_ASKED, _ANSWERED = "edit-asked", "edit-answered"


def stores() -> list[Component]:
    return [dcc.Store(_ASKED), dcc.Store(_ANSWERED)]


def edited(region: Region, scenario: Scenario, name: str, value: Any) -> Scenario:
    match name:
        case "addPeriod":
            return add_period(region, scenario)
        case "removePeriod":
            return remove_period(region, scenario, int(value))
        case "freedom":
            return with_freedom(region, scenario, value)
        case "wholeGps":
            return with_whole_gps(scenario)
    raise ValueError(f"There is no edit called {name!r}")


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output(_ANSWERED, "data"),
        Input(_ASKED, "data"),
        State(state.REGION, "data"),
        prevent_initial_call=True,
    )
    def edit(asked: dict[str, Any], region_key: str) -> dict[str, Any]:
        try:
            scenario = Scenario.from_dict(asked["scenario"])
            scenario = edited(planner.region(region_key), scenario, asked["name"], asked.get("value"))
            planner.problem(region_key, scenario)  # Its controls can be drawn only if it fits the region.
        except InputError as error:
            state.toast(" ".join(map(render, error.messages)))
            return {"asked": asked, "scenario": asked["scenario"]}
        return {"asked": asked, "scenario": scenario.to_dict()}

    app.clientside_callback(
        ClientsideFunction("editing", "answered"), Input(_ANSWERED, "data"), prevent_initial_call=True
    )
