"""Quick proofs that a scenario is impossible. Finding none does not mean that a plan exists."""

from solver.analysis.obstacles.counts import change_obstacles, lock_obstacles, staffing_obstacles
from solver.analysis.obstacles.limits import travel_obstacles
from solver.messages import Message
from solver.problem import Problem


def find_obstacles(problem: Problem) -> list[Message]:
    """The causes in numbers, with the nearest settings that remove them."""
    counted = [*lock_obstacles(problem), *staffing_obstacles(problem), *change_obstacles(problem)]
    return counted or travel_obstacles(problem)
