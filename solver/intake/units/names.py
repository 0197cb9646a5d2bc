"""Names that people know, such as a ward's or a village's, for areas that have only codes."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.intake.columns.guesses import name_column
from solver.intake.files.table import Table
from solver.intake.joins.id_forms import has_digits
from solver.intake.joins.lookup import look_up
from solver.intake.reading import Question, Reading
from solver.intake.reshape.stacks import stacked
from solver.intake.words import is_code, mentioning, spelled_alike
from solver.messages import listing, say
from solver.region.region import Region

# An area is between two others within this share of their distance from the point halfway.
_BETWEEN = 0.3


def with_names(
    reading: Reading, region: Region, units: Table, lookups: Sequence[Table], *, has_other_use: bool = False
) -> Region:
    """`units` has a row for each unit. A lookup that `has_other_use` replaces no names that are words."""
    if not lookups:
        if reading.choices.name_areas_by:
            fault = say("To name the areas from a lookup, add one: a table with each area's id and its name.")
            reading.fault(fault, "lookup")
        return region
    lookup = stacked(lookups, units)
    found = look_up(reading, region.ids, units, lookup)
    if found is None:
        return region
    columns = {header: [_commonest(texts) for texts in by_unit] for header, by_unit in found.items()}
    guess = None if has_other_use and _are_words(region.names) else _likeliest(region, lookup, columns)
    chosen = reading.choices.name_areas_by
    header = guess if chosen is None else chosen and reading.header("name_areas_by", lookup, chosen)
    reading.offer("name_areas_by", Question(header or None, tuple(columns), optional=True))
    if not header:
        if chosen is None and not has_other_use:
            note = say(
                "{file} has no column that is clearly of place names, so the areas keep theirs. Choose one "
                "to name them by.",
                file=lookup.name,
            )
            reading.note(note)
        return region
    names = _told_apart(region, spelled_alike(columns.get(header, region.names)), columns)
    where = {"file": lookup.name, "column": header}
    if any(names):
        example = next(k for k, name in enumerate(names) if name)
        reading.note(
            say(
                "{file}: the areas are named by {column}, so {unit} is called {name}.",
                unit=region.names[example],
                name=names[example],
                **where,
            )
        )
    if unnamed := [unit for unit, name in zip(region.ids, names, strict=True) if not name]:
        reading.note(
            say("{file} has no {column} for {ids}, which keep their names.", ids=listing(unnamed), **where)
        )
    return replace(region, names=tuple(new or old for new, old in zip(names, region.names, strict=True)))


def _commonest(texts: Sequence[str]) -> str:
    """A lookup may list an area's smaller parts, which need not all lie in one ward."""
    return next((text for text, _ in Counter(texts).most_common() if text), "")


def _told_apart(region: Region, names: list[str], columns: Mapping[str, Sequence[str]]) -> list[str]:
    """Two towns may each have a ward called Central. Each then gets its town's name too."""
    wider = [
        places
        for header, places in columns.items()
        if not is_code(header) and _are_words(places) and 1 < len(set(places)) < len(set(names))
    ]
    wider.sort(key=lambda places: len(set(places)))
    points = np.column_stack([region.lon * np.cos(np.radians(region.lat.mean())), region.lat])
    members: dict[str, list[int]] = defaultdict(list)
    for unit, name in enumerate(names):
        members[name].append(unit)
    result = list(names)
    for name, units in members.items():
        for places in wider if name else ():
            first = [unit for unit in units if places[unit] == places[units[0]]]
            rest = [unit for unit in units if places[unit] != places[units[0]]]
            if rest and all(places[unit] for unit in units) and _lie_apart(points, first, rest):
                for unit in units:
                    result[unit] = f"{name} ({places[unit]})"
                break
    return result


def _lie_apart(points: Floats, first: list[int], second: list[int]) -> bool:
    """Another area lies between the two that are nearest each other."""
    from scipy.spatial import KDTree  # Slow to load, and seldom needed.

    gaps, nearest = KDTree(points[first]).query(points[second])
    closest = int(np.argmin(gaps))
    middle = (points[second[closest]] + points[first[nearest[closest]]]) / 2
    others = np.delete(points, first + second, axis=0)
    return bool((np.hypot(*(others - middle).T) < _BETWEEN * gaps[closest]).any())


def _are_words(names: Sequence[str]) -> bool:
    distinct = set(names) - {""}
    return sum(map(has_digits, distinct)) < len(distinct) / 2


def _likeliest(region: Region, lookup: Table, columns: Mapping[str, Sequence[str]]) -> str | None:
    """The finest names that most areas have, unless they only repeat a part of the present ones."""
    fitting = [
        header
        for header, names in columns.items()
        if not is_code(header)
        and _are_words(names)
        and len(set(names) - {""}) > 1
        and sum(new not in old for new, old in zip(names, region.names, strict=True)) > len(names) / 2
        # Such as "Urban" and "Rural", or "Y" and "N".
        and (name_column(Table("", {header: names}, lookup.rows)) or _names_places(header))
    ]
    return max(fitting, key=lambda header: len(set(columns[header])), default=None)


def _names_places(header: str) -> bool:
    return bool(mentioning([header], "place") or mentioning([header], "locality"))
