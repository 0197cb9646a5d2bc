"""A scenario in one line."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter

from dashboard.language import number, render, tr
from dashboard.statistics.number_format import STAFF
from dashboard.statistics.settings import entries, setting_lines, value_of
from dashboard.statistics.wording import distance_text
from solver.messages import listing
from solver.problem import Problem
from solver.scenario import SETTINGS, Scenario

_IN_SUMMARY = ("districts", "gps", "distance_limit")
_MOST_NAMED = 3


def scenario_summary(scenario: Scenario, measure: str) -> str:
    """Such as: 100 → 130 centres · 150 → 195 GPs · limit 1.25 km · Kept open: 75."""
    counts = [
        f"{render(declared.setting.label)}: {number(len(value))}"
        for declared in SETTINGS.values()
        if declared.setting.place == "sites" and (value := value_of(declared, scenario))
    ]
    return " · ".join([*_sizes(scenario, measure), *counts])


def scenario_size(scenario: Scenario) -> str:
    """Such as: 100 → 130 centres · 150 → 195 GPs."""
    return " · ".join(_sizes(scenario, "km")[:2])


def scenario_titles(problems: Sequence[Problem]) -> list[str]:
    """A title for each, with whatever sets it apart from the others of its region. No two are the same."""
    titles, seen = [], Counter[str]()
    told = [_told(problem) for problem in problems]
    shared: dict[tuple[str, ...], set[tuple[str, str]]] = {}
    for problem, has in zip(problems, told, strict=True):
        shared[problem.region.ids] = shared.get(problem.region.ids, set(has)) & set(has)
    for problem, has in zip(problems, told, strict=True):
        apart = groupby((item for item in has if item not in shared[problem.region.ids]), key=itemgetter(0))
        parts = [f"{label}: {listing([text for _, text in items], _MOST_NAMED)}" for label, items in apart]
        title = " · ".join([*_sizes(problem.scenario, problem.distances.measure), *parts])
        seen[problem.region.name + title] += 1
        repeat = seen[problem.region.name + title]
        titles.append(title if repeat == 1 else f"{title} ({repeat})")
    return titles


def title_beside(problem: Problem, main: Problem) -> str:
    """A title that also says what the main scenario has and this one lacks."""
    has, others = _told(problem), _told(main)
    labels = {label for label, _ in has}
    lacking = groupby((item for item in others if item not in has), key=itemgetter(0))
    parts = [
        tr("without {setting}", setting=f"{label}: {listing([text for _, text in items], _MOST_NAMED)}")
        for label, items in lacking
        if label not in labels or {item for item in has if item[0] == label} <= set(others)
    ]
    return " · ".join([scenario_titles([problem, main])[0], *parts])


def by_period(values: Iterable[float]) -> str:
    return " → ".join(STAFF.text(value) for value in values)


def _sizes(scenario: Scenario, measure: str) -> list[str]:
    parts = [
        tr("{counts} centres", counts=by_period([period.districts for period in scenario.periods])),
        tr("{counts} GPs", counts=by_period([period.gps for period in scenario.periods])),
    ]
    if scenario.distance_limit:
        parts.append(tr("limit {distance}", distance=distance_text(scenario.distance_limit, measure)))
    return parts


def _told(problem: Problem) -> list[tuple[str, str]]:
    """Labels and texts of what its sizes leave out, site by site. Weights only choose among its plans."""
    told = []
    for line in setting_lines(problem):
        declared = SETTINGS[line.name]
        if line.place == "sites":
            told += [
                (line.label, text)
                for text in entries(declared, value_of(declared, problem.scenario), problem.region)
            ]
        elif line.text and line.name not in _IN_SUMMARY and line.place != "weights":
            told.append((line.label, line.text))
    return told
