from dataclasses import replace

import pytest

from dashboard.statistics.measures import gap_text
from dashboard.statistics.wording import distance_text, group_name, site_name
from tests.samples import four_in_a_row


@pytest.mark.parametrize(
    ("value", "measure", "text"),
    [(0.4123, "km", "412 m"), (1.25, "km", "1.25 km"), (7.46, "min", "7.5 min"), (1234.5, "m", "1,234 m")],
)
def test_distances_are_in_the_regions_own_measure(value, measure, text):
    assert distance_text(value, measure) == text


def test_a_shared_name_gets_its_id():
    region = replace(four_in_a_row(), names=("Moda", "Moda", "Port", ""))
    assert [site_name(region, unit) for unit in range(4)] == ["Moda (u0)", "Moda (u1)", "Port", "u3"]


def test_groups_are_named_in_words_where_their_meaning_is_plain():
    names = [group_name(column) for column in ("age_0_4", "f_85_plus", "students")]
    assert names == ["Aged 0–4", "Women 85+", "students"]


def test_a_gap_is_never_rounded_down():
    assert [gap_text(gap) for gap in (0, 0.00004, 0.02, 0.0201)] == ["0.0%", "0.1%", "2.0%", "2.1%"]
