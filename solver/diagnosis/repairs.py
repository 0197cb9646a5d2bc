"""The nearest scenarios that have a plan: each rule is eased alone, as it declares, and solved again."""

import time
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

from solver.diagnosis.obstacles import has_obstacle
from solver.diagnosis.obstacles.sites import named
from solver.errors import Impossible, InputError, NoPlanFound
from solver.messages import Message, repair, say, settings_in
from solver.problem import Problem
from solver.rules import in_force
from solver.rules.rule import Entries
from solver.run import Watch

Search = Callable[[Problem, Watch], object]
Test = Callable[[dict[str, Any]], bool]

_MOST_REPAIRS = 3
# The reason is already in hand, and advice is not worth a long wait: for one try, for narrowing
# down one setting, and in all.
_SECONDS_A_TRY, _SECONDS_A_SETTING, _SECONDS = 6.0, 12.0, 30.0
# Stopping the exact engine costs a new process, so a search that has a plan gets a moment to end.
_SECONDS_TO_FINISH = 0.1
# Once these are spent, what has not been put back stays lifted. The advice is then longer, but still true.
_MOST_HALVINGS = 8


def with_repairs(
    failure: Impossible | NoPlanFound, problem: Problem, watch: Watch, search: Search
) -> Impossible | NoPlanFound:
    """The failure with advice after its causes. `search` is an engine, which tells its watch of each plan."""
    watch.on_no_plan(failure)
    if watch.due():
        return failure
    watch.on_status(say("Looking for the nearest settings that have a plan."))
    found = list(islice(repairs(problem, watch.within(_SECONDS), search), _MOST_REPAIRS))
    if not found and not watch.due():
        found = [say("No single change was found that gives a plan. Take back your last changes one by one.")]
    return type(failure)(*failure.messages, *found)


def repairs(problem: Problem, watch: Watch, search: Search) -> Iterator[Message]:
    """Each has been solved. What the planner set on single sites comes first."""

    def eased(settings: dict[str, Any]) -> Problem | None:
        """None where a quick proof rules it out."""
        try:
            other = problem.changed(**settings)
        except InputError:
            return None
        return None if has_obstacle(other) else other

    def has_plan(within: Watch, settings: dict[str, Any]) -> bool:
        other = None if within.due() else eased(settings)
        return other is not None and _has_plan(other, within.within(_SECONDS_A_TRY), search)

    easings = [easing for rule in reversed(in_force(problem)) for easing in rule.easings]
    told: set[str] = set()
    for easing in sorted(easings, key=lambda easing: not isinstance(easing, Entries)):
        if watch.due():
            return
        works = partial(has_plan, watch.within(_SECONDS_A_SETTING))
        if isinstance(easing, Entries):
            found = _fewest_entries(problem, easing, works)
        elif easing.subject in told:
            continue
        else:
            found = _nearest_step(easing.steps(problem), lambda settings: bool(eased(settings)), works)
            if found and easing.subject:
                told.add(easing.subject)
        if found:
            yield found


def _has_plan(problem: Problem, watch: Watch, search: Search) -> bool:
    found: list[float] = []

    def enough() -> bool:
        return watch.stop_asked() or (bool(found) and time.monotonic() > found[0] + _SECONDS_TO_FINISH)

    until_first = Watch(lambda _: found.append(time.monotonic()), stop_asked=enough, deadline=watch.deadline)
    try:
        search(problem, until_first)
    except (Impossible, NoPlanFound, InputError):
        return False
    return True


def _nearest_step(steps: Sequence[Message], may_work: Test, works: Test) -> Message | None:
    """The quick proofs pass over the steps that cannot work, which spares the engine its slowest tries."""
    changes = [settings_in(step) or {} for step in steps]
    # The loosest step is not always the easiest: as many centres as GPs leave no freedom.
    nearby = sorted({min(2**power - 1, len(steps) - 1) for power in range(len(steps).bit_length() + 1)})
    hopeful = next((k for k in nearby if steps and may_work(changes[k])), None)
    if hopeful is None:
        return None
    first = bisect_left(changes, True, hi=hopeful, key=may_work)
    last = len(steps) - 1
    tries = dict.fromkeys([first, first + (last - first) // 4, last])
    best = next((k for k in tries if works(changes[k])), None)
    if best is None:
        return None
    failed = max((k for k in tries if k < best), default=best - 1)
    # Bisection only ever moves its upper end to a step that works.
    return steps[bisect_left(changes, True, lo=failed + 1, hi=best, key=works)]


def _fewest_entries(problem: Problem, easing: Entries, works: Test) -> Message | None:
    value = problem.scenario.to_dict().get(easing.setting, [])

    def keeping(kept: list[int]) -> dict[str, Any]:
        entries = list(value.items() if isinstance(value, dict) else value)
        return {easing.setting: type(value)(entries[k] for k in sorted(kept))}

    kept = _harmless(len(value), lambda kept: works(keeping(kept)))
    if kept is None:
        return None
    lifted = (entry for k, entry in enumerate(value) if k not in kept)
    units = dict.fromkeys(entry["unit"] if isinstance(entry, dict) else entry for entry in lifted)
    names = named(problem, [problem.region.index[unit] for unit in units])
    return repair(easing.sentence(names), **keeping(kept))


def _harmless(count: int, works_with: Callable[[list[int]], bool]) -> list[int] | None:
    """Lifts all entries, then puts back, half by half, those that do no harm. None if lifting is no help."""
    if not count or not works_with([]):
        return None
    kept: list[int] = []
    harmful = [list(range(count))]
    for _ in range(_MOST_HALVINGS):
        group = harmful.pop(0) if harmful else []
        for half in (group[: len(group) // 2], group[len(group) // 2 :]) if len(group) > 1 else ():
            if len(kept + half) < count and works_with(kept + half):
                kept += half
            elif len(half) > 1:
                harmful.append(half)
    return kept
