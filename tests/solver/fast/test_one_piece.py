import pytest

from solver.analysis.score import assess
from solver.fast.engine import solve_fast
from solver.run import Settings, Watch
from tests.samples import problem_of, scattered


@pytest.mark.parametrize(("periods", "tolerance"), [([(15, 30)], 0), ([(12, 24), (14, 28)], 0.01)])
def test_scattered_districts_are_mended_and_the_bound_ignores_the_rule(periods, tolerance):
    loose = problem_of(scattered(150, seed=2), *periods, weights=(0.3, 0.6, 0.1), list_tolerance=tolerance)
    strict, shown = loose.changed(one_piece=True), []
    free = solve_fast(loose, Settings(effort="quick", threads=1), Watch())
    whole = solve_fast(strict, Settings(effort="quick", threads=1), Watch(on_plan=shown.append))
    assert assess(strict, free.periods).broken_rules
    assert not any(assess(strict, plan.periods).broken_rules for plan in [*shown, whole])
    assert whole.lower_bound == pytest.approx(free.lower_bound)
    assert whole.objective < 1.15 * free.objective
