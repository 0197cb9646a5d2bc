"""From a relaxation's fractional choice to whole centres and GPs."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.bound.ascent.decomposition import Decomposition
from solver.fast.bound.ascent.steps import Ascent
from solver.fast.bound.ascent.subproblem import Subproblem
from solver.fast.bound.proof.arrays import MOST_LEVELS, Patterns
from solver.fast.bound.proof.relaxation import Stopped
from solver.fast.first_plan.fixing import fix_in_batches
from solver.fast.first_plan.paths import cheapest_paths
from solver.fast.first_plan.staffing import whole_staff


def dive(decomposition: Decomposition, batches: int, luck: Floats | None = None) -> Ints | None:
    """Staffing by period and site; None if stopped first. With no batches it is quick, but rougher.

    Whatever is not fixed in batches is rewarded by its share in the fractional plan, so the leaders
    pull away while the multipliers go on keeping everyone covered. `luck` is each site's head start.
    """
    try:
        return _dive(*decomposition.fork(), batches, luck)
    except Stopped:
        return None


def dive_near(decomposition: Decomposition, staff: Ints, reward: float) -> Ints | None:
    """A quick dive in which a site earns `reward` for keeping this staffing, and half of it for staying open.

    Unlike a window of the search, it can pass GPs and centres between places that lie far apart.
    """
    ascent, smoothing_scale = decomposition.fork()
    for subproblem in ascent.subproblems:
        patterns, sides = subproblem.patterns, len(subproblem.periods)
        gps = staff[subproblem.periods].T[patterns.sites, None]
        same = np.all((patterns.fewest[:, :sides] <= gps) & (gps <= patterns.most[:, :sides]), axis=2)
        patterns.pull[:, 1:] += reward / 2 * (1 + same[:, 1:]) * gps.any(axis=2)
    try:
        return _dive(ascent, smoothing_scale, 0, None)
    except Stopped:
        return None


def _dive(ascent: Ascent, smoothing_scale: float, batches: int, luck: Floats | None) -> Ints:
    subproblems, smoothing = ascent.subproblems, (0.004 if batches else 0.01) * smoothing_scale
    for subproblem in subproblems:
        if luck is not None:
            subproblem.patterns.pull[:, 1:] += 0.01 * smoothing_scale * luck[subproblem.patterns.sites, None]
        subproblem.rebalance(smoothing)
    fix_in_batches(ascent, smoothing, batches)
    for step, rate in enumerate(np.geomspace(0.2, 2, 15 if batches else 100)):
        if step > 20 and all(
            subproblem.patterns.chosen.max(axis=1).min() > 0.8 for subproblem in subproblems
        ):
            break
        ascent.step(smoothing)
        for subproblem in subproblems:
            subproblem.patterns.pull[:, 1:] += rate * smoothing * subproblem.patterns.chosen[:, 1:]
    return _rounded(subproblems)


def _rounded(subproblems: Sequence[Subproblem]) -> Ints:
    instance = subproblems[0].instance
    votes = np.zeros((instance.periods, 2, instance.size))
    for subproblem in subproblems:
        for side, period in enumerate(subproblem.periods):
            votes[period] += _staffing(subproblem.patterns, side, instance.size)
    openness, staff = votes[:, 0], votes[:, 1] / np.maximum(votes[:, 0], 1e-30)
    if instance.periods > 1 and instance.capacity.max() <= MOST_LEVELS:
        paths = cheapest_paths(instance, [subproblem.pair_costs() for subproblem in subproblems])
        openness, staff = openness + 3 * (paths > 0), np.where(paths > 0, paths, staff)
    return whole_staff(instance, openness, staff)


def _staffing(patterns: Patterns, side: int, size: int) -> tuple[Floats, Floats]:
    """For each unit, how far it is an open centre, and its expected GPs."""
    chosen = (patterns.chosen + 1e-12) * (patterns.most[:, side] > 0) * patterns.allowed
    openness, staff = np.zeros((2, size))
    openness[patterns.sites] = chosen.sum(axis=1)
    staff[patterns.sites] = (chosen * patterns.staff[:, :, side]).sum(axis=1)
    return openness, staff
