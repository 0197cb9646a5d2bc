"""The nearest value of each rule beyond the paper at which a scenario passes a test."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from solver.messages import Message, listing, say
from solver.problem import Problem
from solver.scenario import Development

Test = Callable[[Problem], bool]

_WIDEST_BAND_PERCENT = 90
# Once these are spent, what has not been put back stays lifted. The advice is then longer, but still true.
_MOST_TESTS = 16


def eased_rules(problem: Problem, passes: Test) -> Iterator[Message]:
    """Each message changes one setting. `passes` is the quick proofs, or a search for any plan."""
    scenario = problem.scenario

    def first(setting: str, values: Sequence[Any]) -> Any:
        """The values get ever looser."""

        def test(value: Any) -> bool:
            return passes(problem.changed(**{setting: value}))

        if not values or not test(values[-1]):
            return None
        return values[bisect_left(values, True, hi=len(values) - 1, key=test)]

    def lifted(setting: str, table: dict[str, Any]) -> list[str]:
        return to_lift(
            list(table), lambda kept: passes(problem.changed(**{setting: {k: table[k] for k in kept}}))
        )

    if scenario.max_relocations is not None:
        most = max(period.districts for period in scenario.periods)
        if moves := first("max_relocations", range(scenario.max_relocations + 1, most + 1)):
            yield say("Try “Centres that may move” (max_relocations) at {moves:,}.", moves=moves)
    fewer = range(
        min(scenario.min_gps_per_centre - 1, int(max(period.gps for period in scenario.periods))), 0, -1
    )
    if least := first("min_gps_per_centre", fewer):
        yield say("Try “Smallest new centre” (min_gps_per_centre) at {least:,}.", least=least)
    if sites := lifted("min_gps", scenario.min_gps):
        yield say("Try without the least number of GPs set for {sites}.", sites=listing(sites))
    if units := lifted("assign", scenario.assign):
        yield say("Try without assigning {units} by hand.", units=listing(units))
    if schemes := to_lift(scenario.developments, lambda kept: passes(_with_housing(problem, kept))):
        yield say("Try without the new housing in {units}.", units=listing({h.unit: 0 for h in schemes}))
    wider = [n / 100 for n in range(_WIDEST_BAND_PERCENT + 1) if n / 100 > scenario.list_tolerance]
    if tolerance := first("list_tolerance", wider):
        yield say("Try “Lists may differ by” (list_tolerance) at {tolerance:.0%}.", tolerance=tolerance)


def to_lift(rules: Sequence[Any], passes_with: Callable[[list[Any]], bool]) -> list[Any]:
    """Lifts them all, then puts back, half by half, those that do no harm. Empty if lifting does not help."""
    if not rules or not passes_with([]):
        return []
    kept: list[Any] = []
    harmful = [list(rules)]
    for _ in range(_MOST_TESTS // 2):
        group = harmful.pop(0) if harmful else []
        for half in (group[: len(group) // 2], group[len(group) // 2 :]) if len(group) > 1 else ():
            if passes_with(kept + half):
                kept += half
            elif len(half) > 1:
                harmful.append(half)
    return [rule for rule in rules if rule not in kept]


def _with_housing(problem: Problem, schemes: list[Development]) -> Problem:
    return problem.changed(developments=[homes.model_dump() for homes in schemes])
