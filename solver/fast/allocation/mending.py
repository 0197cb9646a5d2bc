"""Reallocating people until every district is in one piece, with the centres and GPs as they are.

A pair that lies outside its district's main piece gets costlier each time it is used, and districts
may grow only at their edges. Unlike a ban, a price never makes the programme impossible.
"""

import math

import numpy as np
from scipy import sparse

from solver.arrays import Flags, Ints
from solver.fast.allocation.programme import Programme
from solver.fast.instance import ScaledInstance
from solver.fast.parameters import MENDING
from solver.fast.solution import WorkingSolution
from solver.rules.pieces import adjacency, strays
from solver.run import Watch


def in_one_piece(
    instance: ScaledInstance, solution: WorkingSolution, watch: Watch, passes: int
) -> WorkingSolution | None:
    """None if no way was found. Each later pass forgives the pairs at the edges, and tries again."""
    programme = Programme(instance, solution.staff, watch)
    sites, units, _ = solution.pairs()
    programme.add_pairs(sites * instance.size + units)
    mender, best, least = _Mender(instance, programme), None, math.inf
    for _ in range(passes):
        mender.forgive(solution)
        if (mended := mender.settle(solution)) is None:
            break
        if (cost := programme.cost() - programme.penalties_paid()) < least:
            best, least = mended, cost
        solution = mended
    return best


class _Mender:
    def __init__(self, instance: ScaledInstance, programme: Programme) -> None:
        self._instance, self._programme = instance, programme

    def forgive(self, solution: WorkingSolution) -> None:
        for t in range(self._instance.periods):
            forgiven = self._marked(self._pieces(solution, t)[1])
            self._programme.penalise(t, forgiven, 0 * self._programme.penalty[t, forgiven])

    def settle(self, solution: WorkingSolution) -> WorkingSolution | None:
        programme = self._programme
        for turn in range(MENDING.most_rounds):
            pieces = [self._pieces(solution, t) for t in range(self._instance.periods)]
            if turn and not any(len(stray) for stray, _ in pieces):
                if programme.all_placed():
                    return solution
                if not len(farther := programme.missing_pairs()[0]):
                    return None
                programme.add_pairs(farther)
            for t, (stray, reach) in enumerate(pieces):
                programme.add_pairs(np.setdiff1d(reach, programme.pairs))
                strayed = self._marked(stray)
                costlier = np.maximum(programme.penalty[t, strayed] * MENDING.growth, MENDING.first_penalty)
                programme.penalise(t, strayed, np.minimum(costlier, MENDING.last_penalty))
            if not programme.solve():
                return None
            solution = programme.solution()
        return None

    def _marked(self, pairs: Ints) -> Flags:
        return np.isin(self._programme.pairs, pairs)

    def _pieces(self, solution: WorkingSolution, period: int) -> tuple[Ints, Ints]:
        """The pairs outside the main pieces, and those inside or next to them."""
        problem, size, shares = self._instance.problem, self._instance.size, solution.shares(period)
        stray = strays(problem, period, shares)
        main = sparse.csr_array((~stray * 1.0, (shares.centre, shares.unit)), (size, size))
        sites, units = (main + main @ adjacency(problem.region, problem.people[period] > 0)).nonzero()
        return (shares.centre * size + shares.unit)[stray], sites.astype(np.int64) * size + units
