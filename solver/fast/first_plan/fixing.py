"""Settling a fractional plan a well-spread batch of sites at a time, with fresh multipliers after each."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.bound.ascent.steps import Ascent
from solver.fast.bound.ascent.subproblem import BARRED, Subproblem
from solver.fast.first_plan.paths import Trellis
from solver.fast.geometry import site_distances
from solver.fast.instance import ScaledInstance
from solver.fast.parameters import DIVE


def fix_in_batches(ascent: Ascent, smoothing: float, batches: int) -> None:
    subproblems, instance = ascent.subproblems, ascent.subproblems[0].instance
    fixed = np.zeros((len(subproblems) + 1, instance.size), dtype=np.int64)
    for batches_left in range(batches, 0, -1):
        left = max(instance.districts - np.count_nonzero(fixed[: instance.periods], axis=1))
        if not left:
            return
        for _ in range(DIVE.steps_a_batch):
            ascent.step(smoothing)
        paths, share = _leading_paths(subproblems)
        batch = _well_spread(instance, share * ~fixed.any(axis=0), -(-left // batches_left))
        for site in batch:
            fixed[:, site] = paths[:, site]
            fixed[:, site] *= _can_be_completed(subproblems, fixed)
        batch = batch[fixed[:, batch].any(axis=0)]
        for t, subproblem in enumerate(subproblems):
            subproblem.fix(batch, fixed[t, batch], fixed[t + 1, batch])


def _leading_paths(subproblems: Sequence[Subproblem]) -> tuple[Ints, Floats]:
    """Each site's likeliest levels by period, short of staying closed, and their share in the plan."""
    shares = [subproblem.pair_shares() for subproblem in subproblems]
    for share in shares:
        share[:, 0, 0] = 0
    costs = [
        np.where(subproblem.pair_costs() < BARRED / 2, -share, BARRED)
        for subproblem, share in zip(subproblems, shares, strict=True)
    ]
    paths, sites = Trellis(costs).best, np.arange(len(shares[0]))
    total = np.sum([share[sites, paths[t], paths[t + 1]] for t, share in enumerate(shares)], axis=0)
    return paths, total / np.maximum((paths[:-1] + paths[1:] > 0).sum(axis=0), 1)


def _well_spread(instance: ScaledInstance, share: Floats, wanted: int) -> Ints:
    """All sites that are as good as chosen, then the likeliest that do not compete for the same people."""
    batch = np.flatnonzero(share > DIVE.sure).tolist()
    sites = np.argsort(-share, kind="stable")[len(batch) :][: 3 * wanted]
    near = site_distances(instance.geometry, sites, sites) < 2.5 * instance.radius[sites]
    free = share[sites] > DIVE.hopeless
    for k, site in enumerate(sites):
        if free[k] and len(batch) < wanted:
            batch.append(site)
            free &= ~near[k]
    return np.array(batch, dtype=np.int64)


def _can_be_completed(subproblems: Sequence[Subproblem], fixed: Ints) -> bool:
    instance = subproblems[0].instance
    for t in range(instance.periods):
        patterns, side = (subproblems[t - 1].patterns, 1) if t else (subproblems[0].patterns, 0)
        levels = fixed[t][fixed[t] > 0]
        fewest, most = (np.unique(gps[:, side])[levels].sum() for gps in (patterns.fewest, patterns.most))
        left = instance.districts[t] - len(levels)
        left_to_open = instance.must_open[t] & (fixed[t] == 0)
        if (
            left < left_to_open.sum()
            or not fewest + left <= instance.gps[t] <= most + left * instance.capacity[t].max()
        ):
            return False
    return True
