"""Each site's staffing through all periods, so that every period's centres and GPs add up.

Rounding each period on its own would open and close centres just to get the counts right, and
each of those moves thousands of patients.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.fast.bound.ascent.subproblem import BARRED
from solver.fast.highs import solve_integer
from solver.fast.instance import ScaledInstance
from solver.fast.parameters import DIVE


def cheapest_paths(instance: ScaledInstance, costs: Sequence[Floats]) -> Ints:
    """GPs by period and site. `costs` are by change of period, then by site, GPs before and GPs after."""
    trellis = Trellis(costs)
    staff = trellis.best.copy()
    short = np.concatenate([instance.districts, instance.gps]) - _counts(staff).sum(axis=1)
    if short.any():
        sites, paths, reduced_cost = trellis.switches()
        moved = _counts(paths) - _counts(staff[:, sites])
        taken = _choose(sites, reduced_cost, moved, short)
        staff[:, sites[taken]] = paths[:, taken]
    return staff


class Trellis:
    """For every site at once, the cheapest path that passes through any given step."""

    def __init__(self, costs: Sequence[Floats]) -> None:
        self._costs = costs
        self._before, self._after = [np.zeros(costs[0].shape[:2])], [np.zeros(costs[-1].shape[::2])]
        for earlier, later in zip(costs, reversed(costs), strict=True):
            self._before.append((self._before[-1][:, :, None] + earlier).min(axis=1))
            self._after.insert(0, (later + self._after[0][:, None, :]).min(axis=2))
        self._least = self._after[0].min(axis=1)
        sites, first = np.arange(len(self._least)), self._after[0].argmin(axis=1)
        self.best = self._through(0, sites, first, (costs[0][sites, first] + self._after[1]).argmin(axis=1))

    def switches(self) -> tuple[Ints, Ints, Floats]:
        """Sites, other paths for them and what those cost more: the cheapest few of each kind of switch."""
        found = []
        for t, cost in enumerate(self._costs):
            reduced_cost = (
                self._before[t][:, :, None] + cost + self._after[t + 1][:, None] - self._least[:, None, None]
            )
            kinds = self.best[t] * cost.shape[2] + self.best[t + 1]
            for kind in np.unique(kinds):
                alike = np.flatnonzero(kinds == kind)
                sites = alike[
                    np.argsort(reduced_cost[alike], axis=0, kind="stable")[: DIVE.switches_of_a_kind]
                ].ravel()
                before, after = np.divmod(np.arange(len(sites)) % cost[0].size, cost.shape[2])
                found.append(
                    (sites, self._through(t, sites, before, after), reduced_cost[sites, before, after])
                )
        sites, paths, reduced_cost = (np.hstack(part) for part in zip(*found, strict=True))
        distinct = np.unique(np.vstack([sites, paths]), axis=1, return_index=True)[1]
        useful = distinct[
            (paths != self.best[:, sites]).any(axis=0)[distinct] & (reduced_cost[distinct] < BARRED / 2)
        ]
        kept = useful[np.argsort(reduced_cost[useful], kind="stable")[: DIVE.most_switches]]
        return sites[kept], paths[:, kept], reduced_cost[kept]

    def _through(self, step: int, sites: Ints, before: Ints, after: Ints) -> Ints:
        path = [before, after]
        for t in range(step - 1, -1, -1):
            path.insert(0, (self._before[t][sites] + self._costs[t][sites, :, path[0]]).argmin(axis=1))
        for t in range(step + 1, len(self._costs)):
            path.append((self._costs[t][sites, path[-1]] + self._after[t + 1][sites]).argmin(axis=1))
        return np.array(path)


def _counts(paths: Ints) -> Ints:
    return np.vstack([np.sign(paths), paths])


def _choose(sites: Ints, reduced_cost: Floats, moved: Ints, short: Ints) -> Ints:
    """At most one switch a site, to make up `short` as cheaply and as nearly as can be."""
    count, rows = len(sites), len(short)
    site_row = np.unique(sites, return_inverse=True)[1]
    once = sparse.csr_array((np.ones(count), (site_row, np.arange(count))), (len(set(site_row)), count))
    misses = sparse.hstack([sparse.eye_array(rows), -sparse.eye_array(rows)])
    matrix = sparse.block_array([[sparse.csr_array(moved), misses], [once, None]], format="csr")
    cost = np.append(reduced_cost / reduced_cost.max(initial=1e-6), np.full(2 * rows, 3.0))
    lower, upper = (np.append(short * 1.0, np.full(once.shape[0], limit)) for limit in (0.0, 1.0))
    bounds = 0 * cost, np.full(len(cost), np.inf)
    _, values = solve_integer(
        cost, bounds, matrix, (lower, upper), mip_max_nodes=DIVE.most_nodes, mip_rel_gap=0.05
    )
    return np.flatnonzero(values[:count] > 0.5)
