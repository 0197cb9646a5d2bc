"""What is said under the chart is true of the plans that it speaks of."""

from dataclasses import replace

from dashboard.page.front.chart import todays_warning
from tests.dashboard.statistics.test_catalogue import CROWDED, PAIRS, on_screen, planned
from tests.plans import shares_of
from tests.samples import four_in_a_row


def test_with_limits_nothing_is_claimed_of_the_plans_outside_them():
    shown = on_screen(*planned(four_in_a_row(today=shares_of(CROWDED)), PAIRS))
    warning = todays_warning(replace(shown, limits=(100, None, None)), None)
    assert warning.children.startswith("None of them moves so few.")
