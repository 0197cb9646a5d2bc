"""Annealing a whole layout, with windows that do not overlap running side by side."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.bound.relaxation import P
from solver.fast.crew import Crew
from solver.fast.geometry import nearest_sites, site_distances
from solver.fast.layout import Layout
from solver.fast.search.arrays import Sites, Window
from solver.fast.search.moves import Draft
from solver.fast.search.trials import Saved, anneal_window
from solver.fast.search.window import cut_window, paste_window
from solver.fast.terms import Terms


class Annealer:
    def __init__(self, terms: Terms, regret: Floats, crew: Crew, random: np.random.Generator) -> None:
        self._terms, self._crew, self._random = terms, crew, random
        candidates = np.flatnonzero(terms.capacity.any(axis=0))
        self._sites = Sites(
            geometry=terms.geometry,
            capacity=terms.capacity,
            keep_open=terms.problem.keep_open,
            taken=np.zeros(terms.size, dtype=bool),
            near=nearest_sites(terms.geometry, np.arange(terms.size), candidates, int(P("NEAR", 20)))[0],
            regret=regret,
            today_start=terms.today.indptr.astype(np.int64),
            today_unit=terms.today.indices.astype(np.int64),
            today_share=terms.today.data.astype(float),
        )
        self._slots = int(P("Q", 14))
        self.district_load = float(np.mean(terms.gps / terms.districts)) * terms.periods
        mix = np.cumsum([P("M0", 4), P("M1", 1), P("M2", 1), P("M3", 1), P("M4", 0.5)])
        self._mix = mix / mix[-1]
        moving = 2 * terms.change.sum() / terms.gps.sum()
        self._tune = np.array([P("T0", 1.5), P("T1", 0.85), P("T2", 0.7), P("T3", 0.1), P("T4", 6), P("T5", 1.5), P("T6", 0.05) * self.district_load, P("T7", 1) + moving])
        self.stats = np.zeros((6, 5))

    def cool(self, layout: Layout, hottest: float, coldest: float, work: float) -> Iterator[tuple[float, float]]:
        """Change the layout in place. Yields the share of the work done and the change in cost so far."""
        done = change = 0.0
        while done < work:
            heat = self.district_load * hottest * (coldest / hottest) ** (done / work)
            groups = self._groups(layout)
            seeds = self._random.integers(1, 2**63, len(groups)).tolist()
            budget = P("WB", 4e6) * self._terms.periods
            taken = layout.staff.any(axis=0)

            def anneal(job: tuple[Ints, int]) -> tuple[Window, float]:
                return self._anneal(layout, taken, *job, heat, budget)

            for centres, (window, gain) in zip(groups, self._crew.map(anneal, zip(groups, seeds)), strict=True):
                done += window.bench.work[0]
                if gain < 50 * heat + 1e-9 and paste_window(layout, centres, window):
                    change += gain
                elif gain > 50 * heat: self.stats[5, 1] += 1
            yield min(done / work, 1.0), change

    def _anneal(self, layout, taken, centres: Ints, seed: int, heat: float, budget: float) -> tuple[Window, float]:
        window = cut_window(self._terms, layout, centres, seed)
        sites = self._sites._replace(taken=taken.copy())
        sites.taken[centres] = False
        slots, basis = window.slots, window.basis
        saved = Saved(basis.numbers.copy(), basis.labels.copy(), slots.site.copy(), slots.staff.copy())
        draft = Draft(slots.site.copy(), slots.staff.copy())
        return window, anneal_window(sites, window, saved, draft, heat, budget, self._mix, self._tune, self.stats)

    def _groups(self, layout: Layout) -> list[Ints]:
        """Sets of neighbouring centres that share none, each nearest its middle first."""
        centres = np.flatnonzero(layout.staff.any(axis=0))
        count = max(1, min(len(centres) // (5 * self._slots // 2) // 2 * 2, 8), min(len(centres) // self._slots, 2))
        seeds = self._random.choice(centres, min(4 * count, len(centres)), replace=False)
        homes = np.array([self._home(layout, seed) for seed in seeds])
        apart = site_distances(self._terms.geometry, centres, homes).T
        apart = apart * self._random.uniform(1, P("NOISE", 1.3), apart.shape)
        free, groups = np.ones(len(centres), dtype=bool), []
        for left, order in zip(range(len(seeds), 0, -1), np.argsort(apart, axis=1), strict=True):
            if free[order[: self._slots]].all() or left <= count - len(groups):
                group = order[free[order]][: self._slots]
                free[group] = False
                groups.append(centres[group])
            if len(groups) == count:
                break
        return groups

    def _home(self, layout: Layout, centre: int) -> int:
        units = layout.patients[centre].units
        return int(self._random.choice(units)) if len(units) else centre
