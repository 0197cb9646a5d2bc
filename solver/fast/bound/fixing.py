"""Settling a fractional plan a well-spread batch of sites at a time, with fresh prices after each."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.bound.ascent import Ascent
from solver.fast.bound.paths import Trellis
from solver.fast.bound.relaxation import BARRED, Relaxation
from solver.fast.geometry import site_distances
from solver.fast.terms import Terms

_STEPS_A_BATCH = 12
# Shares in the fractional plan.
_SURE, _HOPELESS = 0.9, 0.02


def fix_in_batches(ascent: Ascent, heat: float, batches: int) -> None:
    links, terms = ascent.links, ascent.links[0].terms
    fixed = np.zeros((len(links) + 1, terms.size), dtype=np.int64)
    for batches_left in range(batches, 0, -1):
        left = max(terms.districts - np.count_nonzero(fixed[: terms.periods], axis=1))
        if not left:
            return
        for _ in range(_STEPS_A_BATCH):
            ascent.step(heat)
        paths, share = _leading_paths(links)
        batch = _well_spread(terms, share * ~fixed.any(axis=0), -(-left // batches_left))
        for site in batch:
            fixed[:, site] = paths[:, site]
            fixed[:, site] *= _can_be_completed(links, fixed)
        batch = batch[fixed[:, batch].any(axis=0)]
        for t, link in enumerate(links):
            link.fix(batch, fixed[t, batch], fixed[t + 1, batch])


def _leading_paths(links: Sequence[Relaxation]) -> tuple[Ints, Floats]:
    """Each site's likeliest levels by period, short of staying closed, and their share in the plan."""
    shares = [link.pair_shares() for link in links]
    for own in shares:
        own[:, 0, 0] = 0
    costs = [
        np.where(link.pair_costs() < BARRED / 2, -own, BARRED)
        for link, own in zip(links, shares, strict=True)
    ]
    paths, sites = Trellis(costs).best, np.arange(len(shares[0]))
    total = np.sum([own[sites, paths[t], paths[t + 1]] for t, own in enumerate(shares)], axis=0)
    return paths, total / np.maximum((paths[:-1] + paths[1:] > 0).sum(axis=0), 1)


def _well_spread(terms: Terms, share: Floats, wanted: int) -> Ints:
    """All sites that are as good as chosen, then the likeliest that do not compete for the same people."""
    batch = np.flatnonzero(share > _SURE).tolist()
    sites = np.argsort(-share, kind="stable")[len(batch) :][: 3 * wanted]
    near = site_distances(terms.geometry, sites, sites) < 2.5 * terms.radius[sites]
    free = share[sites] > _HOPELESS
    for k, site in enumerate(sites):
        if free[k] and len(batch) < wanted:
            batch.append(site)
            free &= ~near[k]
    return np.array(batch, dtype=np.int64)


def _can_be_completed(links: Sequence[Relaxation], fixed: Ints) -> bool:
    terms = links[0].terms
    for t in range(terms.periods):
        options, side = (links[t - 1].options, 1) if t else (links[0].options, 0)
        levels = fixed[t][fixed[t] > 0]
        fewest, most = (np.unique(gps[:, side])[levels].sum() for gps in (options.fewest, options.most))
        left = terms.districts[t] - len(levels)
        if left < 0 or not fewest + left <= terms.gps[t] <= most + left * terms.capacity[t].max():
            return False
    return True
