"""A plan as JSON, in which units go by their ids."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from typing import Any, TypeGuard

import numpy as np

from solver.analysis.score import SHARE_TOLERANCE, assess
from solver.errors import InputError
from solver.json_file import parse_json, refuse_newer
from solver.messages import Message, listing, say
from solver.plan import Criteria, Districts, Plan
from solver.problem import Problem
from solver.region.region import Region
from solver.region.stored import fingerprint
from solver.scenario import Scenario, Weights
from solver.shares import Shares

FORMAT = 1

_MOST_FAULTS = 20
_LARGEST_NUMBER = 10**12


def plan_to_dict(plan: Plan, region: Region, *, with_prices: bool = False) -> dict[str, Any]:
    """Shares keep every digit, so that the plan read back is the very same."""
    stored = {
        "format": FORMAT,
        "objective": plan.objective,
        "lower_bound": plan.lower_bound,
        "criteria": plan.criteria._asdict(),
        "weights": plan.weights.model_dump(),
        "periods": [_period_to_dict(districts, region.ids) for districts in plan.periods],
    }
    if with_prices and plan.prices is not None:
        stored["prices"] = plan.prices.tolist()
    return stored


def plan_to_json(plan: Plan, problem: Problem) -> str:
    """A file for users. It also holds the scenario, so that it is all they need besides the region."""
    problem = problem.reweighted(plan.weights)
    origin = {"scenario": problem.scenario.to_dict(), "proven_for": _signature(problem, plan.lower_bound)}
    return json.dumps(plan_to_dict(plan, problem.region) | origin, ensure_ascii=False) + "\n"


def proven_bound(stored: Any, problem: Problem) -> float:
    """A plan file's bound if it was proven for this very region, scenario and weights, and else 0."""
    bound = stored.get("lower_bound")
    return (
        float(bound) if is_number(bound) and stored.get("proven_for") == _signature(problem, bound) else 0.0
    )


def _signature(problem: Problem, bound: float) -> str:
    """Guards against mistakes, not against forgery."""
    scenario = problem.scenario.canonical().to_dict()
    claim = [fingerprint(problem.region), scenario, problem.weights.as_tuple(), float(bound)]
    return hashlib.sha256(json.dumps(claim, sort_keys=True).encode()).hexdigest()[:32]


def scenario_in(stored: Any, source: str = "plan") -> Scenario | None:
    """The scenario that a plan file was made for, if it says."""
    _check_heading(stored, source)
    return Scenario.from_dict(stored["scenario"], source) if "scenario" in stored else None


def plan_from_dict(stored: Any, region: Region, source: str = "plan") -> Plan:
    """The reverse of `plan_to_dict`. It believes the score and the bound, so it is not for users' files."""
    periods = periods_from_dict(stored, region, source)
    try:
        criteria = Criteria(*(float(stored["criteria"][name]) for name in Criteria._fields))
        prices = np.array(stored["prices"], dtype=float) if "prices" in stored else None
        return Plan(periods, Weights(**stored["weights"]), criteria, float(stored["lower_bound"]), prices)
    except (KeyError, TypeError, ValueError):
        raise InputError(say("{source} is damaged. Solve the scenario again.", source=source)) from None


def load_plan(content: bytes | str, problem: Problem, source: str = "plan") -> Plan:
    """A user's file, scored afresh. Its bound cannot be checked, so the plan's is 0.

    Raises InputError if it cannot be read, or breaks the scenario's rules.
    """
    periods = periods_for(parse_json(content, source), problem, source)
    assessment = assess(problem, periods)
    if assessment.broken_rules:
        heading = say("{source} does not fit the scenario. Load the one that it was made for.", source=source)
        raise InputError(heading, *assessment.broken_rules[:_MOST_FAULTS])
    return Plan(periods, problem.weights, assessment.criteria, 0.0)


def load_earlier_plan(content: bytes | str, region: Region, source: str = "plan") -> Plan:
    """A user's file for `Settings.near`: of this region, but for any scenario. Only its periods count."""
    periods = periods_from_dict(parse_json(content, source), region, source)
    if not periods:
        raise InputError(say("{source} is not a plan: it needs a list of periods.", source=source))
    for number, districts in enumerate(periods, start=1):
        shares = districts.shares
        wrong = (shares.share < 0) | (shares.assigned(len(region))[shares.unit] > 1 + SHARE_TOLERANCE)
        wrong |= (shares.share > 0) & ~np.isin(shares.centre, districts.centres)
        where = {"source": source, "period": number}
        if not len(shares.unit) or not len(districts.gps) or districts.gps.min() <= 0:
            raise InputError(
                say("{source}, period {period}: a plan needs assignments, and a GP at every centre.", **where)
            )
        if wrong.any():
            raise InputError(
                say(
                    "{source}, period {period}: the shares of {ids} must be 0 or more, add up to 1 at most "
                    "and go to the plan's centres. Mend them, or use another plan.",
                    ids=listing(region.ids[unit] for unit in np.unique(shares.unit[wrong])),
                    **where,
                )
            )
    return Plan(periods, Weights(), Criteria(0.0, 0.0, 0.0), 0.0)


def periods_for(stored: Any, problem: Problem, source: str = "plan") -> tuple[Districts, ...]:
    """A plan file's periods, ready for `assess`."""
    periods = periods_from_dict(stored, problem.region, source)
    if len(periods) != len(problem.periods):
        raise InputError(
            say(
                "The number of periods is {given} in {source} but {due} in the scenario. "
                "Use the scenario that the plan was made for.",
                source=source,
                given=len(periods),
                due=len(problem.periods),
            )
        )
    fractions = [
        say(
            "{source}, period {period}: {centre} has {value} GPs. Use a whole number.",
            source=source,
            period=number,
            centre=problem.region.ids[site],
            value=repr(gps),
        )
        for number, districts in enumerate(periods, start=1)
        for site, gps in zip(districts.centres, districts.gps.tolist(), strict=True)
        if gps % 1 and not problem.scenario.part_time
    ]
    if fractions:
        raise InputError(*fractions[:_MOST_FAULTS])
    return periods


def periods_from_dict(stored: Any, region: Region, source: str = "plan") -> tuple[Districts, ...]:
    """Checks the form and the ids, but none of the model's rules."""
    _check_heading(stored, source)
    faults = [
        fault
        for number, period in enumerate(stored["periods"], start=1)
        for fault in _period_faults(period, region.index, {"source": source, "period": number})
    ]
    if faults:
        raise InputError(*faults[:_MOST_FAULTS])
    return tuple(_period_from_dict(period, region.index) for period in stored["periods"])


def is_number(value: Any) -> TypeGuard[float]:
    """Whether a JSON value is a number that arithmetic is safe on."""
    return type(value) in (int, float) and abs(value) <= _LARGEST_NUMBER


def _period_to_dict(districts: Districts, ids: tuple[str, ...]) -> dict[str, Any]:
    shares = districts.shares
    rows = zip(shares.unit.tolist(), shares.centre.tolist(), shares.share.tolist(), strict=True)
    return {
        "centres": {
            ids[site]: gps for site, gps in zip(districts.centres, districts.gps.tolist(), strict=True)
        },
        "assignments": [[ids[unit], ids[centre], share] for unit, centre, share in rows],
    }


def _period_from_dict(period: Mapping[str, Any], index: Mapping[str, int]) -> Districts:
    rows, gps = period["assignments"], np.array(list(period["centres"].values()), dtype=float)
    return Districts(
        np.array([index[centre] for centre in period["centres"]], dtype=np.int64),
        gps if (gps % 1).any() else gps.astype(np.int64),
        Shares(
            np.array([index[row[0]] for row in rows], dtype=np.int64),
            np.array([index[row[1]] for row in rows], dtype=np.int64),
            np.array([row[2] for row in rows], dtype=float),
        ),
    )


def _check_heading(stored: Any, source: str) -> None:
    version = stored.get("format", FORMAT) if isinstance(stored, dict) else FORMAT
    if not is_number(version):
        raise InputError(say("{source}: format must be a number, without quotes.", source=source))
    refuse_newer(version, FORMAT, source)
    if version != FORMAT:
        raise InputError(say("{source}: there is no format {given}. Use 1.", source=source, given=version))
    if not isinstance(stored, dict) or not isinstance(stored.get("periods"), list):
        raise InputError(say("{source} is not a plan: it needs a list of periods.", source=source))


def _period_faults(period: Any, index: Mapping[str, int], where: dict[str, Any]) -> Iterator[Message]:
    centres = period.get("centres") if isinstance(period, dict) else None
    if not isinstance(centres, dict) or not isinstance(period.get("assignments"), list):
        yield say(
            "{source}, period {period}: a plan needs centres (ids with their GPs) and a list of assignments.",
            **where,
        )
        return
    for centre, gps in centres.items():
        if not is_number(gps):
            yield say(
                "{source}, period {period}: {centre} has {value} GPs. Use a number.",
                centre=centre,
                value=repr(gps)[:40],
                **where,
            )
    named = list(centres)
    for number, row in enumerate(period["assignments"], start=1):
        match row:
            case [str(), str(), share] if is_number(share):
                named += row[:2]
            case _:
                yield say(
                    '{source}, period {period}: assignment {row} is {value}. Write ["unit", "centre", 0.5].',
                    row=number,
                    value=json.dumps(row, ensure_ascii=False)[:60],
                    **where,
                )
    if unknown := [name for name in dict.fromkeys(named) if name not in index]:
        yield say(
            "{source}, period {period}: the region has no unit {ids}. Use the region that the plan is for.",
            ids=listing(unknown),
            **where,
        )
