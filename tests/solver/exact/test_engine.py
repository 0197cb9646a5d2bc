import math
import multiprocessing
import re
import subprocess
import sys
from subprocess import PIPE

import highspy
import numpy as np
import psutil
import pytest

from solver.errors import Impossible, InputError, NoPlanFound
from solver.exact.engine import solve_exact
from solver.exact.export import write_model
from solver.plan_file import plan_to_dict
from solver.region.distances import TravelMatrix
from solver.run import Settings, Watch
from solver.solve import solve
from tests.enumeration import optimum
from tests.plans import MIXED, plan_of
from tests.samples import four_in_a_row, problem_of, scattered


def best(problem, watch=None, **options):
    return solve_exact(problem, Settings(), watch or Watch(), **options)


def exact_processes(parent=None):
    return [child for child in psutil.Process(parent).children() if "solver.exact.child" in child.cmdline()]


def test_the_printed_form_has_the_same_optimum():
    problem = problem_of(scattered(6), (2, 3), distance_limit=1.5)
    assert best(problem, as_printed=True).objective == pytest.approx(optimum(problem))


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_the_size_of_the_numbers_does_not_matter(scale):
    usual = best(problem_of(scattered(8), (3, 4)))
    period = {"districts": 3, "gps": 4, "population": 5e7}
    scaled = best(problem_of(scattered(8), period, weights=(scale / 2, scale / 2, 0)))
    assert scaled.criteria == pytest.approx(usual.criteria)


def test_plans_arrive_ever_better_and_a_second_run_is_the_same():
    problem, seen = problem_of(scattered(14), (3, 5)), []
    plan = best(problem, Watch(on_plan=seen.append))
    scores = [each.objective for each in seen]
    assert scores == sorted(set(scores), reverse=True)
    assert scores[-1] == plan.objective
    assert max(each.lower_bound for each in seen) <= plan.objective
    assert plan_to_dict(best(problem), problem.region) == plan_to_dict(plan, problem.region)


def test_stop_keeps_the_best_plan_so_far():
    seen = []
    problem = problem_of(scattered(25), (4, 6), (5, 8), weights=(1, 1, 1))
    plan = best(problem, Watch(on_plan=seen.append, stop_asked=lambda: bool(seen)))
    assert plan.objective == seen[0].objective
    assert plan.gap > 0


def test_a_time_limit_ends_the_building_of_a_large_model():
    with pytest.raises(NoPlanFound, match="may still exist"):
        best(problem_of(scattered(747), (100, 150)), Watch().within(0.5))
    assert exact_processes() == []


def test_only_a_feasible_start_is_kept():
    problem = problem_of(four_in_a_row(), (2, 2))
    start, stopped = plan_of(problem, MIXED), Watch(stop_asked=lambda: True)
    assert best(problem, stopped, start=start).criteria == start.criteria
    assert best(problem, start=start).objective == pytest.approx(optimum(problem))
    with pytest.raises(NoPlanFound):
        best(problem_of(four_in_a_row(), (2, 2), never_open=["u2"]), stopped, start=start)


def test_it_works_in_a_pools_daemonic_worker():
    arguments = (
        problem_of(four_in_a_row(), (2, 2)),
        Settings(),
        Watch(repr, repr, bool, on_status=repr, on_no_plan=repr),
    )
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(solve_exact, arguments).objective == pytest.approx(0.4)


def test_a_model_too_large_for_memory_is_refused():
    with pytest.raises(InputError, match="Use the fast engine"):
        best(problem_of(scattered(1500), (100, 150)))


def test_an_impossible_limit_comes_with_the_least_that_works():
    with pytest.raises(Impossible) as proof:
        solve(problem_of(scattered(5), (2, 3), distance_limit=0.3))
    enough = float(re.search(r"limit of ([\d.]+) km", str(proof.value))[1])
    assert optimum(problem_of(scattered(5), (2, 3), distance_limit=enough)) < math.inf
    assert optimum(problem_of(scattered(5), (2, 3), distance_limit=enough - 0.1)) == math.inf


def test_an_impossible_change_cap_comes_with_the_least_that_works():
    with pytest.raises(Impossible, match=r"change cap of 25%"):
        solve(problem_of(four_in_a_row(), (2, 4), (3, 4), max_change=0.1))


def test_the_lock_to_lift_is_named():
    travel = TravelMatrix(4, np.array([1, 3]), np.array([0, 2]), np.ones(2))
    with pytest.raises(Impossible, match=r"without ruling out u0\."):
        solve(problem_of(four_in_a_row(travel=travel), (2, 2), never_open=["u0", "u3"]))


@pytest.mark.parametrize("name", ["model.lp", "model.MPS"])
def test_an_exported_model_has_the_same_optimum(name, tmp_path):
    today = plan_of(problem_of(four_in_a_row(), (2, 2)), MIXED[1:]).periods[0].shares
    settings = {"weights": (1, 1, 0.2), "max_change": 0.6, "distance_limit": 1.5, "keep_open": ["u1"]}
    problem = problem_of(four_in_a_row(today=today), (2, 3), (3, 4), **settings)
    write_model(problem, tmp_path / name)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)
    highs.readModel(str((tmp_path / name).rename(tmp_path / name.lower())))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum(problem), rel=1e-4)


SOLVE_FOR_EVER = """
from solver.exact.engine import solve_exact
from solver.run import Settings, Watch
from tests.samples import problem_of, scattered

problem = problem_of(scattered(25), (4, 6), (5, 8), (6, 9), weights=(1, 1, 1))
solve_exact(problem, Settings(), Watch(on_progress=lambda done: print(flush=True)))
"""


def test_no_process_outlives_a_killed_parent(pytestconfig):
    command = [sys.executable, "-c", SOLVE_FOR_EVER]
    with subprocess.Popen(command, cwd=pytestconfig.rootpath, stdout=PIPE, stderr=PIPE) as parent:
        parent.stdout.readline()
        assert len(exact_processes(parent.pid)) == 1
        parent.kill()
        # The child shares its parent's standard error, which therefore closes only when both are gone.
        assert parent.communicate(timeout=60)[1] == b""
