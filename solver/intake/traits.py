"""What a table's name, shapes and columns give away about what it holds."""

import re
from collections.abc import Iterable
from contextlib import suppress
from weakref import WeakKeyDictionary

from solver.errors import InputError
from solver.intake.choices import Role
from solver.intake.columns.bands import bands_of, everyone_once
from solver.intake.columns.guesses import (
    id_column,
    id_or_name_column,
    is_label,
    is_located,
    name_column,
    population_column,
)
from solver.intake.columns.numbers import sample_numbers
from solver.intake.files.table import Table
from solver.intake.joins.keys import Link, find_link
from solver.intake.joins.matching import Ids
from solver.intake.reshape.stacks import title_of
from solver.intake.words import WORDS, parts

_IN_FILE_NAMES: dict[Role, str] = {
    "uninhabited": r"uninhabited|parks?|woods?|forests?|parklar|orman\w*|issiz|wald|unbewohnt\w*",
    "practices": r"practices?|surgeries|centres|centers|asm|merkez\w*|praxis|praxen",
    "today": r"today|current|assignments?|registrations?|bugun\w*|mevcut|atama\w*|zuordnung",
    "projections": r"projections?|forecasts?|projeksiyon\w*|tahmin\w*|prognose",
    "lookup": r"lookups?|crosswalk|esleme\w*",
    "distances": r"distances?|travel|times|minutes|mesafe\w*|sure(ler)?|entfernung\w*|\w+zeiten",
}
# Points that a town's GIS file holds beside its practices.
_OTHER_POINTS = r"schools?|stops?|stations?|pharmacies|hospitals?|okul\w*|durak\w*|eczane\w*|schulen"
_MEDICAL = re.compile(r"practices?|surgery|clinics?|medic\w+|health\w*|saglik|sagligi|asm|\w*praxis|\w*arzt")
_ABOUT_THE_DATA = r"notes?|contents|cover|codebook|variables|metadata|dictionary|readme|aciklama\w*|hinweise"
_SAMPLE = 100
# The dialog asks in every round, and a national table takes a while.
_LINKS: WeakKeyDictionary[Table, WeakKeyDictionary[Table, Link | None]] = WeakKeyDictionary()


def role_in_name(table: Table) -> Role | None:
    """A sheet's own name counts before its file's."""
    for name in table.name.rpartition("/")[2].split(": ", 1)[::-1]:
        words = parts(name)
        for role, form in _IN_FILE_NAMES.items():
            if any(re.fullmatch(form, word) for word in words):
                return role
    return None


def is_about_the_data(table: Table) -> bool:
    words = parts(re.split(r"/|: ", table.name)[-1])
    return any(re.fullmatch(_ABOUT_THE_DATA, word) for word in words)


def is_of_other_things(table: Table) -> bool:
    """A layer of roads, schools or bus stops."""
    is_named_so = any(re.fullmatch(_OTHER_POINTS, word) for word in parts(title_of(table)))
    return has_only_lines(table) or (is_named_so and is_located(table) and role_in_name(table) != "practices")


def is_layer_of_unknown_points(table: Table) -> bool:
    """One of a GIS file's layers, whose title, headers and names say nothing of doctors."""
    if ": " not in table.name or table.shapes is None or has_polygons(table) or is_of_other_things(table):
        return False
    names = table.texts(header, _SAMPLE) if (header := name_column(table)) else []
    words = {word for text in (title_of(table), *table.columns, *names) for word in parts(text)}
    is_medical = any(not WORDS[kind].isdisjoint(words) for kind in ("doctor", "fte", "patients"))
    is_named_so = any(map(_MEDICAL.fullmatch, words)) or role_in_name(table) == "practices"
    return not (is_medical or is_named_so or has_people(table))


def has_polygons(table: Table) -> bool:
    shapes = () if table.shapes is None else table.shapes[:_SAMPLE]
    return any(shape is not None and shape.area > 0 for shape in shapes)


def has_only_lines(table: Table) -> bool:
    shapes = [] if table.shapes is None else [shape for shape in table.shapes[:_SAMPLE] if shape is not None]
    return bool(shapes) and all("Line" in shape.geom_type for shape in shapes)


def has_people(table: Table, *, alone: bool = False) -> bool:
    return bool(population_column(table, alone=alone) or everyone_once(bands_of(table.columns)))


def is_lived_in(table: Table) -> bool:
    header = population_column(table)
    return any((people > 0).any() for people in sample_numbers(table, [header] if header else []).values())


def figures_of(table: Table) -> list[str]:
    return list(sample_numbers(table, [header for header in table.columns if not is_label(header)]))


def code_forms(table: Table, header: str | None = None) -> set[str]:
    """Such as A99999999, for a column's or the ids' codes, where they are too long to be row numbers."""
    header = header or id_or_name_column(table)
    texts = table.texts(header, _SAMPLE) if header else []
    forms = {re.sub(r"[^\W\d]", "A", re.sub(r"\d", "9", text)) for text in texts}
    return {form for form in forms if "9999" in form}


def is_matrix(table: Table, places: Iterable[Table]) -> bool:
    """Places head its columns. Small numbers do not count, since ages and years head columns too."""
    headers = [header for header in table.columns if not (header.isdecimal() and len(header) < 5)]
    for some in places:
        for key in filter(None, {id_column(some), name_column(some)}):
            hits = Ids(some.texts(key)).hits(headers)
            if hits > 1 and 2 * hits >= min(len(some), len(table.columns)):
                return True
    return False


def link_between(places: Table, table: Table) -> Link | None:
    known = _LINKS.setdefault(table, WeakKeyDictionary())
    if places not in known:
        known[places] = find_link(places, table).link
        if known[places] is None and table.read_all:
            # The region's rows may come late in a national table. If it is too long, its reader says so.
            with suppress(InputError):
                known[places] = find_link(places, table.whole()).link
    return known[places]
