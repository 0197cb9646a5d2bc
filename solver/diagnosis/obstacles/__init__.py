"""Quick proofs that a scenario is impossible. Finding none does not mean that a plan exists.

Each proof holds under every mix of rules in which it is used: it may ignore a rule, but assumes equal
lists or whole GPs only where they hold. None uses `one_piece`. They state causes, and leave advice to
`repairs`, which solves what it suggests.
"""

from collections.abc import Iterator

from solver.diagnosis.obstacles.counts import change_obstacles, restaffing_obstacles, staffing_obstacles
from solver.diagnosis.obstacles.limits import travel_obstacles
from solver.diagnosis.obstacles.locks import hand_obstacles, lock_obstacles, relocation_obstacles
from solver.messages import Message
from solver.problem import Problem


def find_obstacles(problem: Problem) -> list[Message]:
    """The causes, in numbers."""
    return counted_obstacles(problem) or travel_obstacles(problem)


def counted_obstacles(problem: Problem) -> list[Message]:
    """Only those that need no pairs of units and sites, and so take no time."""
    return list(_counted(problem))


def has_obstacle(problem: Problem) -> bool:
    return any(_counted(problem)) or bool(travel_obstacles(problem))


def _counted(problem: Problem) -> Iterator[Message]:
    yield from lock_obstacles(problem)
    yield from hand_obstacles(problem)
    yield from relocation_obstacles(problem)
    yield from staffing_obstacles(problem)
    yield from restaffing_obstacles(problem)
    yield from change_obstacles(problem)
