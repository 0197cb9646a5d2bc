"""Rules on where centres may and must be."""

from collections.abc import Iterator

import numpy as np

from solver.messages import Message, repair, say
from solver.problem import Problem
from solver.rules.rule import BOTH, LINEAR, Entries, Ladder, Periods, Rule, no_faults


def _closed_faults(problem: Problem, periods: Periods, period: int) -> Iterator[Message]:
    for site in np.setdiff1d(np.flatnonzero(problem.keep_open), periods[period].centres):
        yield say(
            "Period {period}: {centre} must stay open.", period=period + 1, centre=problem.region.ids[site]
        )


def _anywhere(problem: Problem) -> list[Message]:
    return [repair(say("It works if new centres may open anywhere, not only on the plots."), candidates=[])]


# A site that is ruled out, a branch or no candidate has a capacity of 0, so the rule on capacity checks it.
RULES = [
    Rule(
        name="kept_open",
        settings=("keep_open",),
        in_force=lambda problem: bool(problem.scenario.keep_open),
        check=_closed_faults,
        ties_periods=False,
        survives_even_growth=True,
        easings=(
            Entries("keep_open", lambda names: say("It works without keeping {names} open.", names=names)),
        ),
        searches=BOTH,
    ),
    Rule(
        name="ruled_out",
        settings=("never_open",),
        in_force=lambda problem: bool(problem.scenario.never_open),
        check=no_faults,
        ties_periods=False,
        survives_even_growth=True,
        easings=(
            Entries("never_open", lambda names: say("It works without ruling out {names}.", names=names)),
        ),
        searches=BOTH,
    ),
    Rule(
        name="candidates",
        settings=("candidates",),
        in_force=lambda problem: bool(problem.scenario.candidates),
        check=no_faults,
        ties_periods=False,
        survives_even_growth=True,
        easings=(Ladder(_anywhere),),
        searches=BOTH,
    ),
    Rule(
        name="branches",
        settings=("branch_of",),
        in_force=lambda problem: bool((problem.system.parent >= 0).any()),
        check=no_faults,
        ties_periods=False,
        survives_even_growth=True,
        easings=(
            Entries("branch_of", lambda names: say("It works without making {names} a branch.", names=names)),
        ),
        searches=LINEAR,
    ),
]
