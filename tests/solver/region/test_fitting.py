import pytest

from solver.errors import InputError
from tests.samples import four_in_a_row, problem_of


def test_every_unknown_id_and_a_late_scheme_are_told_at_once():
    settings = {
        "min_gps": {"P1": 2},
        "assign": {"A7": "u0", "u1": "P2"},
        "developments": [{"unit": "A9", "people": 50, "period": 2}],
    }
    with pytest.raises(InputError) as faults:
        problem_of(four_in_a_row(), (2, 2), **settings)
    assert [str(fault).split(", but")[0] for fault in faults.value.messages] == [
        "min_gps names P1",
        "assign names A7, P2",
        "developments names A9",
        "The new housing in A9 begins in period 2",
    ]
