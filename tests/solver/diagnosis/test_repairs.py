import math
from dataclasses import replace

import numpy as np
import pytest

from solver.errors import Impossible
from solver.messages import Message, settings_in
from solver.run import Settings, Watch
from solver.solve import solve
from tests.enumeration import optimum, tiny_system
from tests.plans import shares_of
from tests.samples import four_in_a_row, problem_of, region_at, scattered

HARD = {"hard_distance_limit": True}
NEAR = {"distance_limit": 1, **HARD}
TODAY = {
    "part_time": True,
    "from_today": True,
    "max_gps_moved": 0,
    "max_relocations": 0,
    "list_tolerance": 0.5,
}
STAFFED = four_in_a_row(
    practices={"u0": 1.5, "u3": 1.5}, today=shares_of([(0, 0, 1), (1, 0, 1), (2, 3, 1), (3, 3, 1)])
)
TWO_PRACTICES = four_in_a_row(practices={"u0": None, "u1": None})


def island(people):
    return region_at([0, 0.001, 0.1], [0, 0, 0], [100, 100, people], [0, 0, 0])


def refusal(problem, watch=None):
    with pytest.raises(Impossible) as raised:
        solve(problem, Settings("exact"), watch or Watch())
    return raised.value


def advised(failure):
    return [settings for message in failure.messages if (settings := settings_in(message))]


@pytest.mark.parametrize(
    ("region", "period", "settings", "cause", "cure"),
    [
        (
            island(70),
            (2, 3),
            NEAR | {"list_tolerance": 0.1},
            "who have 81 to 99 each",
            {"list_tolerance": 0.23},
        ),
        (
            island(100),
            (2, 3),
            NEAR | {"min_gps": {"u2": 2}},
            "too few for a centre of 2",
            {"min_gps": {}},
        ),
        (
            four_in_a_row(),
            (2, 5),
            {"min_gps_per_centre": 3},
            "need 6 GPs, not 5",
            {"min_gps_per_centre": 2},
        ),
        (
            four_in_a_row(),
            (2, 6),
            {"min_gps_per_centre": 4},
            "only 0 have room",
            {"min_gps_per_centre": 3},
        ),
        (
            four_in_a_row(),
            (2, 4),
            {"min_gps": {"u1": 4}, "keep_open": ["u1"]},
            "u1 must be open with at least 4",
            {"min_gps": {}},
        ),
        (
            TWO_PRACTICES,
            (2, 2),
            {"max_relocations": 0, "keep_open": ["u3"]},
            "must open at u3",
            {"max_relocations": 1},
        ),
        (
            TWO_PRACTICES,
            (2, 2),
            {"max_relocations": 0, "capacities": {"u0": 0}},
            "too little room at u0",
            {"max_relocations": 1},
        ),
        (
            TWO_PRACTICES,
            (2, 2),
            HARD | {"max_relocations": 0, "distance_limit": 1.2},
            "km of u3",
            {"max_relocations": 1},
        ),
        (
            four_in_a_row(),
            (2, 2),
            {"assign": {"u0": "u3", "u1": "u1"}, "distance_limit": 2},
            "chosen for u0 is beyond",
            {"distance_limit": 3.4},
        ),
        (
            four_in_a_row(),
            (2, 2),
            {"assign": {"u0": "u3"}, "never_open": ["u3"]},
            "yet u0 must go there",
            {"assign": {}},
        ),
        (
            four_in_a_row(),
            (2, 2),
            {"assign": dict.fromkeys(["u0", "u1", "u2"], "u1")},
            "need 3 GPs, not 2",
            {"list_tolerance": 0.5},
        ),
        (
            island(100),
            (2, 3),
            NEAR | {"developments": [{"unit": "u2", "people": 30, "period": 1}]},
            "share no site",
            {"developments": []},
        ),
        (scattered(6), (2, 5), {"max_gps_per_centre": 2}, "1 too many", {"max_gps_per_centre": 3}),
        (STAFFED, (3, 3.5), TODAY, "only 0.5 are free", {"max_gps_moved": 0.5}),
        (STAFFED, (2, 3), TODAY | {"capacities": {"u0": 1.2}}, "0.3 would have to leave", {"capacities": {}}),
        (STAFFED, (2, 3), TODAY | {"part_time": False}, "no plan", {"part_time": True}),
    ],
)
def test_each_rule_is_named_with_the_nearest_setting_that_works(region, period, settings, cause, cure):
    problem = problem_of(region, period, **settings)
    failure = refusal(problem)
    assert cause in str(failure) and cure in advised(failure)
    assert optimum(problem) == math.inf
    assert all(optimum(problem.changed(**repair)) < math.inf for repair in advised(failure))


def test_all_advice_works_when_followed_under_any_mix_of_rules():
    impossible = [problem for problem in map(tiny_system, range(12)) if optimum(problem) == math.inf]
    followed = [problem.changed(**repair) for problem in impossible for repair in advised(refusal(problem))]
    assert len(followed) >= 2 and all(optimum(problem) < math.inf for problem in followed)


def test_the_reason_comes_first_and_advice_is_in_the_controls_unit():
    early, problem = [], problem_of(four_in_a_row(), (2, 4), (3, 4), max_change=0.1)
    failure = refusal(problem, Watch(on_no_plan=early.append))
    assert "a change cap of 10% forbids" in str(early[0]) and not advised(early[0])
    assert "It works with a change cap of 25%." in str(failure)
    assert {"max_change": 0.25} in [settings_in(Message.from_dict(m.to_dict())) for m in failure.messages]


def test_advice_leaves_alone_a_period_that_is_not_at_fault():
    advice = advised(refusal(problem_of(four_in_a_row(), (2, 1), (2, 4))))
    assert [[period["gps"] for period in repair["periods"]] for repair in advice] == [[1, 4], [2, 4]]


def test_a_reason_speaks_of_names_and_only_of_what_is_set():
    line = region_at(np.arange(4) / 100, np.zeros(4), [100] * 4, [0] * 4)
    town = replace(line, names=("Moda", "Moda", "Koşuyolu", "Acıbadem"))
    text = str(refusal(problem_of(town, (1, 1), distance_limit=0.5)))
    assert "Moda, Koşuyolu, Acıbadem" in text
    assert not any(word in text for word in ("u0", "lock", "_"))


def test_a_name_cannot_turn_the_advice_round_or_bury_it():
    region = replace(four_in_a_row(), names=("Mill\u202e Lane", "x" * 500, "", ""))
    both = ["u0", "u1"]
    words = " ".join(map(str, refusal(problem_of(region, (2, 2), keep_open=both, never_open=both)).messages))
    assert "Mill Lane" in words and "\u202e" not in words and "x" * 100 not in words


@pytest.mark.parametrize(
    ("periods", "told"),
    [
        ([(2, 4), (2, 7)], ["room for 6 GPs at most, not 7: 1 too many", "GPs at 6 in period 2."]),
        ([(2, 7), (2, 7)], ["the number of GPs at 6."]),
        ([(2, 7), (2, 8)], ["the number of GPs changed by -2 in every period."]),
    ],
)
def test_advice_on_counts_says_which_period_it_changes(periods, told):
    problem = problem_of(four_in_a_row(), *periods, max_gps_per_centre=3, part_time=True)
    words = " ".join(map(str, refusal(problem).messages))
    assert all(phrase in words for phrase in told), words
    assert words.count("the number of GPs") == 1
