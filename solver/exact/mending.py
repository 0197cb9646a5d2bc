"""Districts in one piece: forbid the pairs outside a district's main piece, and solve again.

Rows that demand connection would be met by token shares, so the rule is kept by forbidding pairs alone.
Bans can lead to a dead end, so they are searched depth first and taken back. The search is not
complete: it may miss the best plan in one piece, or all of them. The bound ignores the rule.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from solver.arrays import Floats
from solver.exact.program import Program
from solver.plan import NEGLIGIBLE
from solver.rules.pieces import strays

Bans = frozenset[int]

# The most solves without a plan, and with one: with centres and GPs fixed, and then with them free.
_LINEAR_SOLVES = (200, 50)
_INTEGER_SOLVES = (60, 10)


def in_one_piece(program: Program, optimum: Floats, take_any: bool = False) -> Iterator[Floats]:
    """Ever better solutions that keep the rule. Just the optimum, if it does or the rule is off."""
    if not program.problem.scenario.one_piece or not (first := _ways_to_mend(program, optimum)):
        yield optimum
        return
    best = math.inf
    stages: list[tuple[Callable[[Bans], Floats | None], tuple[int, int]]] = [
        (partial(program.best_shares, optimum), _LINEAR_SOLVES),
        (program.best_plan, _INTEGER_SOLVES),
    ]
    for solve, most in stages:
        untried: list[Bans] = first[::-1]
        tried: set[Bans] = set()
        while untried and len(tried) < most[best < math.inf]:
            if (bans := untried.pop()) in tried:
                continue
            tried.add(bans)
            found = solve(bans)
            if found is None or program.penalised(found) >= best - NEGLIGIBLE:
                continue
            if ways := _ways_to_mend(program, found):
                untried += [bans | way for way in reversed(ways)]
                continue
            best = program.penalised(found)
            yield found
            if take_any:
                return


def _ways_to_mend(program: Program, values: Floats) -> list[Bans]:
    """Likeliest first: all strays; those of one district; that district's main piece instead."""
    every: list[int] = []
    others: list[Bans] = []
    for period, districts in enumerate(program.periods(values)):
        shares = districts.shares
        apart = strays(program.problem, period, shares)
        columns = program.share_columns(period, shares.unit, shares.centre)
        every += columns[apart].tolist()
        if apart.any() and not others:
            district = shares.centre == shares.centre[np.argmax(apart)]
            others = [frozenset(columns[district & part].tolist()) for part in (apart, ~apart)]
    return [frozenset(every), *others] if every else []
