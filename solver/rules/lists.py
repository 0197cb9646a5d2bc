"""Rules on how many patients a centre has for each of its GPs."""

from collections.abc import Iterator

import numpy as np

from solver.messages import Message, repair, say
from solver.problem import Problem
from solver.rules.amounts import PEOPLE_TOLERANCE, loads
from solver.rules.rule import BOTH, LINEAR, Entries, Ladder, Periods, Rule, no_faults

_WIDEST_BAND_PERCENT = 90


def _list_faults(problem: Problem, periods: Periods, period: int) -> Iterator[Message]:
    districts = periods[period]
    people = loads(problem, districts, period)
    fewest, most = (districts.gps * each[districts.centres] for each in problem.list_band(period))
    for k in np.flatnonzero(~((fewest - PEOPLE_TOLERANCE <= people) & (people <= most + PEOPLE_TOLERANCE))):
        facts = {
            "period": period + 1,
            "centre": problem.region.ids[districts.centres[k]],
            "people": people[k],
        }
        if fewest[k] < most[k]:
            yield say(
                "Period {period}: {centre} serves {people:,.1f} people, not {fewest:,.1f} to {most:,.1f}.",
                fewest=fewest[k],
                most=most[k],
                **facts,
            )
        else:
            yield say(
                "Period {period}: {centre} serves {people:,.1f} people, not {due:,.1f}.", due=most[k], **facts
            )


def _wider_bands(problem: Problem) -> list[Message]:
    bands = (percent / 100 for percent in range(_WIDEST_BAND_PERCENT + 1))
    return [
        repair(say("It works with “Lists may differ by” at {band:.0%}.", band=band), list_tolerance=band)
        for band in bands
        if band > problem.scenario.list_tolerance
    ]


RULES = [
    Rule(
        name="lists",
        settings=("list_tolerance",),
        in_force=lambda problem: not problem.scenario.patients_stay,
        check=_list_faults,
        ties_periods=False,
        survives_even_growth=True,
        easings=(Ladder(_wider_bands),),
        searches=BOTH,
    ),
    Rule(
        name="from_today",
        settings=("from_today",),
        in_force=lambda problem: problem.scenario.from_today,
        check=no_faults,
        ties_periods=False,
        survives_even_growth=False,
        easings=(),
        searches=LINEAR,
    ),
    Rule(
        name="outside_patients",
        settings=(),
        in_force=lambda problem: bool(problem.system.outside.any()),
        check=no_faults,
        ties_periods=False,
        survives_even_growth=False,
        easings=(),
        searches=LINEAR,
    ),
    Rule(
        name="developments",
        settings=("developments",),
        in_force=lambda problem: bool(problem.scenario.developments),
        check=no_faults,
        ties_periods=False,
        survives_even_growth=False,
        easings=(
            Entries(
                "developments", lambda names: say("It works without the new housing in {names}.", names=names)
            ),
        ),
        searches=BOTH,
    ),
]
