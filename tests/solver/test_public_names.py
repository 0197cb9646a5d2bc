import subprocess
import sys

import pytest

SCRIPT = """
import sys
{first}
import solver
assert "{first}" or "numpy" not in sys.modules
from solver import *
from solver.problem import build_problem as by_its_path
from tests.samples import four_in_a_row, scenario_of

assert build_problem is by_its_path and "numba" not in sys.modules and "pyomo" not in sys.modules
for function in (solve, solver.solve.solve):
    try:
        function(build_problem(four_in_a_row(), scenario_of((3, 2))), Settings(effort="quick"))
    except Impossible:
        print("called")
"""


@pytest.mark.parametrize("first", ["", "import solver.solve"])
def test_one_import_gives_the_public_names_beside_the_old_paths(first, pytestconfig):
    command = [sys.executable, "-c", SCRIPT.format(first=first)]
    done = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == (["called", "called"], "")
