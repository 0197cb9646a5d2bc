"""The two ends of a matrix's pairs: which units and sites they name, and which way the pairs run."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.intake.choices import Choices
from solver.intake.columns.guesses import is_label, is_running_number, name_column
from solver.intake.files.table import Cell, Table, as_text
from solver.intake.joins.matching import NOWHERE, Ids
from solver.intake.reading import Reading
from solver.intake.words import fold
from solver.messages import listing, say
from solver.region.region import Region

# The position of a site that is no fault of the file, and no part of the region.
LEFT_OUT = NOWHERE - 1

_DIRECTIONS = ("to-sites", "from-sites")
_JOINER = " - "
_SAMPLE = 200
_MOST_CODES = 6


class End(NamedTuple):
    """What a column of ids holds: each text once, and for each row the position of its text."""

    texts: list[str]
    codes: Ints

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "End":
        codes = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
        return cls(
            [as_text(cell) for cell in codes], np.fromiter(map(codes.get, cells), np.int64, len(cells))
        )


class Naming:
    """How a matrix may call places: by the user's ids or the region's, by name or by another code.

    Where a unit and a practice share an id, `units` gives the one and `sites` the other.
    """

    def __init__(self, region: Region, units: Ids, sites: Ids, units_table: Table | None) -> None:
        self.region, self._units, self._sites, self._units_table = region, units, sites, units_table

    def of_units(self, texts: Sequence[str]) -> Ids:
        return self._best(self._units, texts)

    def of_sites(self, texts: Sequence[str]) -> Ids:
        return self._best(self._sites, texts)

    def knows(self, text: str) -> bool:
        return any(ids.spelling(text) for ids in (self._sites, *self._others))

    def closeness(self, text: str) -> int:
        """2 for an id or name itself, 1 for another form of it, and 0 for neither."""
        return max(
            (ids.spelling(text) == text) + bool(ids.spelling(text)) for ids in (self._sites, *self._others)
        )

    def are_shared(self, texts: Sequence[str]) -> bool:
        """Whether some of them mean both a unit and a practice."""
        return bool((_found(self.of_units(texts), texts) != _found(self.of_sites(texts), texts)).any())

    def _best(self, usual: Ids, texts: Sequence[str]) -> Ids:
        if usual.hits(texts) == len(texts):
            return usual
        return max((usual, *self._others), key=lambda ids: ids.hits(texts))

    @cached_property
    def _others(self) -> list[Ids]:
        return [Ids(self.region.ids), *other_ids(self.region, self._units_table)]


def other_ids(region: Region, units_table: Table | None) -> list[Ids]:
    """The units by name, and by each code in `units_table` that did not become their id."""
    found = [Ids.where_distinct(region.names)]
    if units_table is not None:
        # A lookup may have given them other names since.
        if name := name_column(units_table):
            found.append(Ids.where_distinct([*units_table.texts(name), *region.names[len(units_table) :]]))
        codes = [
            h
            for h in units_table.columns
            if is_label(h) and len(set(units_table.columns[h])) == len(units_table)
        ]
        practices = region.ids[len(units_table) :]
        found += [
            Ids([*units_table.texts(h), *practices])
            for h in codes[:_MOST_CODES]
            if not is_running_number(units_table, h)
        ]
    return found


def find_ends(
    reading: Reading, file: str, naming: Naming, ends: tuple[End, End], *, stated: bool
) -> tuple[Ints, Ints, bool]:
    """Where each end's texts are, and whether the pairs run from the sites to where people live.

    `stated` means that the user or the header has said which end is which.
    """
    first, second = ends[0].texts, ends[1].texts
    direction = reading.ask(
        "distance_direction", _direction(naming, first, second, stated), options=_DIRECTIONS
    )
    if direction is None:
        reading.fault(
            say(
                "{file} could run from where people live to the sites, or the other way: its ids fit both. "
                "Say which way it runs.",
                file=file,
            ),
            "distance_direction",
        )
    if turned := direction == "from-sites":
        reading.note(
            say(
                "{file} runs from the sites to where people live. It was read the other way round.", file=file
            )
        )
    homes, hosts = (second, first) if turned else (first, second)
    units = naming.of_units(homes).find(reading, file, homes)
    sites = naming.of_sites(hosts).find(reading, file, hosts)
    if direction and naming.are_shared(hosts):
        _check_all_practices(reading, file, naming.region, hosts, sites)
    return (sites, units, True) if turned else (units, sites, False)


def _found(ids: Ids, texts: Sequence[str]) -> Ints:
    return ids.find(Reading(Choices()), "", texts)


def _direction(naming: Naming, first: list[str], second: list[str], stated: bool) -> str | None:
    """The end that names more of the units where people live is theirs."""
    lived_in = np.append(naming.region.columns["population"] > 0, False)
    forward, backward = (
        int(lived_in[np.unique(_found(naming.of_units(end), end))].sum()) for end in (first, second)
    )
    shared = naming.are_shared(first) or naming.are_shared(second)
    if backward > forward and naming.of_sites(first).hits(first):
        are_practices = not lived_in[_found(naming.of_sites(first), first)].any()
        if not forward or (shared and are_practices and not stated):
            return "from-sites"
        if shared or (backward == lived_in.sum() and not stated):
            return "to-sites" if stated and not are_practices else None
    return None if shared and forward == backward and not stated else "to-sites"


def _check_all_practices(reading: Reading, file: str, region: Region, texts: list[str], sites: Ints) -> None:
    """A practice that lies outside the region must not be taken for the unit with its number."""
    is_practice = np.isin(sites, [region.index[site] for site in region.practices])
    if len(others := np.flatnonzero(~is_practice & (sites != NOWHERE))):
        where = {"file": file, "ids": listing(texts[k] for k in others)}
        reading.repair(
            "skip_unmatched",
            say(
                "{file}: units and practices share ids, and the sites {ids} are not practices of the region. "
                "If they are units, give the practices ids of their own. If they are practices elsewhere, "
                "choose to leave out what does not match.",
                **where,
            ),
            say("{file}: the sites {ids} are not practices of the region, and were left out.", **where),
        )
        sites[others] = LEFT_OUT


def with_split_names(table: Table, naming: Naming) -> tuple[Table, tuple[str, str] | None]:
    """ArcGIS numbers both ends by their rows, and keeps the true ids in one cell, as "A - P1"."""
    header = next((h for h in table.columns if fold(h) == "name"), None)
    if header is None or not all(_JOINER in text for text in table.texts(header, _SAMPLE)):
        return table, None
    knows = cache(naming.closeness)

    def split(text: str) -> tuple[str, str]:
        """A name may hold the joiner too."""
        words = text.split(_JOINER, 8)
        cuts = [(_JOINER.join(words[:k]), _JOINER.join(words[k:])) for k in range(1, max(len(words), 2))]
        return max(cuts, key=lambda cut: knows(cut[0]) + knows(cut[1]))

    if not any(all(map(knows, split(text))) for text in table.texts(header, 25 * _SAMPLE)):
        return table, None
    names = f"{header} (1)", f"{header} (2)"
    halves = zip(*map(split, table.texts(header)), strict=True)
    return replace(table, columns={**table.columns, **dict(zip(names, halves, strict=True))}), names
