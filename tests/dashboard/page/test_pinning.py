import pytest

from dashboard.page.common.pairs import Pick, read_pair, write_pair
from dashboard.page.shortlist.pinning import draft, with_pin
from dashboard.service.planner import Pin
from solver.analysis.snapshot import TODAY
from solver.errors import InputError

PINS = (Pin("a", "Plan 3", "cheap"), Pin("b", "Near"))


def test_pinning_again_edits_in_place():
    assert draft(PINS, "a") == PINS[0]
    assert with_pin(PINS, Pin("a", "Cheap")) == [Pin("a", "Cheap"), PINS[1]]


def test_a_new_pin_gets_a_free_name_and_comes_last():
    assert with_pin(PINS, draft(PINS, "c")) == [*PINS, Pin("c", "Plan 4")]


@pytest.mark.parametrize("name", ["", "Near"])
def test_a_name_must_tell_the_plan_apart(name):
    with pytest.raises(InputError, match="name"):
        with_pin(PINS, Pin("c", name))


def test_the_pair_in_a_link():
    assert write_pair(Pick("ab12", TODAY), Pick("cd34", 1)) == "ab12.0~cd34.2"
    assert read_pair("ab12.0~cd34.2") == (Pick("ab12", TODAY), Pick("cd34", 1))
    assert [read_pair(text) for text in (None, "shortlist", "ab12.x~cd34.2")] == [None] * 3
