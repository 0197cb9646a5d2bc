"""Why a scenario is impossible, found by easing one setting at a time and solving again."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Any

from solver.analysis.score import assess, share_changes
from solver.diagnosis.obstacles import has_obstacle
from solver.diagnosis.obstacles.easing import eased_rules, to_lift
from solver.diagnosis.obstacles.thresholds import threshold
from solver.exact.job import Job
from solver.exact.process import run_job
from solver.exact.terms import MOST_PAIRS
from solver.messages import Message, listing, say
from solver.plan import Districts
from solver.problem import Problem
from solver.run import Watch

# For each setting. The proof is already in hand, and advice is not worth a long wait.
_SECONDS = 5

Periods = tuple[Districts, ...]


def explain_impossible(problem: Problem, watch: Watch) -> list[Message]:
    """Every change that it suggests has been solved, so it is known to work."""
    cures = _cures(problem, watch)
    if not cures:
        cures = [
            say(
                "No single change was found that helps. Ease several limits, rules and locks together, "
                "change the numbers of centres and GPs, or add pairs to the travel matrix."
            )
        ]
    return [say("It is proven that no plan meets all these rules at once."), *cures]


def explain_pieces(problem: Problem, watch: Watch) -> list[Message]:
    """For a scenario that has plans, but none found with every district in one piece."""
    cause = say(
        "No plan was found with every district in one piece, although one may exist. "
        "It would work with districts in several pieces."
    )
    return [cause, *_cures(problem, watch)]


def _cures(problem: Problem, watch: Watch) -> list[Message]:
    advisers = _longer_limit, _larger_change, _fewer_locks, _more_room, _looser_rules
    return [cure for advise in advisers for cure in advise(problem, watch.within(_SECONDS))]


def _any_plan(problem: Problem, watch: Watch, **settings: Any) -> Periods | None:
    eased = problem.changed(weights={"compactness": 1}, **settings)
    if watch.due() or has_obstacle(eased):
        return None
    plans = [news.periods for news in run_job(Job(eased, gap=1.0), watch) if news.periods]
    return next((plan for plan in reversed(plans) if not assess(eased, plan).broken_rules), None)


def _looser_rules(problem: Problem, watch: Watch) -> Iterator[Message]:
    return eased_rules(problem, lambda eased: _any_plan(eased, watch) is not None)


def _least_that_works(problem: Problem, watch: Watch, setting: str, works: float) -> float:
    def test(value: float) -> bool:
        return _any_plan(problem, watch, **{setting: value}) is not None

    return threshold(getattr(problem.scenario, setting), works, test)[1]


def _longer_limit(problem: Problem, watch: Watch) -> Iterator[Message]:
    limit, travel = problem.scenario.distance_limit, problem.distances
    if limit is None or problem.size**2 * len(problem.periods) > MOST_PAIRS:
        return
    if free := _any_plan(problem, watch, distance_limit=None):
        longest = max(travel.between(each.shares.unit, each.shares.centre).max() for each in free)
        enough = _least_that_works(problem, watch, "distance_limit", longest)
        yield say(
            "A distance limit of {enough:g} {measure} instead of {limit:g} would work.",
            enough=enough,
            limit=limit,
            measure=travel.measure,
        )


def _larger_change(problem: Problem, watch: Watch) -> Iterator[Message]:
    cap = problem.scenario.max_change
    if cap is not None and len(problem.periods) > 1 and (free := _any_plan(problem, watch, max_change=None)):
        largest = max(abs(share_changes(problem, free, t).data).max(initial=0) for t in problem.periods[1:])
        enough = _least_that_works(problem, watch, "max_change", min(largest, 1))
        yield say("A change cap of {enough:g} instead of {cap:g} would work.", enough=enough, cap=cap)


def _fewer_locks(problem: Problem, watch: Watch) -> Iterator[Message]:
    if sites := _locks_to_lift(problem, watch, "keep_open"):
        yield say("It would work without keeping {sites} open.", sites=listing(sites))
    if sites := _locks_to_lift(problem, watch, "never_open"):
        yield say("It would work without ruling out {sites}.", sites=listing(sites))


def _locks_to_lift(problem: Problem, watch: Watch, setting: str) -> list[str]:
    locks = list(dict.fromkeys(getattr(problem.scenario, setting)))
    return to_lift(locks, lambda kept: _any_plan(problem, watch, **{setting: kept}) is not None)


def _more_room(problem: Problem, watch: Watch) -> Iterator[Message]:
    scenario = problem.scenario
    if scenario.capacities and _any_plan(problem, watch, capacities={}):
        yield say("It would work without the capacities set for {sites}.", sites=listing(scenario.capacities))
    most = max(period.gps for period in scenario.periods)
    if scenario.max_gps_per_centre < most and (free := _any_plan(problem, watch, max_gps_per_centre=most)):
        options = range(scenario.max_gps_per_centre + 1, max(int(each.gps.max()) for each in free))
        least = bisect_left(
            options, True, key=lambda gps: bool(_any_plan(problem, watch, max_gps_per_centre=gps))
        )
        yield say("Room for {gps:,} GPs a centre would work.", gps=options.start + least)
