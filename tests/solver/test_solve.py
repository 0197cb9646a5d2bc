import pytest

from solver.errors import Impossible, NoPlanFound
from solver.fast import engine
from solver.messages import say
from solver.run import Settings
from solver.solve import is_compiled, solve, warm_up
from tests.samples import four_in_a_row, problem_of, scattered


@pytest.fixture
def luckless(monkeypatch):
    def find_nothing(*_):
        raise NoPlanFound(say("The search found no plan, although one may exist."))

    monkeypatch.setattr(engine, "solve_fast", find_nothing)


def test_the_exact_engine_settles_a_small_region_where_the_search_finds_nothing(luckless):
    problem = problem_of(scattered(16), (2, 3))
    assert solve(problem).objective == pytest.approx(solve(problem, Settings("exact")).objective)


def test_whoever_asks_for_the_fast_engine_gets_no_other(luckless):
    with pytest.raises(NoPlanFound):
        solve(problem_of(four_in_a_row(), (2, 3)), Settings("fast"))


def test_on_a_large_region_finding_nothing_is_no_proof(luckless):
    with pytest.raises(NoPlanFound):
        solve(problem_of(scattered(200), (20, 30)))


def test_an_obstacle_is_named_before_any_engine_starts(luckless):
    with pytest.raises(Impossible, match="130 centres need at least 130 GPs"):
        solve(problem_of(scattered(200), (130, 100)))


def test_warming_up_compiles_the_whole_engine():
    warm_up()
    assert is_compiled()
