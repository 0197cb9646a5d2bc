"""What each file, sheet or layer holds."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple
from weakref import WeakKeyDictionary

from solver.errors import InputError
from solver.intake.choices import Role
from solver.intake.columns.ages import EVERYONE, sex_of, tiling, without_sex
from solver.intake.columns.bands import bands_of, everyone_once
from solver.intake.columns.guesses import (
    id_or_name_column,
    is_label,
    is_located,
    names_rows,
    population_column,
)
from solver.intake.columns.numbers import sample_numbers
from solver.intake.files.table import Table
from solver.intake.joins.keys import Link, find_link, key_texts
from solver.intake.joins.matching import Ids
from solver.intake.reading import Reading
from solver.intake.reshape.ground import side_by_side
from solver.intake.reshape.stacks import bands_in_titles, sex_in_title, stacked, title_of
from solver.intake.words import fold, mentioning, named, parts
from solver.messages import Message, listing, say

_IN_FILE_NAMES: dict[Role, str] = {
    "uninhabited": r"uninhabited|parks?|woods?|forests?|parklar|orman\w*|issiz|wald|unbewohnt\w*",
    "practices": r"practices?|surgeries|centres|centers|asm|merkez\w*|praxis|praxen",
    "today": r"today|current|assignments?|registrations?|bugun\w*|mevcut|atama\w*|zuordnung",
    "projections": r"projections?|forecasts?|projeksiyon\w*|tahmin\w*|prognose",
    "lookup": r"lookups?|crosswalk|esleme\w*",
    "distances": r"distances?|travel|times|minutes|mesafe\w*|sure(ler)?|entfernung\w*|\w+zeiten",
}
# Points that a town's GIS file holds beside its practices.
_OTHER_POINTS = (
    r"schools?|stops?|stations?|pharmacies|hospitals?|addresses|okul\w*|durak\w*|eczane\w*|schulen"
)
_ABOUT_THE_DATA = r"notes?|contents|cover|codebook|variables|metadata|dictionary|readme|aciklama\w*|hinweise"
# The roles that several tables may have at once.
SEVERAL: frozenset[Role] = frozenset({"units", "table", "practices", "indicators", "lookup"})
# The dialog asks in every round, and large tables take a while.
_SIDE_BY_SIDE: WeakKeyDictionary[Table, WeakKeyDictionary[Table, bool]] = WeakKeyDictionary()
_STACKS: WeakKeyDictionary[Table, tuple[list[Table], Table]] = WeakKeyDictionary()
_JOINS: WeakKeyDictionary[Table, WeakKeyDictionary[Table, Link | None]] = WeakKeyDictionary()


class Guessed(NamedTuple):
    """A role is None where the user must say. `ties` are tables that fit one role equally well."""

    roles: dict[str, Role | None]
    ties: list[list[str]]


def guess_roles(tables: Mapping[str, Table], given: Mapping[str, Role]) -> Guessed:
    guessed = Guessed({name: given.get(name) for name in tables}, [])
    roles = guessed.roles

    def waiting() -> list[Table]:
        """Another year or sex of a table in use has no role of its own."""
        used = [tables[name].columns.keys() for name in tables if roles[name] in ("units", "table")]
        free = [
            t
            for name, t in tables.items()
            if not roles[name] and not any(name in tie for tie in guessed.ties)
        ]
        return [t for t in free if t.columns.keys() not in used or _role_in_name(t)]

    def award(role: Role, rivals: Sequence[Table], units: Table | None) -> None:
        options = together(role, rivals, units)
        if role == "indicators":
            roles.update({name: role for (name,) in options if ": " not in name or len(options) == 1})
        elif len(options) > 1:
            guessed.ties.append([name for names in options for name in names])
        elif options:
            roles.update(dict.fromkeys(options[0], role))

    if "units" not in roles.values():
        located = [table for table in waiting() if is_located(table) and not _has_only_lines(table)]
        award("units", waiting() if len(waiting()) == 1 else located, None)
    units = units_of(tables, roles)
    if units is None and guessed.ties:
        units = tables[guessed.ties[0][0]]
    if units is not None and "table" not in roles.values() and population_column(units) is None:
        award("table", [table for table in waiting() if _may_hold_people(table, units)], units)
    rivals: dict[Role, list[Table]] = defaultdict(list)
    for table in waiting():
        if (role := _role_beside(table, units)) and (role not in roles.values() or role == "indicators"):
            rivals[role].append(table)
    for role, fitting in rivals.items():
        award(role, fitting, units)
    return guessed


def units_of(tables: Mapping[str, Table], roles: Mapping[str, Role | None]) -> Table | None:
    """All the units in one table, to try other tables against."""
    first, *others = [tables[name] for name, role in roles.items() if role == "units"] or [None]
    if first is None or not others:
        return first
    rest = [table for table in others if table is not None]
    if first not in _STACKS or _STACKS[first][0] != rest:
        _STACKS[first] = rest, stacked([first, *rest])
    return _STACKS[first][1]


def together(role: Role, tables: Sequence[Table], units: Table | None) -> list[list[str]]:
    """The ways to fill the role that fit equally well. Tables that complete each other are one way."""
    names = fittest(role, tables, units)
    best = [table for table in tables if table.name in names]
    if role == "units":
        best = [t for t in tables if t in best or any(_is_another_council(t, other) for other in best)]
        if all(_are_neighbours(*pair) for pair in combinations(best, 2)):
            return [[table.name for table in best]] if best else []
    if role in ("table", "lookup") and units is not None and len(best) > 1 and _share_out(best, units):
        return [names]
    if role == "table":
        return _by_sex_or_age(best, tables)
    return [[name] for name in names]


def _is_another_council(table: Table, units: Table) -> bool:
    """Its name is no hint, since councils are called New Forest or Merkez too."""
    alike = {*map(fold, table.columns)} == {*map(fold, units.columns)}
    is_of_the_kind = _has_people(table) or (
        _has_polygons(table) and _id_forms(table) == _id_forms(units) != set()
    )
    return alike and is_of_the_kind and _are_neighbours(table, units)


def _are_neighbours(first: Table, second: Table) -> bool:
    """Areas of one kind on different ground."""
    known = _SIDE_BY_SIDE.setdefault(first, WeakKeyDictionary())
    if second not in known:
        shared = {fold(h) for h in first.columns if not names_rows(h)} & {*map(fold, second.columns)}
        is_alike = shared or _id_forms(first) & _id_forms(second) or _has_people(first)
        known[second] = bool(is_alike) and side_by_side(first, second)
    return known[second]


def _id_forms(table: Table) -> set[str]:
    """Such as A99999999, for codes that are too long to be row numbers."""
    texts = table.texts(header, 50) if (header := id_or_name_column(table)) else []
    forms = {re.sub(r"[^\W\d]", "A", re.sub(r"\d", "9", text)) for text in texts}
    return {form for form in forms if "9999" in form}


def _share_out(tables: Sequence[Table], units: Table) -> bool:
    """Each is about other units than the rest."""
    seen: set[int] = set()
    for table in tables:
        if (link := _link(units, table)) is None:
            return False
        ours = key_texts(units, link.ours)
        ids = Ids(ours)
        found = {ids.spelling(text) for text in set(key_texts(table, link.theirs))}
        rows = {row for row, text in enumerate(ours) if text in found}
        if len(rows & seen) > len(rows) / 3:
            return False
        seen |= rows
    return True


def _by_sex_or_age(best: Sequence[Table], tables: Sequence[Table]) -> list[list[str]]:
    """Sheets for males and females count everyone together, and one for persons does so alone."""
    if (bands := bands_in_titles(best)) and len({band.ages for band in bands}) > 1:
        parts_ = tiling(EVERYONE, [band for band in bands if band != EVERYONE]) or [EVERYONE]
        if found := [table.name for table, band in zip(best, bands, strict=True) if band in parts_]:
            return [found]
    options = []
    for table in best:
        sexes = {band.sex: other.name for other in _siblings(table, tables) if (band := sex_in_title(other))}
        if "all" in sexes and len(sexes) > 1:
            options.append((sexes["all"],))
        else:
            options.append((sexes["m"], sexes["f"]) if sexes.keys() == {"m", "f"} else (table.name,))
    return [list(names) for names in dict.fromkeys(options)]


def _siblings(table: Table, tables: Iterable[Table]) -> list[Table]:
    """It and those whose names differ from its own only in the sex."""

    def family(some: Table) -> tuple[str, str]:
        return some.name.partition(": ")[0] if ": " in some.name else "", without_sex(title_of(some))

    return [t for t in tables if sex_in_title(table) and sex_in_title(t) and family(t) == family(table)]


def fittest(role: Role, tables: Sequence[Table], units: Table | None) -> list[str]:
    """Those of these tables that fit the role best."""

    def merit(table: Table) -> tuple[bool, ...]:
        hinted = _role_in_name(table)
        has_people = _has_people(table, alone=role == "table")
        if role == "units":
            return hinted is None, _has_polygons(table), has_people
        if role == "uninhabited":
            return _has_polygons(table), hinted == role
        if role == "practices":
            return is_located(table), hinted == role, not _has_polygons(table), not has_people
        joins = units is not None and _joins(units, table)
        if role == "table":
            return not _is_about_the_data(table), joins, hinted is None, has_people
        return not _is_about_the_data(table), hinted == role, _role_beside(table, units) == role, joins

    merits = (
        {table.name: merit(table) for table in tables} if len(tables) > 1 and role != "indicators" else {}
    )
    return [table.name for table in tables if not merits or merits[table.name] == max(merits.values())]


def several_fit(names: Sequence[str]) -> Message:
    if {sex_of(name.rpartition(": ")[2]) for name in names} >= {"m", "f"}:
        return say(
            "{names} fit equally well. Choose one that counts everyone, or both those of males and of "
            "females, which are then added up.",
            names=listing(names, 20),
        )
    return say("{names} fit equally well. Choose the one to use.", names=listing(names, 20))


def not_used(names: Sequence[str]) -> Message:
    return say("These sheets or layers were not used: {names}.", names=listing(names))


def tables_by_role(
    reading: Reading, tables: Mapping[str, Table], guessed: Guessed
) -> dict[Role, list[Table]]:
    """One for each role, but any number for those in SEVERAL."""
    roles = guessed.roles
    for names in guessed.ties:
        reading.fault(several_fit(names), "roles")
    _check_sexes(reading, tables, roles)
    unknown = [
        name for name, role in roles.items() if role is None and not any(name in tie for tie in guessed.ties)
    ]
    has_units = "units" in roles.values() or bool(guessed.ties)
    if spare := [
        name
        for name in unknown
        if has_units and (": " in name or _is_about_the_data(tables[name]) or _has_only_lines(tables[name]))
    ]:
        reading.note(not_used(spare))
    if files := [name for name in unknown if name not in spare]:
        reading.fault(
            say("It is not clear what is in {files}. Say what each file holds.", files=listing(files)),
            "roles",
        )
    elif "units" not in roles.values() and not reading.faults:
        reading.fault(
            say("No file says where people live. Add a file of shapes, or a table with coordinates."), "roles"
        )
    for role, count in Counter(roles.values()).items():
        if count > 1 and role not in (None, "unused", *SEVERAL):
            alike = listing(name for name in roles if roles[name] == role)
            reading.fault(say("{files} are said to hold the same thing. Use just one.", files=alike), "roles")
    return {
        role: [tables[name] for name in roles if roles[name] == role]
        for role in roles.values()
        if role and role != "unused"
    }


def _check_sexes(reading: Reading, tables: Mapping[str, Table], roles: Mapping[str, Role | None]) -> None:
    """A sheet without a role is passed over, which must not happen to half the people."""
    for table in (tables[name] for name, role in roles.items() if role == "table"):
        sexes = {band.sex: t.name for t in _siblings(table, tables.values()) if (band := sex_in_title(t))}
        pair = [sexes.get("m"), sexes.get("f")]
        if table.name in pair and (other := pair[pair[0] == table.name]) and roles[other] is None:
            fault = say(
                "{file} counts only one sex. Choose {other} as a table of people too, to add them up.",
                file=table.name,
                other=other,
            )
            reading.fault(fault, "roles")


def _role_in_name(table: Table) -> Role | None:
    """A sheet's own name counts before its file's."""
    for name in table.name.rpartition("/")[2].split(": ", 1)[::-1]:
        words = parts(name)
        for role, form in _IN_FILE_NAMES.items():
            if any(re.fullmatch(form, word) for word in words):
                return role
    return None


def _is_about_the_data(table: Table) -> bool:
    words = parts(re.split(r"/|: ", table.name)[-1])
    return any(re.fullmatch(_ABOUT_THE_DATA, word) for word in words)


def _has_polygons(table: Table) -> bool:
    shapes = () if table.shapes is None else table.shapes[:100]
    return any(shape is not None and shape.area > 0 for shape in shapes)


def _has_only_lines(table: Table) -> bool:
    """Such as roads, bus routes or rivers."""
    shapes = [] if table.shapes is None else [shape for shape in table.shapes[:100] if shape is not None]
    return bool(shapes) and all("Line" in shape.geom_type for shape in shapes)


def _has_people(table: Table, *, alone: bool = False) -> bool:
    return bool(population_column(table, alone=alone) or everyone_once(bands_of(table.columns)))


def _joins(units: Table, table: Table) -> bool:
    return _link(units, table) is not None


def _link(units: Table, table: Table) -> Link | None:
    known = _JOINS.setdefault(table, WeakKeyDictionary())
    if units not in known:
        known[units] = find_link(units, table).link
        if known[units] is None and table.read_all:
            # The region's rows may come late in a national table. If it is too long, its reader says so.
            with suppress(InputError):
                known[units] = find_link(units, table.whole()).link
    return known[units]


def _figures(table: Table) -> list[str]:
    return list(sample_numbers(table, [header for header in table.columns if not is_label(header)]))


def _is_lookup(table: Table, units: Table) -> bool:
    """It gives the units nothing but codes and names."""
    if population_column(table) or (link := _link(units, table)) is None:
        return False
    return _role_in_name(table) == "lookup" or set(_figures(table)) <= set(link.theirs)


def _may_hold_people(table: Table, units: Table) -> bool:
    if _has_polygons(table) or _is_of_other_things(table) or _is_about_the_data(table):
        return False
    if _evident_role(table) or not _figures(table):
        return False
    if _is_lookup(table, units):
        return False
    # Units that have their groups but no total lack nothing.
    return bool(population_column(table, alone=True)) or not bands_of(units.columns)


def _is_of_other_things(table: Table) -> bool:
    is_named_so = any(re.fullmatch(_OTHER_POINTS, word) for word in parts(title_of(table)))
    return _has_only_lines(table) or (
        is_located(table) and is_named_so and _role_in_name(table) != "practices"
    )


def _is_lived_in(table: Table) -> bool:
    header = population_column(table)
    return any((people > 0).any() for people in sample_numbers(table, [header] if header else []).values())


def _evident_role(table: Table) -> Role | None:
    headers, hinted = table.columns, _role_in_name(table)
    if is_located(table) and (hinted == "practices" or not population_column(table)):
        return "practices"
    if hinted in ("today", "projections", "distances"):
        return hinted
    if named(headers, "unit") and named(headers, "site", "practice"):
        is_assignment = len(headers) == 2 or named(headers, "share")
        return "today" if is_assignment else "distances"
    if mentioning(headers, "practice") and mentioning(headers, "patients"):
        return "today"
    return None


def _role_beside(table: Table, units: Table | None) -> Role | None:
    headers = table.columns
    if _has_polygons(table):
        return "uninhabited" if _role_in_name(table) == "uninhabited" and not _is_lived_in(table) else None
    if _is_of_other_things(table):
        return None
    if role := _evident_role(table):
        return role
    dated = any(re.search(r"_p\d$|^20[2-9]\d$", header) for header in headers)
    if dated or named(headers, "period"):
        return "projections"
    if named(headers, "practice"):
        return "today"
    if units is None or population_column(table) or bands_of(_figures(table)) or not _joins(units, table):
        return None
    return "lookup" if _is_lookup(table, units) else "indicators"
