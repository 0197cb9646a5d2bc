"""Tables that complete each other, unlike those that are alternatives, such as two years."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from weakref import WeakKeyDictionary

from solver.intake.columns.ages import EVERYONE, Sex, tiling, without_sex
from solver.intake.columns.guesses import id_or_name_column, name_column
from solver.intake.files.table import Table, as_text
from solver.intake.joins.keys import key_texts
from solver.intake.joins.matching import Ids
from solver.intake.reshape.ground import side_by_side
from solver.intake.reshape.stacks import bands_in_titles, sex_in_title, title_of
from solver.intake.today.register import site_id_column
from solver.intake.traits import code_forms, has_people, has_polygons, is_matrix, link_between, role_in_name
from solver.intake.words import fold, mentioning, named, names_rows

# The dialog asks in every round, and large layers take a while.
_NEIGHBOURS: WeakKeyDictionary[Table, WeakKeyDictionary[Table, bool]] = WeakKeyDictionary()


def councils(best: Sequence[Table], tables: Sequence[Table]) -> list[Table] | None:
    """The `best` tables of units and any more of their kind, if they all lie side by side."""
    found = [t for t in tables if t in best or any(_is_another_council(t, other) for other in best)]
    return found if all(_are_neighbours(*pair) for pair in combinations(found, 2)) else None


def _is_another_council(table: Table, units: Table) -> bool:
    """Its name is no hint, since councils are called New Forest or Merkez too."""
    if has_polygons(table) and has_polygons(units):
        is_of_the_kind = has_people(table) or bool(code_forms(table) & code_forms(units))
    else:
        is_of_the_kind = has_people(table) and _headers(table) == _headers(units)
    return is_of_the_kind and _are_neighbours(table, units)


def _are_neighbours(first: Table, second: Table) -> bool:
    """Areas of one kind on different ground."""
    known = _NEIGHBOURS.setdefault(first, WeakKeyDictionary())
    if second not in known:
        is_alike = (
            _headers(first) & _headers(second)
            or code_forms(first) & code_forms(second)
            or (has_people(first) and has_people(second))
        )
        known[second] = bool(is_alike) and side_by_side(first, second)
    return known[second]


def _headers(table: Table) -> set[str]:
    return {fold(header) for header in table.columns if not names_rows(header)}


def share_out(tables: Sequence[Table], units: Table) -> bool:
    """Each is about other units than the rest, but for a few along a border."""
    seen: set[int] = set()
    for table in tables:
        if (link := link_between(units, table)) is None:
            return False
        ids = Ids(ours := key_texts(units, link.ours))
        found = {ids.spelling(text) for text in set(key_texts(table, link.theirs))}
        rows = {row for row, text in enumerate(ours) if text in found}
        if not rows or len(rows & seen) > len(rows) / 3:
            return False
        seen |= rows
    return True


def tell_different_things(tables: Sequence[Table]) -> bool:
    return all(_headers(first) != _headers(second) for first, second in combinations(tables, 2))


def by_sex_or_age(best: Sequence[Table], tables: Sequence[Table]) -> list[list[str]]:
    """The ways to count everyone: sheets for males and females do so together, and one for persons alone."""
    if (bands := bands_in_titles(best)) and len({band.ages for band in bands}) > 1:
        once = tiling(EVERYONE, [band for band in bands if band != EVERYONE]) or [EVERYONE]
        if found := [table.name for table, band in zip(best, bands, strict=True) if band in once]:
            return [found]
    ways: list[tuple[str, ...]] = []
    for table in best:
        sexes = by_sex(table, tables)
        if "all" in sexes and len(sexes) > 1:
            ways.append((sexes["all"],))
        else:
            ways.append((sexes["m"], sexes["f"]) if sexes.keys() == {"m", "f"} else (table.name,))
    return [list(names) for names in dict.fromkeys(ways)]


def by_sex(table: Table, tables: Iterable[Table]) -> dict[Sex, str]:
    """Its name, and those that differ from it only in the sex. None of them if its name tells no sex."""

    def family(some: Table) -> tuple[str, str]:
        return some.name.partition(": ")[0] if ": " in some.name else "", without_sex(title_of(some))

    alike = [other for other in tables if sex_in_title(table) and family(other) == family(table)]
    return {band.sex: other.name for other in alike if (band := sex_in_title(other))}


def are_councils_practices(tables: Sequence[Table]) -> bool:
    """All are named as practices, and each has enough of them to show that it covers other ground."""
    are_named = all(role_in_name(table) == "practices" and len(table) > 2 for table in tables)
    return are_named and all(side_by_side(*pair) for pair in combinations(tables, 2))


def tells_of_practices(table: Table, practices: Table, units: Table) -> bool:
    """It gives the practices further columns, such as their lists or their GPs, and names no unit."""
    if has_polygons(table) or role_in_name(table) == "distances" or named(table.columns, "unit", "distance"):
        return False
    if not tell_different_things([table, practices]) or is_matrix(table, [units]):
        return False
    if (key := _practices_column(table, practices)) is None:
        return False
    # A practice's row may name the area that it stands in, but a table of registrations has many.
    if len(set(table.columns[key])) == len(table) != len(units):
        return True
    # Counts of GPs or patients may match small ids by chance.
    counts = [header for kind in ("doctor", "fte", "patients") for header in mentioning(table.columns, kind)]
    others = [header for header in table.columns if header != key and header not in counts]
    lettered = {form for form in code_forms(units) if not form.isdecimal()}
    if role_in_name(table) == "today" or any(code_forms(table, header) & lettered for header in others):
        return False
    known = [_labels(units, h) for h in {id_or_name_column(units), name_column(units)} if h]
    return not any(2 * len(ids & _labels(table, header)) > len(ids) for ids in known for header in others)


def _practices_column(table: Table, practices: Table) -> str | None:
    """It has the practices' codes or names letter for letter. A looser search of national files is slow."""
    ours = {site_id_column(practices, "practice"), name_column(practices)}
    known = {header: _labels(practices, header) for header in ours if header}
    for header in table.columns:
        theirs = _labels(table, header)
        for our_header, ids in known.items():
            # Small numbers match any count, unless the headers agree too.
            is_telling = (
                fold(header) == fold(our_header)
                or mentioning([header], "practice")
                or not all(text.isdecimal() and len(text) < 4 for text in ids)
            )
            if is_telling and 2 * len(ids & theirs) >= min(len(ids), len(theirs)) > 0:
                return header
    return None


def _labels(table: Table, header: str) -> set[str]:
    return {as_text(cell).casefold().lstrip("0") for cell in set(table.columns[header])} - {""}
