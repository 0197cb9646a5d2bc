"""What each file, sheet or layer holds."""

import re
from collections import Counter
from collections.abc import Mapping

from solver.messages import listing, say
from solver.region.files.table import Table
from solver.region.intake.choices import Role
from solver.region.intake.guesses import id_column, is_label, is_located, population_column
from solver.region.intake.matching import Ids
from solver.region.intake.numbers import sample_numbers
from solver.region.intake.reading import Reading
from solver.region.words import named, parts

_IN_FILE_NAMES: dict[Role, str] = {
    "uninhabited": r"uninhabited|parks?|woods?|forests?|parklar|orman\w*|issiz|wald|unbewohnt\w*",
    "practices": r"practices?|surgeries|centres|centers|asm|merkez\w*|praxis|praxen",
    "today": r"today|current|assignments?|bugun\w*|mevcut|atama\w*|zuordnung",
    "projections": r"projections?|forecasts?|projeksiyon\w*|tahmin\w*|prognose",
    "distances": r"distances?|travel|times|minutes|mesafe\w*|sure(ler)?|entfernung\w*|\w+zeiten",
}


def guess_roles(tables: Mapping[str, Table], given: Mapping[str, Role]) -> dict[str, Role | None]:
    """None where the user must say."""
    roles: dict[str, Role | None] = {name: given.get(name) for name in tables}
    open_tables = [table for name, table in tables.items() if not roles[name]]
    located = [table for table in open_tables if is_located(table)]
    if "units" not in roles.values() and (located or len(open_tables) == 1):
        roles[max(located or open_tables, key=_likeness_to_units).name] = "units"
    units = next((tables[name] for name, role in roles.items() if role == "units"), None)
    for table in open_tables:
        role = roles[table.name] or _role_beside(table, units)
        if roles[table.name] or role not in roles.values():
            roles[table.name] = role
    return roles


def tables_by_role(
    reading: Reading, tables: Mapping[str, Table], roles: Mapping[str, Role | None]
) -> dict[Role, Table]:
    unknown = [name for name, role in roles.items() if role is None]
    if sheets := [name for name in unknown if ": " in name and "units" in roles.values()]:
        reading.note(say("These sheets or layers were not used: {names}.", names=listing(sheets)))
    if files := [name for name in unknown if name not in sheets]:
        reading.fault(
            say("It is not clear what is in {files}. Say what each file holds.", files=listing(files)),
            "roles",
        )
    elif "units" not in roles.values() and not reading.faults:
        reading.fault(
            say("No file says where people live. Add a file of shapes, or a table with coordinates."), "roles"
        )
    for role, count in Counter(roles.values()).items():
        if count > 1 and role not in (None, "unused"):
            alike = listing(name for name in roles if roles[name] == role)
            reading.fault(say("{files} are said to hold the same thing. Use just one.", files=alike), "roles")
    return {role: tables[name] for name, role in roles.items() if role and role != "unused"}


def _role_in_name(table: Table) -> Role | None:
    words = parts(table.name.rpartition("/")[2])
    return next((r for r, form in _IN_FILE_NAMES.items() if any(re.fullmatch(form, w) for w in words)), None)


def _has_polygons(table: Table) -> bool:
    shapes = () if table.shapes is None else table.shapes[:100]
    return any(shape is not None and shape.area > 0 for shape in shapes)


def _likeness_to_units(table: Table) -> tuple[bool, bool, bool]:
    return _role_in_name(table) is None, _has_polygons(table), population_column(table) is not None


def _role_beside(table: Table, units: Table | None) -> Role | None:
    headers, hinted = table.columns, _role_in_name(table)
    units_need_people = units is not None and population_column(units) is None
    if _has_polygons(table):
        return hinted if hinted == "uninhabited" else None
    if is_located(table) and (hinted == "practices" or not population_column(table)):
        return "practices"
    if hinted in ("today", "projections", "distances"):
        return hinted
    if named(headers, "unit") and named(headers, "site", "practice"):
        is_assignment = len(headers) == 2 or named(headers, "share")
        return "today" if is_assignment else "distances"
    if units_need_people:
        return "table"
    if named(headers, "period") or any(re.search(r"_p\d$|^20[2-9]\d$", header) for header in headers):
        return "projections"
    if named(headers, "practice"):
        return "today"
    key = id_column(units) if units and not population_column(table) else None
    if units and key and (own := Ids(units.texts(key)).likeliest_column(table)):
        return (
            "indicators"
            if sample_numbers(table, [h for h in headers if h != own and not is_label(h)])
            else "lookup"
        )
    return None
