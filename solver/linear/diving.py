"""From the relaxation to whole centres and whole GPs: round a few, solve again, and so on."""

from collections.abc import Callable, Iterator

import numpy as np

from solver.arrays import Floats, Ints
from solver.linear.relaxation import OPEN, STAFF, Limits, Outcome, Relaxation

Where = tuple[Ints, ...]

_WHOLE = 2e-7
# The part of the fractional values that is rounded at once.
_AT_ONCE = 0.3


def fractional(relaxation: Relaxation) -> tuple[Where, Floats]:
    """Where the last solution is not whole, and its values there: the centres if any is not, else the GPs."""
    values = relaxation.values()
    broken = abs(values - values.round()) > _WHOLE
    broken[STAFF] &= relaxation.terms.whole_gps and not broken[OPEN].any()
    return np.nonzero(broken), values[broken]


def dive(relaxation: Relaxation, limits: Limits, solve: Callable[[Limits], Outcome]) -> Outcome:
    """If it is `solved`, the programme holds a plan. Its bound is only for the limits that it ended with."""
    outcome = solve(limits)
    while outcome.solved:
        where, values = fractional(relaxation)
        if not len(values):
            break
        for narrower in _roundings(limits, where, values):
            if (outcome := solve(narrower)).solved:
                limits = narrower
                break
    return outcome


def _roundings(limits: Limits, where: Where, values: Floats) -> Iterator[Limits]:
    """The clearest few at once; if that fails the clearest alone, and then that one the other way."""
    centres = where[0][0] == OPEN
    up = centres | (values % 1 > 0.5)
    doubt = np.where(up, 1 - values % 1, values % 1)
    order = np.argsort(doubt, kind="stable")
    several = min(int(_AT_ONCE * len(values)), int((doubt < 0.45).sum()))

    def rounded(chosen: Ints, up: np.ndarray) -> Limits:
        lower, upper = np.where(up, np.ceil(values), 0), np.where(up, np.inf, np.floor(values))
        return limits.within(tuple(axis[chosen] for axis in where), lower[chosen], upper[chosen])

    if several > 1:
        yield rounded(order[:several], up)
    yield rounded(order[:1], up)
    yield rounded(order[:1], ~up)
