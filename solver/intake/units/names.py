"""Names that people know, such as a ward's or a village's, for areas that have only codes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from solver.intake.columns.guesses import name_column
from solver.intake.files.table import Table
from solver.intake.joins.id_forms import has_digits
from solver.intake.joins.lookup import look_up
from solver.intake.reading import Question, Reading
from solver.intake.reshape.stacks import stacked
from solver.intake.words import is_code, mentioning
from solver.messages import listing, say
from solver.region.region import Region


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
        return region
    names = columns.get(header, list(region.names))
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
