from math import nan

import pytest

from dashboard.language import speaking
from dashboard.page.common.typed import number_text, typed_number


@pytest.mark.parametrize(
    ("text", "english", "turkish"),
    [
        ("1,5", 1.5, 1.5),
        ("1.50", 1.5, 1.5),
        ("0,250", 0.25, 0.25),
        ("0.250", 0.25, 0.25),
        ("1,250", 1250, 1.25),
        ("1.250", 1.25, 1250),
        (" -10 % ", -10, -10),
        ("ten", nan, nan),
        (None, nan, nan),
    ],
)
def test_either_decimal_mark_is_read(text, english, turkish):
    assert typed_number(text) == pytest.approx(english, nan_ok=True)
    with speaking("tr"):
        assert typed_number(text) == pytest.approx(turkish, nan_ok=True)


def test_a_suggested_value_reads_back():
    with speaking("tr"):
        assert [typed_number(number_text(value)) for value in (1.125, 3125, 0.5)] == [1.125, 3125, 0.5]
