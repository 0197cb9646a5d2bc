"""The fast engine beside the paper's model in Pyomo + HiGHS: python -m tests.benchmarks.engine

On the demos, a city of large practices and systems as they stand, the baseline gets 30 times the time.
`counties` solves ever larger systems as they stand, up to 10,000 areas and 1,800 practices.
`growth` solves ever larger random regions of one kind, the largest only as far as a first plan.
Each of these solves has a fresh process, and its time includes loading the engine.
`split` finds the optimum of small regions, to show whether the gap is the plan's or the bound's.
"""

import argparse
import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor

from solver.errors import PlanningError
from solver.plan import NEGLIGIBLE
from solver.problem import build_problem
from solver.region.read import read_region
from solver.run import Settings, Watch
from solver.solve import solve, warm_up
from tests.random_problems import city_with_practices
from tests.samples import problem_of, scattered
from tests.systems import as_it_stands, county

DEMOS = {"tuzla": ("tuzla", 1), "kadikoy": ("kadikoy", 1), "kadikoy-two-periods": ("kadikoy", 2)}
# Areas, and each period's further centres and GPs.
SYSTEMS = {"county": (1000, (0, 0)), "county-two-new": (1000, (2, 6))}
COMPARED = [*DEMOS, "city", *SYSTEMS, "whole-gps"]
HEAD_START = 30
# Units. A larger region is stopped at its first plan.
WHOLE_SOLVE = 10_000


def problem_named(case):
    if case == "city":
        return city_with_practices(0)
    if case == "whole-gps":
        # No GP may move, so the demo's half posts take 11 of the 15 further GPs.
        region = read_region("kadikoy-practices")
        periods = [period | {"gps": period["gps"] + 15} for period in region.start.to_dict()["periods"]]
        return build_problem(region, region.start.changed(part_time=False, periods=periods))
    if case in SYSTEMS or isinstance(case, tuple):
        areas, *steps = SYSTEMS.get(case, case)
        return as_it_stands(county(areas), *steps, distance_limit=20, hard_distance_limit=True)
    if case not in DEMOS:
        return problem_of(scattered(case), (case // 10, case // 5), max_gps_per_centre=4)
    region = read_region(DEMOS[case][0])
    periods = region.start.to_dict()["periods"][: DEMOS[case][1]]
    return build_problem(region, region.start.changed(periods=periods))


def timed(case, baseline_seconds):
    problem, began = problem_named(case), time.monotonic()
    found_after = []
    watch = Watch(
        on_plan=lambda plan: found_after.append(time.monotonic() - began),
        stop_asked=lambda: bool(found_after) and isinstance(case, int) and case > WHOLE_SOLVE,
    )
    try:
        if baseline_seconds:
            from solver.exact.engine import solve_exact  # Pyomo must not count in the fast engine's memory.

            plan = solve_exact(problem, Settings(), Watch().within(baseline_seconds), as_printed=True)
        else:
            plan = solve(problem, Settings("fast"), watch)
        objective, outcome = plan.objective, f"objective {plan.objective:.6f}, gap {plan.gap:.2%}"
        outcome += f", first plan after {found_after[0]:.1f} s" if found_after else ""
    except PlanningError as error:
        objective, outcome = float("inf"), f"no plan ({str(error)[:60]})"
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return objective, time.monotonic() - began, f"{outcome}, {peak / 1e6:.2f} GB"


def measure(case, baseline_seconds=None):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        objective, seconds, outcome = pool.submit(timed, case, baseline_seconds).result()
    print(
        f"{case!s:20} {'Pyomo + HiGHS' if baseline_seconds else 'fast':14} {seconds:6.1f} s  {outcome}",
        flush=True,
    )
    return objective, seconds


def beats_baseline(case):
    objective, seconds = measure(case)
    return objective < measure(case, HEAD_START * seconds)[0] + (NEGLIGIBLE if case in SYSTEMS else 0)


def split_the_gap(seed):
    problem = problem_of(scattered(40, seed), (6, 9), distance_limit=1.25)
    plan, best = solve(problem, Settings("fast")), solve(problem, Settings("exact")).objective
    above, below = plan.objective / best - 1, 1 - plan.lower_bound / best
    print(f"40 units, seed {seed}: the plan is {above:.2%} above the optimum, the bound {below:.2%} below it")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "cases", nargs="*", help=f"{', '.join(COMPARED)}, growth, counties or split; else all"
    )
    cases = parser.parse_args().cases or [*COMPARED, "growth", "counties", "split"]
    warm_up()
    won = [beats_baseline(case) for case in COMPARED if case in cases]
    for size in (750, 2500, 7500, 25_000, 50_000) if "growth" in cases else ():
        measure(size)
    for areas in (1000, 2500, 5000, 10_000) if "counties" in cases else ():
        measure((areas, (0, 0)))
    for seed in range(5) if "split" in cases else ():
        split_the_gap(seed)
    raise SystemExit(not all(won))
