"""What each file, sheet or layer holds."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from solver.intake.choices import Role
from solver.intake.columns.bands import bands_of, everyone_once
from solver.intake.columns.guesses import is_label, is_located, population_column
from solver.intake.columns.numbers import sample_numbers
from solver.intake.files.table import Table
from solver.intake.joins.keys import Link, find_link
from solver.intake.reading import Reading
from solver.intake.words import mentioning, named, parts
from solver.messages import Message, listing, say

_IN_FILE_NAMES: dict[Role, str] = {
    "uninhabited": r"uninhabited|parks?|woods?|forests?|parklar|orman\w*|issiz|wald|unbewohnt\w*",
    "practices": r"practices?|surgeries|centres|centers|asm|merkez\w*|praxis|praxen",
    "today": r"today|current|assignments?|registrations?|bugun\w*|mevcut|atama\w*|zuordnung",
    "projections": r"projections?|forecasts?|projeksiyon\w*|tahmin\w*|prognose",
    "lookup": r"lookups?|crosswalk|esleme\w*",
    "distances": r"distances?|travel|times|minutes|mesafe\w*|sure(ler)?|entfernung\w*|\w+zeiten",
}
_ABOUT_THE_DATA = r"notes?|contents|cover|codebook|variables|metadata|dictionary|readme|aciklama\w*|hinweise"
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
            if not roles[name] and not any(name in own for own in guessed.ties)
        ]
        return [t for t in free if t.columns.keys() not in used or _role_in_name(t)]

    def award(role: Role, rivals: Sequence[Table], units: Table | None) -> None:
        best = fittest(role, rivals, units)
        if role == "indicators":
            best = [name for name in best if ": " not in name or len(best) == 1]
        elif len(best) > 1:
            guessed.ties.append(best)
            return
        roles.update(dict.fromkeys(best, role))

    if "units" not in roles.values():
        award("units", [table for table in waiting() if is_located(table) or len(waiting()) == 1], None)
    units = next((tables[name] for name, role in roles.items() if role == "units"), None)
    if units is None and guessed.ties:
        units = tables[guessed.ties[0][0]]
    if units is not None and "table" not in roles.values() and population_column(units) is None:
        award("table", [table for table in waiting() if _may_hold_people(table, units)], units)
    rivals: dict[Role, list[Table]] = defaultdict(list)
    for table in waiting():
        if (role := _role_beside(table, units)) and (role not in roles.values() or role == "indicators"):
            rivals[role].append(table)
    for role, own in rivals.items():
        award(role, own, units)
    return guessed


def fittest(role: Role, tables: Sequence[Table], units: Table | None) -> list[str]:
    """Those of these tables that fit the role best."""

    def merit(table: Table) -> tuple[bool, ...]:
        hinted = _role_in_name(table)
        has_people = bool(
            population_column(table, alone=role == "table") or everyone_once(bands_of(table.columns))
        )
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
    return say("{names} fit equally well. Choose the one to use.", names=listing(names, 20))


def not_used(names: Sequence[str]) -> Message:
    return say("These sheets or layers were not used: {names}.", names=listing(names))


def tables_by_role(
    reading: Reading, tables: Mapping[str, Table], guessed: Guessed
) -> dict[Role, list[Table]]:
    """One for each role, but any number of tables of indicators."""
    roles = guessed.roles
    for names in guessed.ties:
        reading.fault(several_fit(names), "roles")
    unknown = [
        name for name, role in roles.items() if role is None and not any(name in own for own in guessed.ties)
    ]
    has_units = "units" in roles.values() or bool(guessed.ties)
    if spare := [
        name for name in unknown if has_units and (": " in name or _is_about_the_data(tables[name]))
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
        if count > 1 and role not in (None, "unused", "indicators"):
            alike = listing(name for name in roles if roles[name] == role)
            reading.fault(say("{files} are said to hold the same thing. Use just one.", files=alike), "roles")
    return {
        role: [tables[name] for name in roles if roles[name] == role]
        for role in roles.values()
        if role and role != "unused"
    }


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


def _joins(units: Table, table: Table) -> bool:
    return _link(units, table) is not None


def _link(units: Table, table: Table) -> Link | None:
    """The dialog asks in every round, and a national table takes a while."""
    known = _JOINS.setdefault(table, WeakKeyDictionary())
    if units not in known:
        known[units] = find_link(units, table).link
    return known[units]


def _figures(table: Table) -> list[str]:
    return list(sample_numbers(table, [header for header in table.columns if not is_label(header)]))


def _is_lookup(table: Table, units: Table) -> bool:
    """It gives the units nothing but codes and names."""
    if population_column(table) or (link := _link(units, table)) is None:
        return False
    return _role_in_name(table) == "lookup" or set(_figures(table)) <= set(link.theirs)


def _may_hold_people(table: Table, units: Table) -> bool:
    if _has_polygons(table) or _is_about_the_data(table) or _evident_role(table) or not _figures(table):
        return False
    if _is_lookup(table, units):
        return False
    # Units that have their groups but no total lack nothing.
    return bool(population_column(table, alone=True)) or not bands_of(units.columns)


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
        return "uninhabited" if _role_in_name(table) == "uninhabited" else None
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
