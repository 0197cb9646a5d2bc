"""How many people a small change reassigns: python -m tests.benchmarks.steady

Each demo is solved, nudged and solved again near its plan. The baseline is a free solve of the same nudge.
"""

from solver.fast.strategies.steady import reassigned
from solver.problem import build_problem
from solver.region.read import read_region
from solver.run import Settings
from solver.solve import solve

DEMOS = [("kadikoy", 1), ("kadikoy", 2), ("kadikoy-practices", 2)]


def nudges(periods, centre):
    for key, name in (("districts", "a centre"), ("gps", "a GP")):
        more = [period | {key: period[key] + 1} for period in periods]
        yield f"{name} more", {"periods": more}
        if len(periods) > 1:
            yield f"{name} more at first", {"periods": [more[0], *periods[1:]]}
            yield f"{name} more later", {"periods": [periods[0], *more[1:]]}
    if centre:
        yield "a site ruled out", {"periods": periods, "never_open": [centre]}


def keeps_steady(demo, count):
    region = read_region(demo)
    periods = region.start.to_dict()["periods"][:count]
    first = build_problem(region, region.start.changed(periods=periods))
    near, met = solve(first, Settings("fast")), True
    # Today's practices may not move at the start, so ruling one out is more than a nudge.
    centre = None if region.start.max_relocations == 0 else region.ids[near.periods[0].centres[0]]
    for name, change in nudges(periods, centre):
        problem = build_problem(region, region.start.changed(**change))
        steady, free = (solve(problem, Settings("fast", near=earlier)) for earlier in (near, None))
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
