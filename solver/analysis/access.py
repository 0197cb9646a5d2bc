"""How far people go and how many share a GP: in all, by age group, by neighbourhood and by fifths."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.analysis.score import SHARE_TOLERANCE
from solver.analysis.snapshot import Snapshot
from solver.arrays import Floats, Ints
from solver.region.distances import in_blocks

# The columns of `_per_person`.
_TOTALS = 5


class Access(NamedTuple):
    """The paper's Table 3. With no limit to measure against, nothing is beyond it."""

    mean_distance: float
    longest_distance: float
    assignments: int
    assignments_beyond: int
    people_beyond: float


@dataclass(frozen=True, eq=False)
class Breakdown:
    """Parallel arrays, a row for each name. All but `people` are NaN where nobody lives.

    `weighted_per_gp` is the row's weighted patients over its part of their practices' GPs. It leaves out
    the practices whose staff the data lacks, since modelled GPs would make every row look like the mean.
    """

    names: tuple[str, ...]
    people: Floats
    mean_distance: Floats
    share_within: Floats
    weighted_per_gp: Floats


def access(state: Snapshot, limit: float | None = None) -> Access:
    """`limit` replaces the scenario's U, so that a plan made without one can be held against it."""
    limit = limit or state.problem.scenario.distance_limit or np.inf
    heads, distance = _journeys(state)
    mean = float(_ratio(heads @ distance, heads.sum()))
    heads, distance = _journeys(state.peopled)
    beyond = distance > limit
    return Access(mean, float(distance.max(initial=0)), len(heads), int(beyond.sum()), float(heads @ beyond))


def people_past_nearest(state: Snapshot, margin: float) -> float:
    """The people whose journey is more than `margin` longer than that to their nearest open centre."""
    past = np.isfinite(state.distance) & (state.distance > nearest_surgery(state)[state.unit] + margin)
    return float(state.heads @ past)


def nearest_surgery(state: Snapshot) -> Floats:
    """How far each unit is from the nearest open centre or branch."""
    return np.concatenate(
        [
            state.distances.block(units, state.centres).min(axis=1, initial=np.inf)
            for units in in_blocks(np.arange(len(state.people)), len(state.centres))
        ]
    )


def mean_to_nearest(state: Snapshot) -> float:
    """The mean journey if everyone used the nearest surgery. Only sites change it, so no closure helps it."""
    way = nearest_surgery(state)
    known = np.isfinite(way)
    return float(_ratio(state.people[known] @ way[known], state.people[known].sum()))


def gps_by_unit(state: Snapshot) -> Floats:
    """Each practice's GPs, shared among its patients by need. NaN where the GPs are unknown."""
    return np.asarray(state.income * (state.matrix @ state.by_site(_gps_per_patient(state))))


def weighted_per_gp(state: Snapshot) -> Floats:
    """Each unit's weighted patients over its part of the GPs. NaN where nobody lives."""
    return _ratio(state.income * (state.people > 0), gps_by_unit(state))


def share_within(state: Snapshot, distances: Floats) -> Floats:
    """The share of people who go no farther than each of the distances."""
    ordered, reached = _cumulative(state)
    return np.append(0.0, reached)[np.searchsorted(ordered, distances, side="right")]


def distance_reaching(state: Snapshot, share: float) -> float:
    """The shortest distance within which this share of people stay: 0.5 gives the median."""
    ordered, reached = _cumulative(state)
    return float(ordered[np.searchsorted(reached, share - SHARE_TOLERANCE)]) if len(ordered) else 0.0


def people_by_distance(state: Snapshot, edges: Floats) -> Floats:
    """People in the band that begins at each edge. The last band has no end."""
    heads, distance = _journeys(state)
    return np.histogram(distance, np.append(edges, np.inf), weights=heads)[0]


def with_people_of(state: Snapshot, other: Snapshot) -> Snapshot:
    """The same centres and shares, so that a change in journeys is not one in who makes them."""
    same = replace(state, people=other.people)
    vars(same)["groups"] = other.groups  # They would otherwise be read from its own problem.
    return same


def group_names(state: Snapshot) -> tuple[str, ...]:
    """The scenario's age and sex groups, or else the data's."""
    problem = state.problem
    return tuple(problem.scenario.income_factors or problem.region.groups or ["population"])


def by_group(state: Snapshot, within: float, joined: Mapping[str, str] | None = None) -> Breakdown:
    """Every group of a unit is split in the unit's shares. `joined` names the row that each counts in."""
    region, everyone = state.problem.region, state.problem.region.columns["population"]
    growth = np.divide(state.people, everyone, out=np.zeros(len(region)), where=everyone > 0)
    rows: dict[str, Floats] = {}
    for group, row in (joined or {group: group for group in group_names(state)}).items():
        people = state.groups[group] if group in state.groups else region.columns[group] * growth
        rows[row] = rows.get(row, 0) + people
    return _breakdown(tuple(rows), np.stack(list(rows.values())) @ _per_person(state, within))


def by_neighbourhood(state: Snapshot, within: float) -> Breakdown:
    """By the units' names, in the region's order."""
    names, place = neighbourhoods(state.problem.region.names)
    totals = np.zeros((len(names), _TOTALS))
    np.add.at(totals, place, state.people[:, None] * _per_person(state, within))
    return _breakdown(names, totals)


def by_fifths(state: Snapshot, values: Floats, within: float) -> tuple[Breakdown, Floats]:
    """By fifths of the people, from the lowest of the units' `values` to the highest, with each one's range.

    The fifths are cut on the data's own people, so that every plan and period has the same units in each.
    Units with equal values stay together, and those without a value (NaN) are left out.
    """
    known = np.flatnonzero(np.isfinite(values))
    level = np.unique(values[known], return_inverse=True)[1]
    people = np.bincount(level, state.problem.region.columns["population"][known])
    middle = (people.cumsum() - people / 2) / (people.sum() or 1)
    fifth = np.minimum(5 * middle, 4).astype(np.int64)[level]
    totals, ranges = np.zeros((5, _TOTALS)), np.full((5, 2), np.nan)
    np.add.at(totals, fifth, (state.people[:, None] * _per_person(state, within))[known])
    lived_in = state.people[known] > 0
    np.fmin.at(ranges[:, 0], fifth[lived_in], values[known][lived_in])
    np.fmax.at(ranges[:, 1], fifth[lived_in], values[known][lived_in])
    return _breakdown(tuple("12345"), totals), ranges


def neighbourhoods(unit_names: tuple[str, ...]) -> tuple[tuple[str, ...], Ints]:
    """The distinct names, and each unit's position among them."""
    position = {name: place for place, name in enumerate(dict.fromkeys(unit_names))}
    return tuple(position), np.array([position[name] for name in unit_names], dtype=np.int64)


def _gps_per_patient(state: Snapshot) -> Floats:
    return np.divide(state.gps, state.earnings, out=np.zeros(len(state.gps)), where=state.earnings > 0)


def _journeys(state: Snapshot) -> tuple[Floats, Floats]:
    # Today's assignment may use a pair that the user's matrix leaves out.
    known = np.isfinite(state.distance)
    return state.heads[known], state.distance[known]


def _cumulative(state: Snapshot) -> tuple[Floats, Floats]:
    heads, distance = _journeys(state.peopled)
    order = np.argsort(distance)
    return distance[order], _ratio(heads[order].cumsum(), heads.sum())


def _per_person(state: Snapshot, within: float) -> Floats:
    """For one person of each unit: being counted, the distance gone, being within reach, need, and GPs."""
    known = np.isfinite(state.distance)
    unit, share, distance = state.unit[known], state.share[known], state.distance[known]
    amounts = (share, share * distance, share * (distance <= within))
    need = np.divide(state.income, state.people, out=np.zeros(len(state.people)), where=state.people > 0)
    counted = ~state.staff_unknown
    care = [
        need * (state.matrix @ state.by_site(np.where(counted, each, 0.0)))
        for each in (1.0, _gps_per_patient(state))
    ]
    return np.column_stack([*(np.bincount(unit, amount, len(state.people)) for amount in amounts), *care])


def _breakdown(names: tuple[str, ...], totals: Floats) -> Breakdown:
    people, travelled, near, weighted, gps = totals.T
    return Breakdown(names, people, _ratio(travelled, people), _ratio(near, people), _ratio(weighted, gps))


def _ratio(part: Floats | float, whole: Floats | float) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.asarray(np.divide(part, whole))
