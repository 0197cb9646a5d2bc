"""What each file, sheet or layer holds."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from solver.intake.choices import Role
from solver.intake.columns.ages import sex_of
from solver.intake.columns.bands import bands_of
from solver.intake.columns.guesses import (
    is_located,
    population_column,
)
from solver.intake.companions import (
    are_councils_practices,
    by_sex,
    by_sex_or_age,
    councils,
    share_out,
    tell_different_things,
    tells_of_practices,
)
from solver.intake.files.table import Table
from solver.intake.reading import Reading
from solver.intake.reshape.stacks import stacked
from solver.intake.today.postcode_forms import postcode_column
from solver.intake.today.recognise import todays_roles
from solver.intake.traits import (
    figures_of,
    has_only_lines,
    has_people,
    has_polygons,
    is_about_the_data,
    is_layer_of_unknown_points,
    is_lived_in,
    is_matrix,
    is_of_other_things,
    link_between,
    role_in_name,
)
from solver.intake.words import mentioning, named
from solver.messages import Message, listing, say

# The roles that several tables may have at once.
SEVERAL: frozenset[Role] = frozenset({"units", "table", "practices", "indicators", "lookup", "postcodes"})
# The dialog asks in every round, and what is found out about a table is kept by that table.
_STACKS: WeakKeyDictionary[Table, tuple[list[Table], Table]] = WeakKeyDictionary()


class Guessed(NamedTuple):
    """A role is None where the user must say. `ties` are tables that fit one role equally well."""

    roles: dict[str, Role | None]
    ties: list[tuple[Role, list[str]]]

    @property
    def tied(self) -> set[str]:
        return {name for _, names in self.ties for name in names}


def guess_roles(tables: Mapping[str, Table], given: Mapping[str, Role]) -> Guessed:
    given = {**todays_roles(tables), **given}
    guessed = Guessed({name: given.get(name) for name in tables}, [])
    roles = guessed.roles

    def waiting() -> list[Table]:
        """Another year or sex of a table in use has no role of its own."""
        free = [t for name, t in tables.items() if not roles[name] and name not in guessed.tied]
        return [t for t in free if not _twin_in_use(t, tables, roles) or role_in_name(t)]

    def award(role: Role, rivals: Sequence[Table], units: Table | None) -> None:
        options = together(role, rivals, units)
        if role == "indicators":
            roles.update({name: role for (name,) in options if ": " not in name or len(options) == 1})
        elif len(options) > 1:
            guessed.ties.append((role, [name for names in options for name in names]))
        elif options:
            roles.update(dict.fromkeys(options[0], role))

    if "units" not in roles.values():
        located = [table for table in waiting() if is_located(table) and not has_only_lines(table)]
        award("units", waiting() if len(waiting()) == 1 else located, None)
    units = units_of(tables, roles)
    if units is None and guessed.ties:
        units = tables[guessed.ties[0][1][0]]
    if units is not None and "table" not in roles.values() and population_column(units) is None:
        award("table", [table for table in waiting() if _may_hold_people(table, units)], units)
    if not any(_has_places(tables[name]) for name, role in roles.items() if role == "practices"):
        award("practices", [t for t in waiting() if _role_beside(t, units) == "practices"], units)
    practices = [table for name, table in tables.items() if roles[name] == "practices"]
    practices = [max(practices, key=_has_places)] if practices else []
    if units is not None and practices:
        roles.update({t.name: "practices" for t in waiting() if tells_of_practices(t, practices[0], units)})
    rivals: dict[Role, list[Table]] = defaultdict(list)
    for table in waiting():
        is_wide = units is not None and not is_located(table) and is_matrix(table, [units, *practices])
        role = "distances" if is_wide and not _evident_role(table) else _role_beside(table, units)
        if role and (role not in roles.values() or role == "indicators"):
            rivals[role].append(table)
    for role, fitting in rivals.items():
        award(role, fitting, units)
    return guessed


def _twin_in_use(table: Table, tables: Mapping[str, Table], roles: Mapping[str, Role | None]) -> str | None:
    """A table of units or people with the same columns."""
    used = (tables[name] for name, role in roles.items() if role in ("units", "table"))
    alike = (other for other in used if (other.shapes is None) == (table.shapes is None))
    return next((other.name for other in alike if other.columns.keys() == table.columns.keys()), None)


def units_of(tables: Mapping[str, Table], roles: Mapping[str, Role | None]) -> Table | None:
    """All the units in one table, to try other tables against."""
    if not (found := [tables[name] for name, role in roles.items() if role == "units"]):
        return None
    first, *rest = found
    if not rest:
        return first
    if first not in _STACKS or _STACKS[first][0] != rest:
        _STACKS[first] = rest, stacked(found)
    return _STACKS[first][1]


def together(role: Role, tables: Sequence[Table], units: Table | None) -> list[list[str]]:
    """The ways to fill the role that fit equally well. Tables that complete each other are one way."""
    names = _fittest(role, tables, units)
    best = [table for table in tables if table.name in names]
    if role == "units" and len(side_by_side := councils(best, tables) or ()) > 1:
        return [[table.name for table in side_by_side]]
    if units is not None and len(tables) > 1 and role in ("table", "lookup"):
        joined = [table for table in tables if _joins(units, table)]
        if len(joined) > 1 and share_out(joined, units):
            return [[table.name for table in joined]]
    if role in ("units", "table"):
        return by_sex_or_age(best, tables)
    if role == "lookup" and best and tell_different_things(best):
        return [names]
    if role == "practices" and units is not None and best:
        completing = all(tells_of_practices(t, best[0], units) for t in best[1:])
        if completing or are_councils_practices(best):
            return [names]
    return [[name] for name in names]


def _fittest(role: Role, tables: Sequence[Table], units: Table | None) -> list[str]:
    """Those of these tables that fit the role best."""

    def merit(table: Table) -> tuple[bool, ...]:
        hinted = role_in_name(table)
        counts_people = has_people(table, alone=role == "table")
        if role == "units":
            return hinted is None, has_polygons(table), counts_people
        if role == "uninhabited":
            return has_polygons(table), hinted == role
        if role == "practices":
            return is_located(table), hinted == role, not has_polygons(table), not counts_people
        joins = units is not None and _joins(units, table)
        if role == "table":
            return not is_about_the_data(table), joins, hinted is None, counts_people
        return not is_about_the_data(table), hinted == role, _role_beside(table, units) == role, joins

    merits = (
        {table.name: merit(table) for table in tables} if len(tables) > 1 and role != "indicators" else {}
    )
    return [table.name for table in tables if not merits or merits[table.name] == max(merits.values())]


def several_fit(role: Role, names: Sequence[str]) -> Message:
    if {sex_of(name.rpartition(": ")[2]) for name in names} >= {"m", "f"}:
        return say(
            "{names} fit equally well. Choose one that counts everyone, or both those of males and of "
            "females, which are then added up.",
            names=listing(names, 20),
        )
    if role in SEVERAL:
        return say(
            "{names} fit equally well. Choose the one to use or, if each holds only a part, all the parts.",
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
    for tie in guessed.ties:
        reading.fault(several_fit(*tie), "roles")
    _check_sexes(reading, tables, roles)
    unknown = [name for name, role in roles.items() if role is None and name not in guessed.tied]
    has_units = "units" in roles.values() or bool(guessed.ties)

    def is_spare(table: Table) -> bool:
        if "practices" not in roles.values() and is_layer_of_unknown_points(table):
            return False
        return ": " in table.name or is_about_the_data(table) or has_only_lines(table)

    if spare := [name for name in unknown if has_units and is_spare(tables[name])]:
        reading.note(not_used(spare))
    twins = {name: _twin_in_use(tables[name], tables, roles) for name in unknown if name not in spare}
    for name in filter(twins.get, twins):
        fault = say(
            "{file} has the same columns as {other}. If it is a newer copy, remove {other}. If it holds "
            "further areas or people, give both the same role.",
            file=name,
            other=twins[name],
        )
        reading.fault(fault, "roles")
    if files := [name for name, twin in twins.items() if not twin]:
        reading.fault(
            say("It is not clear what is in {files}. Say what each file holds.", files=listing(files)),
            "roles",
        )
    elif "units" not in roles.values() and not reading.is_faulty:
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
    for table in (tables[name] for name, role in roles.items() if role in ("units", "table")):
        sexes = by_sex(table, tables.values())
        pair = [sexes.get("m"), sexes.get("f")]
        if table.name in pair and (other := pair[pair[0] == table.name]) and roles[other] is None:
            fault = say(
                "{file} counts only one sex. Give {other} the same role, to add them up.",
                file=table.name,
                other=other,
            )
            reading.fault(fault, "roles")


def _has_places(table: Table) -> bool:
    return is_located(table) or bool(postcode_column(table))


def _joins(units: Table, table: Table) -> bool:
    return link_between(units, table) is not None


def _is_lookup(table: Table, units: Table) -> bool:
    """It gives the units nothing but codes and names."""
    if population_column(table) or (link := link_between(units, table)) is None:
        return False
    return role_in_name(table) == "lookup" or set(figures_of(table)) <= set(link.theirs)


def _may_hold_people(table: Table, units: Table) -> bool:
    if has_polygons(table) or is_of_other_things(table) or is_about_the_data(table):
        return False
    if _evident_role(table) or not figures_of(table):
        return False
    if _is_lookup(table, units):
        return False
    # Units that have their groups but no total lack nothing.
    return bool(population_column(table, alone=True)) or not bands_of(units.columns)


def _evident_role(table: Table) -> Role | None:
    headers, hinted = table.columns, role_in_name(table)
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
    if has_polygons(table):
        return "uninhabited" if role_in_name(table) == "uninhabited" and not is_lived_in(table) else None
    if is_of_other_things(table) or is_layer_of_unknown_points(table):
        return None
    if role := _evident_role(table):
        return role
    dated = any(re.search(r"_p\d$|^20[2-9]\d$", header) for header in headers)
    if dated or named(headers, "period"):
        return "projections"
    if named(headers, "practice"):
        return "today"
    if units is None or population_column(table) or bands_of(figures_of(table)) or not _joins(units, table):
        return None
    return "lookup" if _is_lookup(table, units) else "indicators"
