"""Quick proofs that a scenario is impossible. Finding none does not mean that a plan exists.

Each proof holds under every mix of rules: it may ignore a rule, but never assumes equal lists or a
least of one GP. None uses `one_piece`.
"""

from collections.abc import Iterator

from solver.diagnosis.obstacles.counts import change_obstacles, staffing_obstacles
from solver.diagnosis.obstacles.easing import eased_rules
from solver.diagnosis.obstacles.limits import is_out_of_reach, travel_obstacles
from solver.diagnosis.obstacles.locks import hand_obstacles, lock_obstacles, relocation_obstacles
from solver.messages import Message
from solver.problem import Problem


def find_obstacles(problem: Problem) -> list[Message]:
    """The causes in numbers, with the nearest settings that remove them."""
    causes = list(_counted(problem)) or travel_obstacles(problem)
    return [*causes, *eased_rules(problem, lambda eased: not has_obstacle(eased))] if causes else []


def has_obstacle(problem: Problem) -> bool:
    """The same proofs, without the work of finding a cure."""
    return any(_counted(problem)) or is_out_of_reach(problem)


def _counted(problem: Problem) -> Iterator[Message]:
    yield from lock_obstacles(problem)
    yield from hand_obstacles(problem)
    yield from relocation_obstacles(problem)
    yield from staffing_obstacles(problem)
    yield from change_obstacles(problem)
