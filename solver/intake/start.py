"""The scenario that a newly read region opens with."""

from collections.abc import Mapping

import numpy as np

from solver.arrays import Ints
from solver.errors import InputError
from solver.intake.reading import Question, Reading
from solver.messages import listing, say
from solver.region.fitting import fits
from solver.region.region import Region
from solver.region.starting import suggest_scenario
from solver.scenario import Scenario


def choose_start(
    reading: Reading, region: Region, groups: tuple[str, ...], practices: Ints, prepared: Scenario | None
) -> Scenario | None:
    """The `prepared` one if it still applies. None where `starting_scenario` can work it out later."""
    changed = len(practices) or reading.choices.cells or reading.choices.groups is not None
    if prepared and not changed and fits(region, prepared):
        factors = _income_factors(reading, tuple(prepared.income_factors or ()), prepared.income_factors)
        return prepared.changed(income_factors=factors or None)
    if reading.as_it_is and groups == region.groups:
        return None
    may_open = region.columns.get("max_gps", np.ones(len(region))) != 0
    if not (may_open.any() or reading.as_it_is):
        raise InputError(say("Every site has a capacity of 0. Allow at least one GP somewhere."))
    kept = practices[may_open[practices]] if len(practices) and reading.ask("keep_open") else []
    factors = _income_factors(reading, groups, prepared.income_factors if prepared else None)
    return suggest_scenario(region, factors, [region.ids[site] for site in kept], len(practices))


def _income_factors(
    reading: Reading, groups: tuple[str, ...], earlier: Mapping[str, float] | None
) -> dict[str, float]:
    given = reading.choices.income_factors
    if strange := [group for group in given if group not in groups]:
        reading.fault(
            say(
                "There are income factors for {strange}, but the groups are: {groups}.",
                strange=listing(strange),
                groups=listing(groups or "–", 30),
            ),
            "groups",
        )
    factors = {group: given.get(group, (earlier or {}).get(group, 1.0)) for group in groups}
    if groups:
        reading.questions["income_factors"] = Question(factors, groups)
        if not any(factors.values()):
            message = say("No patient brings any income. Raise at least one income factor above 0.")
            reading.fault(message, "income_factors")
    reading.stop_if_faulty()
    return factors
