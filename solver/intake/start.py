"""The scenario that a newly read region opens with."""

from collections.abc import Mapping, Sequence

import numpy as np

from solver.arrays import Ints
from solver.errors import InputError
from solver.intake.reading import Reading
from solver.intake.recommending import take_up
from solver.messages import listing, say
from solver.region.from_today import scenario_from_today
from solver.region.region import Region
from solver.region.starting import suggest_scenario
from solver.scenario import Scenario


def wants_from_today(reading: Reading, *, has_practices: bool, advisable: bool) -> bool:
    if not (has_practices or reading.choices.from_today):
        return False
    advice = say("The region can start from today, so that every practice stays open and keeps its GPs.")
    chosen = bool(take_up(reading, "from_today", advice if advisable else None))
    if not has_practices:
        fault = say("Starting from today needs a file of practices. Add one, or start afresh.")
        reading.fault(fault, "from_today", "practices")
    return chosen


def new_start(
    reading: Reading, region: Region, factors: Mapping[str, float], practices: Ints, *, from_today: bool
) -> Scenario:
    """`practices` are those that the files have just added."""
    may_open = region.columns.get("max_gps", np.ones(len(region))) != 0
    if not (may_open.any() or reading.as_it_is):
        raise InputError(say("Every site has a capacity of 0. Allow at least one GP somewhere."))
    # From today they stay open anyway, and a second tick that says so would only puzzle.
    is_a_question = len(practices) and (reading.choices.keep_open or not from_today)
    kept = practices[may_open[practices]] if is_a_question and reading.ask("keep_open") else []
    keep_open = [region.ids[site] for site in kept]
    if from_today:
        _note_modelled_gps(reading, region)
        return scenario_from_today(region, factors).changed(keep_open=keep_open)
    return suggest_scenario(region, factors, keep_open, len(practices))


def _note_modelled_gps(reading: Reading, region: Region) -> None:
    gps = region.system.gps
    if len(sites := np.flatnonzero((gps > 0) & (region.by_site(region.practices) == 0))):
        reading.note(
            say(
                "The files give no GPs for {names}. Theirs are modelled from their lists: {gps:,.1f} in all. "
                "Fill in the real numbers if you have them.",
                names=listing(region.names[site] for site in sites),
                gps=gps[sites].sum(),
            )
        )


def with_candidates(start: Scenario, plots: Sequence[str]) -> Scenario:
    return start.changed(candidates=[*start.candidates, *plots]) if plots else start
