"""The stored plans that the workshop's dialogs work on, and the names that they go by."""

from dataclasses import replace
from typing import Any

from dashboard.language import tr
from dashboard.link import View
from dashboard.service.planner import KeptPlan, Pin, Planner
from dashboard.statistics.summary import scenario_summary, scenario_titles
from solver.errors import InputError
from solver.messages import say
from solver.plan import Plan
from solver.scenario import Scenario
from solver.studies.front.bounds import bound_at
from solver.studies.front.points import highlights
from solver.studies.front.suggestion import MOST_MOVED, moving_limit, suggested

Shown = dict[str, Any] | None  # what the store `state.SHOWN` holds


def stored_plan(planner: Planner, plan_id: Any) -> KeptPlan:
    if kept := planner.plan(str(plan_id)):
        return kept
    raise InputError(say("This plan is no longer stored on this server. Choose another."))


def shown_plan(planner: Planner, shown: Shown) -> KeptPlan:
    if not shown:
        raise InputError(say("There is no plan on the map yet. Try again when one appears."))
    return stored_plan(planner, shown["plan"])


def is_current(shown: Shown, view: View) -> bool:
    """Whether the plan on the map is for the settings on screen. Weights only choose among such plans."""
    if not shown or not view.scenario:
        return bool(shown)
    solved = Scenario.from_dict(shown["scenario"]).model_copy(update={"weights": view.scenario.weights})
    return solved.canonical() == view.scenario.canonical()


def baseline_of(planner: Planner, kept: KeptPlan, against: str | None) -> KeptPlan | None:
    """The plan that stands for doing nothing in a what-if, if the server still has it."""
    before = planner.plan(against) if against else None
    return before if before and before.region_id == kept.region_id else None


def best_proven(planner: Planner, kept: KeptPlan) -> Plan:
    """The plan with the best bound known now: later solves of its scenario may have tightened it."""
    solves = planner.peek(kept.region_id, kept.scenario).solves
    bound = bound_at([*solves, kept.point], kept.plan.weights)
    return replace(kept.plan, lower_bound=min(bound, kept.plan.objective))


def summary(kept: KeptPlan) -> str:
    return scenario_summary(kept.scenario, kept.problem.distances.measure)


def pins_of(planner: Planner, shortlist_id: str | None) -> tuple[Pin, ...]:
    return (planner.shortlist(shortlist_id) or ()) if shortlist_id else ()


def recent_plans(planner: Planner, recent: Any) -> list[KeptPlan]:
    """The plans that this browser remembers and the server still has."""
    entries = [entry for entry in recent if isinstance(entry, dict)] if isinstance(recent, list) else []
    return [kept for entry in entries[:20] if (kept := planner.plan(str(entry.get("plan"))))]


def plan_choices(
    planner: Planner, main: KeptPlan, shortlist_id: str | None, recent: Any, most_moved: float | None = None
) -> dict[str, str]:
    """Names, by plan id, of what is worth holding against a plan. The likeliest come first."""
    pinned = [(planner.plan(pin.plan_id), pin.name) for pin in pins_of(planner, shortlist_id)]
    earlier = [kept for kept in recent_plans(planner, recent) if not same_settings(kept, main)]
    earlier = [kept for kept in earlier if kept.region_id == main.region_id]
    titles = scenario_titles([kept.problem for kept in (main, *earlier)])[1:]
    named = [
        *((kept.id, name) for kept, name in pinned if kept and kept.region_id == main.region_id),
        (main.id, tr("The plan on the map")),
        *_highlights(planner, main, MOST_MOVED if most_moved is None else most_moved),
        *zip((kept.id for kept in earlier), titles, strict=True),
    ]
    choices: dict[str, str] = {}
    for plan_id, name in named:
        choices.setdefault(plan_id, name)
    return choices


def same_settings(first: KeptPlan, second: KeptPlan) -> bool:
    """Whether two plans lie on one front: only their weights differ."""
    reweighted = second.scenario.model_copy(update={"weights": first.scenario.weights})
    return (first.region_id, first.scenario) == (second.region_id, reweighted)


def _highlights(planner: Planner, main: KeptPlan, most_moved: float) -> list[tuple[str, str]]:
    points = planner.peek(main.region_id, main.scenario).points
    if len(points) < 2:
        return []
    positions = highlights(points)._replace(elbow=suggested(points, moving_limit(main.problem, most_moved)))
    names = (
        tr("This front's suggested plan"),
        tr("This front's shortest journeys"),
        tr("This front's most equal incomes"),
        tr("This front's fewest changes"),
    )
    return [(points[at].id, name) for at, name in zip(positions, names, strict=True) if at is not None]
