from itertools import permutations

import numpy as np
import pytest
from pytest import approx

from solver.plan import Districts
from solver.problem import build_problem
from solver.shares import Shares
from solver.studies.provision import Provision
from solver.studies.rankings import Plots, rank_closures
from tests.plans import STEP
from tests.samples import problem_of, scattered
from tests.surgeries import valley, valley_scenario


def test_the_only_surgery_for_miles_is_the_last_to_close():
    region = valley()
    ranked = rank_closures(Provision.today(build_problem(region, valley_scenario())))
    assert [region.ids[entry.site] for entry in ranked] == ["B", "A", "C"]
    assert [entry.people for entry in ranked] == approx([3700, 3002, 1298])
    steps = [3000 * 0.5, 1800 * 1.5 + 200 * 1, 998 * 5.5]
    assert [entry.total for entry in ranked] == approx(STEP * np.array(steps), rel=1e-4)
    assert (region.ids[ranked[-1].place], ranked[-1].before) == ("moor", 0)


def random_provision(seed):
    random, problem = np.random.default_rng(seed), problem_of(scattered(25, seed), (3, 6))
    shares = Shares(np.arange(25).repeat(3), np.tile(np.arange(3), 25), random.dirichlet([1] * 3, 25).ravel())
    return Provision.planned(problem, Districts(np.arange(3), np.full(3, 2), shares), 0)


@pytest.mark.parametrize("seed", range(3))
def test_each_closure_agrees_with_closing_it(seed):
    provision = random_provision(seed)
    for entry in rank_closures(provision):
        heads = provision.shares.matrix(25)[:, [entry.site]].toarray().ravel() * provision.people
        assert entry.total == approx(heads @ (provision.closing(entry.site).nearest - provision.nearest))


@pytest.mark.parametrize("seed", range(3))
def test_the_best_pair_is_the_best_of_all_pairs(seed):
    provision, sites = random_provision(seed), range(3, 13)

    def opened(before, site):
        after = before.opening(site, 1, 3000)
        heads = after.shares.matrix(25)[:, [site]].toarray().ravel() * before.people
        return after, heads @ (after.nearest - before.nearest)

    def both(first, second):
        after, gain = opened(provision, first)
        return gain + opened(after, second)[1]

    plots = Plots(provision, sites, 3000)
    assert [entry.total for entry in plots.ranked] == approx(sorted(opened(provision, s)[1] for s in sites))
    assert sum(plot.total for plot in plots.best_pair()) == approx(
        min(both(*p) for p in permutations(sites, 2))
    )
