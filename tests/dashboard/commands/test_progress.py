import pytest

from dashboard.commands.progress import with_bar
from solver.errors import Impossible
from solver.run import Watch
from solver.solve import solve
from tests.samples import problem_of, scattered


def test_the_reason_is_printed_at_once_and_the_error_keeps_only_the_repairs(capsys):
    with pytest.raises(Impossible) as caught, with_bar(Watch(), "Solving", str) as watch:
        solve(problem_of(scattered(5), (3, 2)), watch=watch)
    printed, reason = capsys.readouterr().err, "3 centres need at least 3 GPs"
    assert printed.index(reason) < printed.index("Looking for the nearest settings")
    assert reason not in str(caught.value) and "It works with" in str(caught.value)
