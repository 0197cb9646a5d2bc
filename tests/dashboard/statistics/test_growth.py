from dataclasses import replace

import numpy as np

from dashboard.statistics.growth import added_people, growing_units, housing
from tests.samples import four_in_a_row, problem_of, region_at


def test_even_growth_marks_no_place():
    problem = problem_of(four_in_a_row(), (2, 2), {"districts": 2, "gps": 2, "population": 600})
    assert growing_units(problem, 1).tolist() == []


def test_a_unit_that_outgrows_the_rest_or_is_newly_lived_in_is_marked():
    later = np.array([110.0, 110, 110, 150, 40])
    columns = {"population_p2": later, "young_p2": later}
    problem = problem_of(
        region_at(range(5), [0] * 5, [100] * 4 + [0], [0] * 5, columns=columns), (2, 2), (2, 2)
    )
    assert (growing_units(problem, 0).tolist(), growing_units(problem, 1).tolist()) == ([], [3, 4])
    assert added_people(problem, 1)[3:].tolist() == [50, 40]


def test_a_neighbourhoods_housing_has_one_label_which_names_a_period_still_to_come():
    region = replace(four_in_a_row(), names=("Docks", "Docks", "Docks", "Hill"))
    homes = [{"unit": f"u{unit}", "people": 2000, "period": 2} for unit in range(3)]
    problem = problem_of(
        region, (2, 2), (2, 2), developments=[{"unit": "u3", "people": 50, "period": 1}, *homes]
    )
    assert housing(problem, 0) == [(1, "+6,000 (Period 2)"), (3, "+50")]
    assert housing(problem, 1) == [(1, "+6,000"), (3, "+50")]
    assert growing_units(problem, 0).tolist() == [3]
    assert added_people(problem, 1).tolist() == [2000, 2000, 2000, 50]
