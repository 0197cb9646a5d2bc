"""What a rule declares about itself."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from solver.messages import Message
from solver.plan import Districts
from solver.problem import Problem

Periods = Sequence[Districts]
Check = Callable[[Problem, Periods, int], Iterable[Message]]
Search = Literal["fast", "linear"]

BOTH: frozenset[Search] = frozenset({"fast", "linear"})
LINEAR: frozenset[Search] = frozenset({"linear"})


@dataclass(frozen=True)
class Ladder:
    """A way to ease a rule: repairs that get ever looser, of which the first that works is advised.

    Of the ladders that name the same `subject`, only the first that works is advised.
    """

    steps: Callable[[Problem], Sequence[Message]]
    subject: str | None = None


@dataclass(frozen=True)
class Entries:
    """A way to ease a rule: take as few entries as will do out of a setting that names units."""

    setting: str
    sentence: Callable[[str], Message]


def always(problem: Problem) -> bool:
    return True


def no_faults(*_: Any) -> Iterable[Message]:
    """For a rule that only changes what the others allow."""
    return ()


@dataclass(frozen=True, kw_only=True)
class Rule:
    """All but `in_force` is asked only of a problem in which the rule is in force.

    `settings` are its keys in a scenario; their declarations say which units it names. `check` lists a
    period's faults. It `ties_periods` if what one period may do depends on the one before. It
    `survives_even_growth` if a plan keeps it, and its score, when all units' people are scaled alike.
    `searches` are the engines that keep it besides the exact one, which keeps every rule that has rows.
    """

    name: str
    settings: tuple[str, ...]
    in_force: Callable[[Problem], bool]
    check: Check
    ties_periods: bool
    survives_even_growth: bool
    easings: tuple[Ladder | Entries, ...]
    searches: frozenset[Search] = frozenset()
