"""The problem in the engine's own units: people in GP loads, and a typical trip costing about 1."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, Ints
from solver.fast.geometry import Geometry, geometry_of, longest_distance, nearest_units
from solver.fast.narrowing import narrowed_sites
from solver.problem import Problem
from solver.region.distances import in_blocks


@dataclass(frozen=True, eq=False)
class ScaledInstance:
    """Arrays have a row for each period. The objective is `scale` times

        Σ travel · distance · load · x  +  Σ equity · |Σ_j (excess + load) · x − n|
        +  Σ change · |x − x before|

    where `excess` is a unit's income beyond the average for its load. `today` has a row for each
    site. `radius` is how far around each unit an average district's people reach. `least` is g, by
    site. `capacity` and `must_open` include what follows from the cap on relocations. `discount` has a
    row for each site too: it shortens distances, to steer the search towards an earlier plan.
    """

    problem: Problem
    geometry: Geometry
    scale: float
    load: Floats
    excess: Floats
    travel: Floats
    equity: Floats
    change: Floats
    carried: Flags
    max_change: float
    today: sparse.csr_array
    capacity: Ints
    districts: Ints
    gps: Ints
    radius: Floats
    tolerance: float
    least: Ints
    must_open: Flags
    open_today: Flags
    least_kept: Ints
    discount: sparse.csr_array

    @property
    def periods(self) -> int:
        return len(self.load)

    @property
    def size(self) -> int:
        return self.load.shape[1]

    @property
    def small(self) -> bool:
        """Whether one linear programme for all periods takes no time."""
        return self.load.size <= 150

    @property
    def moving_cost(self) -> float:
        """What it costs when a GP load joins or leaves a centre after the first period."""
        return float(self.change[1:].sum() / max(self.gps[1:].sum(), 1))

    @property
    def has_income(self) -> bool:
        """Whether plans can differ in their cost of unequal incomes."""
        return bool(self.equity.any() and (self.tolerance or self.excess.any()))

    def kept_by_choice(self, period: int) -> int:
        """`least_kept`, or 0 where all of one period's centres are kept, which the patterns enforce alone."""
        before = self.districts[period - 1] if period else self.open_today.sum()
        return int(self.least_kept[period]) * (self.least_kept[period] < min(before, self.districts[period]))

    def kept(self, staff: Ints) -> Ints:
        """By period, how many centres were open in the one before."""
        return (np.vstack([self.open_today, staff[:-1] > 0]) & (staff > 0)).sum(axis=1)

    def first_reach(self) -> Floats:
        """A first guess at each unit's multiplier, as a distance. One assigned by hand must be taken."""
        reach, bound = self.radius.copy(), np.flatnonzero(self.problem.assigned >= 0)
        way = self.problem.distances.between(bound, self.problem.assigned[bound])
        reach[bound] = 3 * reach[bound] + np.minimum(way, self.geometry.forbidden)
        return reach

    def ceiling(self) -> float:
        """An objective that no plan can exceed. A lower bound above it proves that there is no plan."""
        geometry = self.geometry
        longest = longest_distance(geometry)
        longest = min(longest, geometry.limit) if geometry.hard else longest
        income = self.equity @ (abs(self.excess).sum(axis=1) + self.tolerance * self.gps)
        return (
            float(longest * self.travel @ self.gps + income + 2 * self.change.sum()) * self.scale * 1.001
            + 1e-6
        )

    def without_income(self) -> "ScaledInstance":
        return replace(self, equity=0 * self.equity, excess=0 * self.excess)

    def portion(self, portion: Floats) -> "ScaledInstance":
        """With only so much of each unit."""
        return replace(
            self, load=self.load * portion, excess=self.excess * portion, change=self.change * portion
        )

    def alone(self, period: int, before: sparse.csr_array) -> "ScaledInstance":
        """One period, following a fixed assignment in the form of `today`."""
        by_period = (
            "load",
            "excess",
            "travel",
            "equity",
            "change",
            "carried",
            "capacity",
            "districts",
            "gps",
            "must_open",
            "least_kept",
        )
        rows = {name: getattr(self, name)[period : period + 1] for name in by_period}
        return replace(self, today=before, **rows)


def scaled_instance(problem: Problem, least_compactness: float = 0.0) -> ScaledInstance:
    """`least_compactness`, a share of all weight, breaks ties in favour of short trips."""
    periods, geometry = problem.periods, geometry_of(problem)
    districts = np.array([problem.districts(t) for t in periods])
    gps = np.array([problem.gps(t) for t in periods])
    per_gp = np.array([problem.people_per_gp(t) for t in periods])
    load = problem.people / per_gp[:, None]
    excess = problem.income / np.array([[problem.income_per_gp(t)] for t in periods]) - load
    excess[abs(excess) < 1e-12 * load] = 0
    carried = np.array([problem.carried_over(t) for t in periods])

    compactness, income_equity, similarity = weights = problem.weights.as_tuple()
    compactness = max(compactness, least_compactness * sum(weights))
    travel = compactness * per_gp / np.array([problem.travel_norm(t) for t in periods])
    equity = income_equity / gps
    change = similarity * load * carried / gps[:, None]
    radius = _district_radius(geometry, load.mean(axis=0), float(np.mean(gps / districts)))

    trips = float(travel @ load @ radius)
    others = float(equity @ abs(excess).sum(axis=1) + change.sum() / 10)
    scale = max(trips, others / 30) / gps.sum() or 1.0
    today = problem.system.shares
    shares = today.matrix(problem.size).T.tocsr() if today else sparse.csr_array((problem.size,) * 2)
    shares.sort_indices()
    max_change = problem.scenario.max_change
    capacity, must_open = narrowed_sites(problem)
    return ScaledInstance(
        problem=problem,
        geometry=geometry,
        scale=scale,
        load=load,
        excess=excess if income_equity else np.zeros_like(excess),
        travel=travel / scale,
        equity=equity / scale,
        change=change / scale,
        carried=carried,
        max_change=1.0 if max_change is None or len(periods) == 1 else max_change,
        today=shares,
        capacity=capacity,
        districts=districts,
        gps=gps,
        radius=radius,
        tolerance=float(problem.scenario.list_tolerance),
        least=problem.least_gps.astype(np.int64),
        must_open=must_open,
        open_today=problem.open_today,
        least_kept=np.array([problem.least_kept(t) for t in periods]),
        discount=sparse.csr_array((problem.size,) * 2),
    )


def _district_radius(geometry: Geometry, load: Floats, district_load: float) -> Floats:
    lived_in = np.flatnonzero(load)
    count = min(int(6 * district_load / load[lived_in].mean()) + 8, len(lived_in))
    radius = []
    for sites in in_blocks(np.arange(len(load)), len(lived_in) if len(geometry.start) else count):
        near, apart = nearest_units(geometry, sites, lived_in, count)
        short = (np.cumsum(load[near], axis=1) < district_load).sum(axis=1)
        radius.append(apart[np.arange(len(sites)), np.clip(short, min(1, count - 1), count - 1)])
    found = np.concatenate(radius)
    known = found < geometry.forbidden
    return np.where(known, found, found[known].mean() if known.any() else geometry.forbidden / 4)
