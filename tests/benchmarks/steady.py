"""How many people a small change reassigns: python -m tests.benchmarks.steady

Each demo is solved, nudged and solved again near its plan. The baseline is a free solve of the same nudge.
"""

from solver.fast.strategies.steady import reassigned
from solver.problem import build_problem
from solver.region.read import read_region
from solver.run import Settings
from solver.solve import solve

DEMOS = [
    ("tuzla", 1, "quick"),
    ("kadikoy", 1, "normal"),
    ("kadikoy", 2, "normal"),
    ("kadikoy-practices", 2, "normal"),
]
# The demo with practices starts from today, which is another engine's work.
AFRESH = {
    "from_today": False,
    "part_time": False,
    "max_gps_moved": None,
    "hard_distance_limit": False,
    "max_gps_per_centre": 12,
    "weights": {"compactness": 0.4, "income_equity": 0.4, "similarity": 0.2},
}


def nudges(periods, centre):
    for key, name in (("districts", "a centre"), ("gps", "a GP")):
        more = [period | {key: period[key] + 1} for period in periods]
        yield f"{name} more", {"periods": more}
        if len(periods) > 1:
            yield f"{name} more at first", {"periods": [more[0], *periods[1:]]}
            yield f"{name} more later", {"periods": [periods[0], *more[1:]]}
    if centre:
        yield "a site ruled out", {"periods": periods, "never_open": [centre]}


def keeps_steady(demo, count, effort):
    region = read_region(demo)
    start = region.start.changed(**AFRESH) if region.start.from_today else region.start
    periods = start.to_dict()["periods"][:count]
    first = build_problem(region, start.changed(periods=periods))
    near, met = solve(first, Settings("fast", effort)), True
    # Today's practices may not move at the start, so ruling one out is more than a nudge.
    centre = None if start.max_relocations == 0 else region.ids[near.periods[0].centres[0]]
    for name, change in nudges(periods, centre):
        problem = build_problem(region, start.changed(**change))
        steady, free = (solve(problem, Settings("fast", effort, near=earlier)) for earlier in (near, None))
        moved, redrawn = (reassigned(problem, plan.periods, near.periods) for plan in (steady, free))
        costlier = steady.objective / free.objective - 1
        print(
            f"{demo}, {count}, {name:24} {moved:6.1%}, free {redrawn:6.1%}; objective {costlier:+.2%}",
            flush=True,
        )
        met &= moved < 0.1 and costlier <= 0.005
    return met


if __name__ == "__main__":
    results = [keeps_steady(*demo) for demo in DEMOS]
    raise SystemExit(not all(results))
