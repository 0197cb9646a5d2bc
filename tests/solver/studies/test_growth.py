from dataclasses import replace

import numpy as np
from pytest import approx

from solver.studies.growth import growth_test
from solver.studies.whatif.from_today import doing_nothing
from tests.surgeries import valley, valley_scenario


def outcomes(region, limit):
    problem, plan, _ = doing_nothing(region, valley_scenario(), [])
    test = growth_test(problem, plan, limit, 0.02)
    return test, [([region.ids[site] for site in each.passing], each.when) for each in test.outcomes]


def test_the_datas_growth_is_scaled_area_by_area():
    """B has 4,000 patients for 1.5 GPs, and takes 300 of the town's 400 more."""
    test, found = outcomes(valley(), 2800)
    assert found == [([], -1), (["B"], 1), (["B"], 1)]
    assert [each.added for each in test.outcomes] == approx([200, 400, 600])
    assert test.outcomes[1].lists[[0, -1], test.outcomes[1].passing[0]] == approx((4000 / 1.5, 4300 / 1.5))


def test_a_practice_that_starts_above_the_limit_is_told_apart():
    test, found = outcomes(valley(), 1560)
    assert (len(test.over), found) == (1, [([], -1), ([], -1), (["A"], 1)])


def test_the_files_other_variants_are_tried():
    people = valley().columns["population"]
    test, found = outcomes(valley(variants={"High": np.array([people, 2 * people])}), 2800)
    assert (test.outcomes[-1].variant, found[-1]) == ("High", (["B", "A"], 1))


def test_without_a_projection_everything_grows_by_the_year():
    """3,700 × 1.02³ + 300 is the first to pass 4,200."""
    test, found = outcomes(replace(valley(), later=()), 2800)
    assert (test.horizon, found[1]) == (None, (["B"], 2))
