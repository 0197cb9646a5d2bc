"""Annealing a whole solution, with windows that do not overlap running side by side."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, Ints
from solver.fast.geometry import nearest_sites, site_distances
from solver.fast.instance import ScaledInstance
from solver.fast.parameters import SEARCH
from solver.fast.search.arrays import BySite, Sites, Window
from solver.fast.search.moves import Draft
from solver.fast.search.trials import AnnealingParameters, Saved, anneal_window
from solver.fast.search.window import cut_window, paste_window
from solver.fast.solution import WorkingSolution
from solver.fast.thread_pool import ThreadPool


class Annealer:
    def __init__(
        self,
        instance: ScaledInstance,
        reduced_cost: Floats,
        pool: ThreadPool,
        random: np.random.Generator,
        cost_scale: float = 1.0,
    ) -> None:
        """`cost_scale` scales all costs but the penalties, so a small one puts the rules first."""
        instance = replace(
            instance,
            travel=cost_scale * instance.travel,
            equity=cost_scale * instance.equity,
            change=cost_scale * instance.change,
        )
        self._instance, self._pool, self._random = instance, pool, random
        candidates = np.flatnonzero(instance.capacity.any(axis=0))
        self._sites = Sites(
            geometry=instance.geometry,
            capacity=instance.capacity,
            least=instance.least,
            must_open=instance.must_open,
            pinned=instance.must_open.sum(axis=0) > 0,
            open_today=instance.open_today,
            taken=np.zeros(instance.size, dtype=bool),
            near=nearest_sites(instance.geometry, np.arange(instance.size), candidates, SEARCH.near_sites)[0],
            reduced_cost=reduced_cost,
            today=_by_site(instance.today),
            discount=_by_site(instance.discount),
        )
        self._kind = kind = int(instance.periods > 1)
        gps_a_centre = float(np.mean(instance.gps / instance.districts))
        self._sizes, work = SEARCH.slots[instance.periods - 1], SEARCH.window_work[instance.periods - 1]
        if instance.periods == 2 and gps_a_centre >= SEARCH.large:
            self._sizes, work = SEARCH.large_slots, work / 2
        if instance.max_change < 1:
            # The change cap splits every share many ways, and a large window's simplex never settles.
            self._sizes = tuple(min(size, max(24 // instance.periods, 5)) for size in self._sizes)
        self._district_cost = cost_scale * gps_a_centre * instance.periods
        self._parameters = AnnealingParameters(
            temperature=0.0,
            budget=work * instance.periods,
            patience=SEARCH.patience[kind],
            leeway=SEARCH.leeway * self._district_cost,
            gp_price=float(cost_scale + 2 * instance.change.sum() / instance.gps.sum()),
            follow=float(np.clip((gps_a_centre - 2) / 8, 0, 0.9)),
        )

    def cool(
        self,
        solution: WorkingSolution,
        temperature_scale: float,
        work: float,
        is_over: Callable[[float, WorkingSolution], bool],
    ) -> WorkingSolution:
        """Change the solution in place, and return the best that it has been.

        `is_over` is told the share of the work done and the best so far, after each set of windows.
        """
        turn, done, change, lowest, best = 0, 0.0, 0.0, 0.0, solution.copy()
        hottest, coldest = temperature_scale * SEARCH.hottest[self._kind], SEARCH.coldest[self._kind]
        while done < work:
            share = done / work
            temperature = (
                self._district_cost * hottest * (coldest / hottest) ** share * min(1, 12 * (1 - share))
            )
            turn += 1
            groups = self._groups(solution, self._sizes[turn % len(self._sizes)])
            seeds = self._random.integers(1, 2**63, len(groups)).tolist()
            anneal = partial(
                self._anneal,
                solution,
                solution.staff.max(axis=0) > 0,
                self._parameters._replace(temperature=temperature),
            )
            results = self._pool.map(anneal, zip(groups, seeds, strict=True))
            for centres, (window, rise) in zip(groups, results, strict=True):
                done += window.workspace.work[0]
                # A rise that the temperature cannot explain comes from rounding errors.
                if rise < 50 * temperature + 1e-9 and paste_window(self._instance, solution, centres, window):
                    change += rise
            if change < lowest:
                lowest, best = change, solution.copy()
            if is_over(min(done / work, 1.0), best):
                break
        return best

    def _anneal(
        self, solution: WorkingSolution, taken: Flags, parameters: AnnealingParameters, job: tuple[Ints, int]
    ) -> tuple[Window, float]:
        centres, seed = job
        window = cut_window(self._instance, solution, centres, seed)
        sites = self._sites._replace(taken=taken.copy())
        sites.taken[centres] = False
        slots, basis = window.slots, window.basis
        saved = Saved(basis.numbers.copy(), basis.labels.copy(), slots.site.copy(), slots.staff.copy())
        draft = Draft(slots.site.copy(), slots.staff.copy())
        return window, anneal_window(sites, window, saved, draft, parameters)

    def _groups(self, solution: WorkingSolution, size: int) -> list[Ints]:
        """Sets of neighbouring centres that share none, each nearest its middle first."""
        centres = np.flatnonzero(solution.staff.any(axis=0))
        count = max(1, min(len(centres) // (5 * size // 2) // 2 * 2, 8), min(len(centres) // size, 2))
        seeds = self._random.choice(centres, min(4 * count, len(centres)), replace=False)
        homes = np.array([self._home(solution, seed) for seed in seeds])
        apart = site_distances(self._instance.geometry, centres, homes).T
        apart = apart * self._random.uniform(1, 1.3, apart.shape)
        free = np.ones(len(centres), dtype=bool)
        groups: list[Ints] = []
        for left, order in zip(range(len(seeds), 0, -1), np.argsort(apart, axis=1), strict=True):
            if free[order[:size]].all() or left <= count - len(groups):
                group = order[free[order]][:size]
                free[group] = False
                groups.append(centres[group])
            if len(groups) == count:
                break
        return groups

    def _home(self, solution: WorkingSolution, centre: int) -> int:
        units = solution.patients[centre].units
        return int(self._random.choice(units)) if len(units) else centre


def _by_site(matrix: sparse.csr_array) -> BySite:
    matrix = matrix.sorted_indices()
    return BySite(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data.astype(float))
