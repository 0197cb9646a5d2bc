import pytest

from solver.diagnosis.obstacles import find_obstacles
from tests.random_problems import describe


def with_no_quick_proof(problems):
    """Test parameters for the problems that would reach an engine."""
    return [
        pytest.param(problem, id=describe(problem)) for problem in problems if not find_obstacles(problem)
    ]
