"""Today plus some edits and nothing else: the plan, and the scenario whose rules it keeps."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from solver.analysis.score import assess
from solver.arrays import Floats
from solver.errors import InputError
from solver.messages import say
from solver.plan import Plan
from solver.problem import Problem, build_problem
from solver.region.region import Region
from solver.scenario import Scenario
from solver.studies.periods import add_period
from solver.studies.provision import Provision, known_room
from solver.studies.whatif import edits as kinds
from solver.studies.whatif.differences import scenario_from, with_settings
from solver.studies.whatif.edits import Edit
from solver.studies.whatif.from_plan import developments

_NOTHING_ELSE_CHANGES: dict[str, Any] = {
    "from_today": True,
    "patients_stay": True,
    "max_gps_moved": 0,
    "max_relocations": 0,
    "max_change": None,
    "one_piece": False,
    "keep_open": [],
    "never_open": [],
    "min_gps": {},
    "assign": {},
    "branch_of": {},
    "developments": [],
}


class Worked(NamedTuple):
    """`plan` is None where the solver must find one. `idle` are the positions of edits that do nothing."""

    problem: Problem
    plan: Plan | None
    idle: tuple[int, ...] = ()


def doing_nothing(region: Region, baseline: Scenario, edits: Sequence[Edit]) -> Worked:
    """Today, kept as it is over the periods of `with_edits`, so that growth is never an edit's effect."""
    problem = _standing(region, baseline, edits)
    today = Provision.today(problem)
    return _worked(problem, today, today, {})


def with_edits(region: Region, baseline: Scenario, edits: Sequence[Edit]) -> Worked:
    """The edits are made in their order. Each moves only the patients and GPs that it must."""
    problem = _standing(region, baseline, edits)
    today = provision = Provision.today(problem)
    room, idle = known_room(problem), []
    settings: dict[str, Any] = {"developments": [], "capacities": dict(problem.scenario.capacities)}
    for position, edit in enumerate(edits):
        if isinstance(edit, kinds.Room):
            room[region.index[edit.site]] = settings["capacities"][edit.site] = edit.gps
        if isinstance(edit, kinds.Homes):
            built = developments(region, edit)
            settings["developments"] += built
            units = [region.index[homes["unit"]] for homes in built]
            people = np.bincount(units, [homes["people"] for homes in built], problem.size).astype(float)
            provision = provision.covering(people > 0).with_newcomers(people)
        elif (changed := _made(edit, provision, today, room)) is None:
            idle.append(position)
        else:
            provision = changed
    worked = _worked(problem, today, provision, settings)._replace(idle=tuple(idle))
    if by_hand := [edit for edit in edits if isinstance(edit, kinds.Settings)]:
        settings = worked.problem.scenario.model_dump(mode="json")
        for change in by_hand:
            settings = with_settings(settings, change)
        return worked._replace(problem=build_problem(region, scenario_from(settings)), plan=None)
    return worked


def _made(edit: Edit, now: Provision, today: Provision, room: Floats) -> Provision | None:
    """None if the edit is about a practice that is not open, or a site that is taken."""
    if isinstance(edit, kinds.MoreGps):
        return now.with_more_gps(edit.gps, _with_merged_room(now, room))
    if isinstance(edit, kinds.Settings | kinds.Study):
        return now
    site, *other = (now.region.index[unit] for unit in edit.sites)
    # Only today's practices have branches, and a site that has closed is not opened again.
    is_lasting = now.gps * today.gps > 0
    is_free = not (now.is_open[site] or today.is_open[site])
    match edit:
        case kinds.Close() if is_lasting[site]:
            if len(now.practices) == 1:
                raise InputError(say("This is the only centre. Close it with a replacement."))
            return now.closing(site, edit.patients == "choose", edit.gps == "follow")
        case kinds.Close() if now.is_open[site] and not now.gps[site]:
            return now.without_branch(site)
        case kinds.Merge() if is_lasting[site] and is_lasting[other[0]] and site != other[0]:
            merged = now.merging(site, other[0])
            return merged if edit.both_sites else merged.without_branch(site)
        case kinds.OpenBranch() if is_free and is_lasting[other[0]]:
            return now.with_branch(site, other[0])
        case kinds.OpenPractice() if is_free:
            return now.opening(site, edit.gps, today.mean_list)
        case kinds.Staff() if now.gps[site]:
            return now.with_staff(site, edit.gps)
        case kinds.Room() if edit.gps or not now.gps[site]:
            return now.with_staff(site, min(now.gps[site], edit.gps))
    return None


def _with_merged_room(now: Provision, room: Floats) -> Floats:
    merged = np.flatnonzero(now.region.todays_centres & now.is_open & (now.gps == 0))
    return room + np.bincount(now.owner[merged], room[merged], now.size)


def _standing(region: Region, baseline: Scenario, edits: Sequence[Edit]) -> Problem:
    """The baseline's people, weights and room, over as many periods as the new homes take."""
    scenario = baseline.changed(**_NOTHING_ELSE_CHANGES)
    years = max((len(edit.homes) for edit in edits if isinstance(edit, kinds.Homes)), default=0)
    while len(scenario.periods) < years:
        scenario = add_period(region, scenario).changed(weights=baseline.weights.model_dump())
    return build_problem(region, scenario)


def _worked(standing: Problem, today: Provision, now: Provision, settings: dict[str, Any]) -> Worked:
    """Room and the distance limit give way: the answer says where they are passed."""
    base = standing.scenario
    part_time = now.step < 1 or bool((now.gps % 1).any())
    counts = {"districts": len(now.practices), "gps": round(float(now.gps.sum()), 9)}
    settings = settings | _sites(today, now, base)
    settings |= {"periods": [period | counts for period in base.to_dict()["periods"]], "part_time": part_time}
    most = np.ceil(now.gps[np.isnan(known_room(standing))].max(initial=0))
    problem = standing.changed(**settings, max_gps_per_centre=max(base.max_gps_per_centre, int(most)))
    problem = problem.changed(**_staffing(problem, now))
    periods = (now.districts,) * len(problem.periods)
    assessment = assess(problem, periods)
    if assessment.broken_rules and base.distance_limit is not None:
        problem = problem.changed(distance_limit=None, hard_distance_limit=False)
        assessment = assess(problem, periods)
    plan = Plan(periods, problem.weights, assessment.criteria, 0.0)
    return Worked(problem, plan if not assessment.broken_rules and math.isfinite(plan.objective) else None)


def _sites(today: Provision, now: Provision, base: Scenario) -> dict[str, Any]:
    ids, centres = now.region.ids, now.region.todays_centres
    was_main = today.gps > 0
    new = [ids[site] for site in now.practices if not centres[site]]
    # A branch follows its practice into a merger and a closure, so it needs no entry of its own.
    joined = (now.gps == 0) & (now.owner != np.arange(now.size)) & (was_main | (now.is_open & ~today.is_open))
    closed = today.is_open & ~now.is_open & ((now.gps[now.owner] > 0) | (now.owner == np.arange(now.size)))
    return {
        "keep_open": new,
        "never_open": [ids[site] for site in np.flatnonzero(closed)],
        "branch_of": {ids[site]: ids[now.owner[site]] for site in np.flatnonzero(joined)},
        "candidates": list(dict.fromkeys([*base.candidates, *new])) if base.candidates else [],
    }


def _staffing(problem: Problem, now: Provision) -> dict[str, Any]:
    """Every other plan of the scenario has the same staff, so no GP turns up far from the edit."""
    ids, gps = now.region.ids, now.gps
    before = problem.system.gps * problem.open_today
    restaffed = np.flatnonzero((gps > 0) & (abs(gps - before) > 1e-9))
    cramped = np.flatnonzero(gps > problem.capacity.min(axis=0) + 1e-9)
    lost, fall = np.maximum(before - gps, 0).sum(), max(before.sum() - gps.sum(), 0)
    return {
        "min_gps": {ids[site]: float(gps[site]) for site in restaffed},
        "capacities": problem.scenario.capacities
        | {
            ids[site]: float(gps[site]) for site in {*cramped, *restaffed[gps[restaffed] < before[restaffed]]}
        },
        "max_gps_moved": round(max(float(lost - fall), 0), 9),
    }
