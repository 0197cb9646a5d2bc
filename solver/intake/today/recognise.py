"""Tables that evidently hold branches, plots, a directory of postcodes, or practices known by postcode."""

import re
from collections.abc import Mapping

from solver.intake.choices import Role
from solver.intake.columns.guesses import id_column, is_located, name_column, population_column
from solver.intake.files.table import Table
from solver.intake.today.postcode_forms import has_postcodes_and_places, postcode_column
from solver.intake.words import mentioning, parts

_POSTCODES = r"postcodes?|codepoint|codepo|onspd|nspl|plz|postleitzahlen|zipcodes?"
_BRANCHES = r"e?branch(e?s)?|sube\w*|zweigprax\w+|filialen?"
_PLOTS = r"plots?|candidates?|arsa\w*|aday\w*|grundstuc\w+"
_PRACTICES = r"practices?|surgeries|epraccur|gps?|asm|praxis|praxen"
_PARENT = r"parent|branch|sube|hauptpraxis"
_SAMPLE = 100


def todays_roles(tables: Mapping[str, Table]) -> dict[str, Role]:
    """The other tables are left out."""
    roles: dict[str, Role] = {name: "postcodes" for name in tables if _is_directory(tables[name], tables)}
    listed = {name: table for name, table in tables.items() if name not in roles and _lists_sites(table)}
    for name, table in listed.items():
        others = [other for other in listed.values() if other is not table]
        if _is_called(table, _PLOTS) or (_is_called(table, "sites") and _has_practices(others, table)):
            roles[name] = "sites"
        elif _holds_branches(table, others):
            roles[name] = "branches"
        elif not is_located(table) and _is_about_practices(table):
            roles[name] = "practices"
    return roles if len(tables) > 1 else {}


def _is_called(table: Table, form: str) -> bool:
    return any(re.fullmatch(form, word) for word in parts(re.split(r"/|: ", table.name)[-1]))


def _has_areas(table: Table) -> bool:
    shapes = () if table.shapes is None else table.shapes[:_SAMPLE]
    return any(shape is not None and shape.area > 0 for shape in shapes)


def _is_directory(table: Table, tables: Mapping[str, Table]) -> bool:
    if not has_postcodes_and_places(table) or _is_about_practices(table):
        return False
    others = [other for other in tables.values() if other is not table]
    if not any(map(postcode_column, others)) or not any(
        _has_areas(t) or population_column(t) for t in others
    ):
        return False
    if _is_called(table, _POSTCODES):
        return not (population_column(table) or _has_areas(table)) or any(map(_has_areas, others))
    is_keyed = next(iter(table.columns)) == postcode_column(table) and not name_column(table)
    return is_keyed and not (population_column(table) or _is_called(table, f"{_BRANCHES}|{_PLOTS}|sites"))


def _lists_sites(table: Table) -> bool:
    """Each row is one place where nobody lives."""
    if population_column(table) and not _is_called(table, _PRACTICES):
        return False
    if is_located(table):
        return not _has_areas(table) or _is_called(table, _PLOTS)
    header = postcode_column(table)
    is_named = _is_called(table, _BRANCHES) or (header and _is_called(table, _PLOTS))
    return bool(is_named or (header and 2 * len(set(table.columns[header])) > len(table)))


def _is_about_practices(table: Table) -> bool:
    worded = any(mentioning(table.columns, kind) for kind in ("practice", "doctor", "patients"))
    return worded or _is_called(table, _PRACTICES)


def _has_practices(others: list[Table], table: Table) -> bool:
    return any(_is_called(other, _PRACTICES) for other in others) and not _is_about_practices(table)


def _holds_branches(table: Table, others: list[Table]) -> bool:
    if _is_called(table, _BRANCHES):
        return bool(others) or not _is_called(table, _PRACTICES)
    worded = [h for h in table.columns if any(re.fullmatch(_PARENT, word) for word in parts(h))]
    # A register of practices may name their parents too, but those are in no other file of sites.
    parents = {text for header in worded for text in table.texts(header)}
    if any("branch" in parts(header) for header in worded):
        parents.update(
            text for header in mentioning(table.columns, "practice") for text in table.texts(header)
        )
    keys = ((other, id_column(other, "practice")) for other in others)
    return not _is_called(table, _PRACTICES) and any(
        key and not parents.isdisjoint(other.texts(key)) for other, key in keys
    )
