"""From a button's request to the scenario that answers it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import Dash, Input, State, set_props

from dashboard.language import render, tr
from dashboard.page.common import state
from dashboard.page.common.widgets import show_dialog
from dashboard.page.whatif import questions, standing
from dashboard.service.planner import Planner
from solver.errors import InputError
from solver.messages import say
from solver.plan import Plan
from solver.problem import Problem
from solver.scenario import MAX_PERIODS, SETTINGS, Scenario

REQUEST = "whatif-request"
DIALOG = "whatif"
PLACES = "whatif-places"


@dataclass(frozen=True)
class Asked:
    """`given` holds what the button and its boxes say. `shown` is None while the scenario has no plan.

    `earlier` is the scenario from before the last question, while the page still compares with it.
    """

    problem: Problem
    start: Scenario
    shown: Plan | None
    given: dict[str, Any]
    earlier: Scenario | None = None

    @property
    def plan(self) -> Plan:
        if self.shown is None:
            raise InputError(say("This question starts from a plan. Ask again when these settings have one."))
        return self.shown

    def site(self, name: str = "site") -> str:
        if self.given.get(name) not in self.problem.region.index:
            raise InputError(say("Choose a place on the map first."))
        return self.given[name]

    def number(self, name: str, label: str, least: float, most: float, whole: bool = True) -> Any:
        value = self.given.get(name)
        if isinstance(value, int | float) and least <= value <= most and not (whole and value % 1):
            return int(value) if whole else value
        limits = {"label": label, "least": least, "most": most}
        if whole:
            raise InputError(say("{label}: use a whole number from {least:,.0f} to {most:,.0f}.", **limits))
        raise InputError(say("{label}: use a number from {least:,g} to {most:,g}.", **limits))

    def units(self) -> list[int]:
        """The place on the card, all that share its name, or the neighbourhoods chosen in the dialog."""
        region = self.problem.region
        if "site" in self.given:
            unit = region.index[self.site()]
            whole = self.given.get("whole")
            return questions.neighbourhood(self.problem, [region.names[unit]]) if whole else [unit]
        if units := questions.neighbourhood(self.problem, self.given.get("places") or ()):
            return units
        raise InputError(say("Choose at least one neighbourhood."))


def _add(asked: Asked) -> Scenario:
    count = asked.number("count", tr("New practices"), 1, asked.problem.size)
    return questions.add_practices(
        asked.problem, asked.plan, count, asked.number("gps", tr("More GPs"), 0, 10**4)
    )


def _staff(asked: Asked) -> Scenario:
    return questions.staff(asked.problem, asked.site(), asked.number("gps", tr("Its GPs"), 1, 10**4))


def _move_in(asked: Asked) -> Scenario:
    people = asked.number("people", tr("People who move in"), 1, 10**8)
    period = asked.number("period", tr("Period"), 1, min(len(asked.problem.periods) + 1, MAX_PERIODS))
    return questions.move_in(asked.problem, asked.units(), people, period)


def _rule(asked: Asked) -> Scenario:
    own = SETTINGS[asked.given["rule"]]
    if own.shape == "flag":
        return asked.problem.scenario.changed(**{own.name: asked.given["value"]})
    least, most = (end * own.scale for end in own.allowed)
    value = asked.number("value", render(own.setting.label), least, most, own.whole)
    return asked.problem.scenario.changed(**{own.name: round(value / own.scale, 12)})


def _withdraw(asked: Asked) -> Scenario:
    scenario = asked.problem.scenario
    listed = standing.wishes(asked.problem.region, scenario, asked.start)
    wish = next((wish for wish in listed if wish.text == asked.given["wish"]), None)
    if wish is None:
        return scenario
    left = standing.withdrawn(scenario, asked.start, wish)
    if asked.earlier and standing.takes_back(asked.earlier, scenario, left, wish):
        return asked.earlier.changed(weights=questions.weights_for(asked.problem, len(asked.earlier.periods)))
    return left


QUESTIONS: dict[str, Callable[[Asked], Scenario]] = {
    "add": _add,
    "open": lambda asked: questions.open_here(asked.problem, asked.plan, asked.site()),
    "close": lambda asked: questions.close(asked.problem, asked.plan, asked.site(), asked.given["replaced"]),
    "staff": _staff,
    "send": lambda asked: questions.send(asked.problem, asked.units(), asked.site("centre")),
    "move_in": _move_in,
    "rule": _rule,
    "withdraw": _withdraw,
}


def plan_for(planner: Planner, shown: dict[str, Any] | None, scenario: Scenario) -> Plan | None:
    """The plan on the map, unless it is left over from other settings."""
    if not shown or Scenario.from_dict(shown["scenario"]).canonical() != scenario.canonical():
        return None
    kept = planner.plan(shown["plan"])
    return kept.plan if kept else None


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Input(REQUEST, "data"),
        State(state.REGION, "data"),
        State(state.SHOWN, "data"),
        State(state.AGAINST, "data"),
        State(PLACES, "value", allow_optional=True),
        prevent_initial_call=True,
    )
    def ask(
        request: dict[str, Any], region_key: str, shown: Any, compared: str | None, places: list[str] | None
    ) -> None:
        before, given = Scenario.from_dict(request["scenario"]), request["given"] | {"places": places}
        problem, start = planner.problem(region_key, before), planner.starting_scenario(region_key)
        earlier = planner.plan(compared) if compared else None
        asked = Asked(
            problem, start, plan_for(planner, shown, before), given, earlier.scenario if earlier else None
        )
        try:
            scenario = QUESTIONS[given["question"]](asked)
        except InputError as error:
            return state.toast(" ".join(map(render, error.messages)))
        if scenario.canonical() == problem.scenario.canonical():
            return state.toast(tr("The scenario already says so."))
        # The dialog would hide the answer, and so would a card and its catchment.
        show_dialog(DIALOG, False)
        set_props(state.FOCUS, {"data": None})
        against = None if given["question"] == "withdraw" else request["against"]
        period = {"period": given["period"] - 1} if "period" in given else {}
        return state.open_view(scenario=scenario, against=against, **period)
