"""Annealing a whole layout, with windows that do not overlap running side by side."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.fast.crew import Crew
from solver.fast.geometry import nearest_sites, site_distances
from solver.fast.layout import Layout
from solver.fast.search.arrays import Sites, Window
from solver.fast.search.moves import Draft
from solver.fast.search.trials import Manner, Saved, anneal_window
from solver.fast.search.window import cut_window, paste_window
from solver.fast.terms import Terms

_NEAR_SITES = 20


class Annealer:
    def __init__(
        self, terms: Terms, regret: Floats, crew: Crew, random: np.random.Generator, worth: float = 1.0
    ) -> None:
        """`worth` scales all costs but the penalties, so a small one puts the rules first."""
        terms = replace(
            terms, travel=worth * terms.travel, equity=worth * terms.equity, change=worth * terms.change
        )
        self._terms, self._crew, self._random = terms, crew, random
        candidates = np.flatnonzero(terms.capacity.any(axis=0))
        self._sites = Sites(
            geometry=terms.geometry,
            capacity=terms.capacity,
            keep_open=terms.problem.keep_open,
            taken=np.zeros(terms.size, dtype=bool),
            near=nearest_sites(terms.geometry, np.arange(terms.size), candidates, _NEAR_SITES)[0],
            regret=regret,
            today_start=terms.today.indptr.astype(np.int64),
            today_unit=terms.today.indices.astype(np.int64),
            today_share=terms.today.data.astype(float),
        )
        self._slots = 14 if terms.periods == 1 else 11
        if terms.max_change < 1:
            # The change cap splits every share many ways, and a large window's simplex never settles.
            self._slots = min(max(24 // terms.periods, 5), 11)
        gps_a_centre = float(np.mean(terms.gps / terms.districts))
        self._district_cost = worth * gps_a_centre * terms.periods
        self._manner = Manner(
            heat=0.0,
            budget=4e6 * terms.periods,
            patience=3.0 if terms.periods == 1 else 2.0,
            leeway=0.05 * self._district_cost,
            gp_price=float(worth + 2 * terms.change.sum() / terms.gps.sum()),
            follow=float(np.clip((gps_a_centre - 2) / 8, 0, 0.9)),
        )

    def cool(self, layout: Layout, warmth: float, work: float) -> Iterator[tuple[float, float]]:
        """Change the layout in place. Yields the share of the work done and the change in cost so far."""
        done = change = 0.0
        hottest, coldest = (warmth * 0.025, 0.006) if self._terms.periods == 1 else (warmth * 0.015, 0.002)
        while done < work:
            share = done / work
            heat = self._district_cost * hottest * (coldest / hottest) ** share * min(1, 12 * (1 - share))
            groups = self._groups(layout)
            seeds = self._random.integers(1, 2**63, len(groups)).tolist()
            anneal = partial(
                self._anneal, layout, layout.staff.max(axis=0) > 0, self._manner._replace(heat=heat)
            )
            results = self._crew.map(anneal, zip(groups, seeds, strict=True))
            for centres, (window, rise) in zip(groups, results, strict=True):
                done += window.bench.work[0]
                # A rise that the heat cannot explain comes from rounding errors.
                if rise < 50 * heat + 1e-9 and paste_window(layout, centres, window):
                    change += rise
            yield min(done / work, 1.0), change

    def _anneal(
        self, layout: Layout, taken: Flags, manner: Manner, job: tuple[Ints, int]
    ) -> tuple[Window, float]:
        centres, seed = job
        window = cut_window(self._terms, layout, centres, seed)
        sites = self._sites._replace(taken=taken.copy())
        sites.taken[centres] = False
        slots, basis = window.slots, window.basis
        saved = Saved(basis.numbers.copy(), basis.labels.copy(), slots.site.copy(), slots.staff.copy())
        draft = Draft(slots.site.copy(), slots.staff.copy())
        return window, anneal_window(sites, window, saved, draft, manner)

    def _groups(self, layout: Layout) -> list[Ints]:
        """Sets of neighbouring centres that share none, each nearest its middle first."""
        centres = np.flatnonzero(layout.staff.any(axis=0))
        count = max(
            1, min(len(centres) // (5 * self._slots // 2) // 2 * 2, 8), min(len(centres) // self._slots, 2)
        )
        seeds = self._random.choice(centres, min(4 * count, len(centres)), replace=False)
        homes = np.array([self._home(layout, seed) for seed in seeds])
        apart = site_distances(self._terms.geometry, centres, homes).T
        apart = apart * self._random.uniform(1, 1.3, apart.shape)
        free = np.ones(len(centres), dtype=bool)
        groups: list[Ints] = []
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
