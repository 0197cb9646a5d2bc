"""Which plan a page shows: the one that its view names, or else the best known."""

from collections.abc import Sequence

from dashboard.language import tr
from dashboard.page.common import notices, state
from dashboard.service.planner import FrontView, KeptPlan, Planner
from dashboard.service.store.fronts import front_key
from solver.region.read import DEMOS
from solver.scenario import Scenario, Weights
from solver.studies.front.points import best_among, within_limits


def named_plan(planner: Planner, region: str, scenario: Scenario, plan_id: str | None) -> KeptPlan | None:
    """If it is gone, or another scenario's, the view lets go of it and the page says so."""
    kept = planner.plan(plan_id) if plan_id else None
    if not plan_id or (kept and _belongs(kept, region, scenario)):
        return kept
    if kept:
        notices.announce(
            tr("The link's plan was made for other settings. This is the best for the link's own.")
        )
    elif planner.view_only:
        notices.announce(tr("The link's plan is not stored on this server, which does not solve."))
    else:
        notices.announce(
            tr("The link's plan is no longer stored, so it is solved again from the link's settings.")
        )
    state.open_view(plan=None)
    return None


def best_plan(
    planner: Planner, front: FrontView, weights: Weights, limits: Sequence[float | None]
) -> KeptPlan | None:
    """For the weights, and within the limits if any plan is."""
    allowed = within_limits([point.outcomes for point in front.points], limits)
    position = best_among(front.points, allowed if allowed.any() else ~allowed, weights)
    return None if position is None else planner.plan(front.points[position].id)


def _belongs(kept: KeptPlan, region: str, scenario: Scenario) -> bool:
    # A demo keeps its name when a release changes its figures, so its old plans are of another region.
    of_older_demo = region in DEMOS and kept.problem.region.name == DEMOS[region]
    same_settings = front_key(region, kept.scenario) == front_key(region, scenario)
    return same_settings and (kept.region_id == region or of_older_demo)
