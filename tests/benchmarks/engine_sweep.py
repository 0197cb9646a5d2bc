"""The proven gap on seeded random regions and scenarios: python -m tests.benchmarks.engine_sweep

After them come cities with large practices and a today, half of them under a band and a cap on relocations.
Two solves run side by side, on one core each. The baseline is each solve's own first plan.
"""

import argparse
import multiprocessing
import time
from collections import defaultdict
from functools import partial

import numpy as np

from solver.errors import Impossible, NoPlanFound
from solver.plan import relative_gap
from solver.run import Settings, Watch
from solver.solve import solve, warm_up
from tests.random_problems import city_with_practices, describe, random_problem


def run(effort, case):
    seed, is_city = case
    problem = city_with_practices(seed, periods=1 + seed % 3) if is_city else random_problem(seed)
    plans, began = [], time.monotonic()
    kind = (
        "cities" if is_city else ("1 period", "2 periods", "3 to 5 periods")[min(len(problem.periods), 3) - 1]
    )
    try:
        plan = solve(problem, Settings("fast", effort, threads=1), Watch(on_plan=plans.append))
        gap = 100 * plan.gap
        outcome = f"gap {gap:5.1f}% (first plan {relative_gap(plans[0].objective, plan.lower_bound):6.1%})"
    except (Impossible, NoPlanFound) as error:
        kind, gap, outcome = type(error).__name__, None, type(error).__name__
    return kind, gap, f"{seed:4} {outcome:31} {time.monotonic() - began:5.1f} s  {describe(problem)}"


def main(first, count, cities, effort):
    warm_up()
    cases = [(first + k, is_city) for is_city, many in ((False, count), (True, cities)) for k in range(many)]
    gaps = defaultdict(list)
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        for kind, gap, line in pool.imap(partial(run, effort), cases):
            gaps[kind].append(gap)
            print(line, flush=True)
    for kind, found in sorted(gaps.items()):
        if found[0] is None:
            print(f"{kind}: {len(found)}")
        else:
            under = sum(gap < 5 for gap in found)
            middle, worst = np.median(found), max(found)
            print(f"{kind}: {under} of {len(found)} under 5%, median {middle:.1f}%, worst {worst:.1f}%")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=4000, help="the engine was tuned on seeds below 4000")
    parser.add_argument("--count", type=int, default=44)
    parser.add_argument("--cities", type=int, default=6)
    parser.add_argument("--effort", default="normal")
    main(**vars(parser.parse_args()))
