"""Which rows of a register count. Registers also list closed practices, and pharmacies and other services."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags
from solver.intake.columns.counted_rows import chosen_rows, counts_twice, shape_of
from solver.intake.columns.guesses import is_label, name_column
from solver.intake.files.table import Table
from solver.intake.reading import Question, Reading
from solver.intake.words import fold, mentioning, parts, spelled_alike
from solver.messages import Message, listing, say

_STATUS = re.compile(
    r"(org\w*?|practice|branch|record|current|is)?(status|durumu?|active|aktif|aktiv|closed|dormant)(code|name)?"
    r"|(prescribing)?setting|(non)?primaryrole\w*|amenity|healthcare|etat|statut|estado|situacao|stato"
)
_CLOSING = re.compile(
    r"(date)?(of|de)?(clos(e|ed|ing|ure)|ceas|terminat|deregist|kapan|bitis|schliessung|fermeture)\w*"
    r"|(legal|operational|registration)?(enddate|dateend(ed)?)"
    r"|(effective|valid|active|open|gultig|date)(to|until|bis|end)(date)?"
)
# Databases write a far date for no end.
_NO_END = re.compile(r"|.*(9999|2999|2099).*")
_KIND = re.compile(r"type|kind|category|class|service|role|contract|turu?|tipi?|art|typ")
_CLOSED = r"closed|dormant|inactive|ceased|kapali|kapandi|geschlossen|gesloten|cerrad[oa]|chius[oa]"
_OTHER_SERVICES = (
    r"pharmac\w+|chemists?|farmacia|dent(?:al|ist)\w*|optic\w+|veterin\w+|eczane\w*|apothe\w+|zahnarzt\w*"
)
_NO_PRACTICE = re.compile(
    rf"\b({_CLOSED}|{_OTHER_SERVICES}|proposed|terminated|merged|pasif|fermee?|hospitals?|hospice|prison|"
    r"(care|nursing) homes?|walk in|out of hours|hastane\w*|krankenhaus)\b"
)
# A practice may well be named after a hospital, or share its building with a dentist.
_IN_A_NAME = re.compile(rf".*\b({_CLOSED})\b|(?!.*\b(?:medical|health|doctors))(?:.* )?({_OTHER_SERVICES})\b")
# A column of our own, with the word in each name that suggests a closed practice or another service.
_NAME_SAYS = "(name)"
_ADDRESS = re.compile(r"add?res\w*|addr|street|road|lane|avenue|cad\w*|sok\w*|strasse")
_FEW_VALUES = 30


class Listed(NamedTuple):
    """A table of sites, with each row's id, and whether that site concerns the region."""

    table: Table
    ids: list[str]
    is_local: Flags


def rows_that_count(reading: Reading, setting: str, files: Sequence[Listed]) -> list[Flags] | None:
    """By file, or None while that is to be chosen. A site that loses its rows in one file does so in all."""
    files = [file._replace(table=_with_telling_words(file.table)) for file in files]
    cells: dict[str, list] = {}
    for file in files:
        for header, column in file.table.columns.items():
            cells[header] = [*cells[header], *column] if header in cells else list(column)
    chosen = chosen_rows(reading, setting, Table(listing(file.table.name for file in files), cells, ()))
    counted = [_with_values(file.table, chosen) for file in files]
    gone = {site for file, kept in zip(files, counted, strict=True) for site in _lost(file.ids, kept)}
    counted = [
        kept & np.array([site not in gone for site in file.ids], dtype=bool)
        for file, kept in zip(files, counted, strict=True)
    ]
    answers: dict[str, tuple[str, ...]] = {}
    options: dict[str, tuple[str, ...]] = {}
    for file, kept in zip(files, counted, strict=True):
        local, rows = file.table.take(np.flatnonzero(file.is_local)), np.flatnonzero(file.is_local & kept)
        doubts = _ask_about(reading, setting, file.table, rows, [file.ids[k] for k in rows], chosen)
        for header in local.columns:
            values = tuple(dict.fromkeys([*local.texts(header), *chosen.get(header, ())]))
            if header in chosen or header in doubts or (_is_kind(header) and 1 < len(values) <= _FEW_VALUES):
                answers[header] = () if header in doubts else chosen.get(header, values)
                options[header] = tuple(dict.fromkeys([*options.get(header, ()), *values]))
            if chosen.get(header) and len(chosen[header]) < len(values):
                reading.note(_what_counted(local, header, chosen[header]))
    if options:
        reading.offer(setting, Question(answers, by_column=options))
    return counted if all(answers.values()) else None


def _what_counted(table: Table, header: str, values: tuple[str, ...]) -> Message:
    if header == _NAME_SAYS:
        rows = zip(table.texts(name_column(table) or header), table.texts(header), strict=True)
        names = listing(name for name, word in rows if word not in values)
        return say("{file}: left out because of the name: {names}.", file=table.name, names=names)
    return say(
        "{file}: only the rows whose {column} is {values} were counted.",
        file=table.name,
        column=header,
        values=listing((value or "–" for value in values), 12),
    )


def _with_telling_words(table: Table) -> Table:
    names = table.texts(header) if (header := name_column(table)) else []
    found = (_IN_A_NAME.match(" ".join(parts(name))) for name in names)
    words = [word[1] or word[2] if word else "" for word in found]
    return replace(table, columns={**table.columns, _NAME_SAYS: words}) if any(words) else table


def _with_values(table: Table, chosen: dict[str, tuple[str, ...]]) -> Flags:
    kept = np.ones(len(table), dtype=bool)
    for header, values in chosen.items():
        if values and header in table.columns:
            labels = {_label(value) for value in values}
            kept &= np.array([_label(text) in labels for text in table.texts(header)], dtype=bool)
    return kept


def _label(text: str) -> str:
    """Registers are typed by many hands."""
    return unicodedata.normalize("NFKC", text).casefold().removesuffix(".")


def _lost(ids: list[str], kept: Flags) -> set[str]:
    return set(ids) - {site for site, counts in zip(ids, kept, strict=True) if counts} - {""}


def _ask_about(
    reading: Reading,
    setting: str,
    whole: Table,
    rows: np.ndarray,
    ids: list[str],
    chosen: dict[str, tuple[str, ...]],
) -> list[str]:
    """The columns in which these rows still differ in a way that matters. Each becomes a fault."""
    table = whole.take(rows)
    counts = {h: Counter(spelled_alike(table.texts(h))) for h in table.columns if not chosen.get(h)}
    varied = [header for header, values in counts.items() if len(values) > 1]
    # Choosing a status usually settles the closing dates and the names too.
    doubts = (
        [h for h in varied if _tells_practices_apart(whole, h, counts[h])]
        or [h for h in varied if _CLOSING.fullmatch(fold(h)) and any(map(_NO_END.fullmatch, counts[h]))]
        or [h for h in varied if h == _NAME_SAYS]
    )
    shape = shape_of(table, ids, (), None) if len(set(ids)) < len(ids) else None
    # What differs in every row, such as each GP's name, leaves nothing to choose by.
    choosable = [h for h in counts if h not in doubts and (len(counts[h]) < len(ids) or len(set(ids)) == 1)]
    repeats = [h for h in shape.dimensions if h in choosable] if shape and shape.is_long else []
    doubts += [header for header in counts if header in chosen and header not in (*doubts, *repeats)]
    for header in (*doubts, *repeats):
        values = listing((f"“{value}” ({count})" for value, count in counts[header].most_common()), 12)
        where = {"file": table.name, "column": header, "values": values}
        if header in repeats:
            fault = say(
                "{file} has several rows for each practice, which differ in {column}: {values}. Choose "
                "which rows count.",
                **where,
            )
        elif header == _NAME_SAYS:
            names = table.texts(name_column(table) or header)
            fault = say(
                "{file}: by their names, {names} may be closed or be other services. Choose which rows count "
                "under {column}: only the blank to leave them out, or more of {values} to keep some.",
                names=listing(name for name, word in zip(names, table.texts(header), strict=True) if word),
                **where,
            )
        else:
            fault = say(
                "{file} may list closed practices or other services. In the region, {column} is {values}. "
                "Choose which rows count.",
                **where,
            )
        reading.fault(fault, setting)
    return [*doubts, *repeats]


def are_parts(header: str, values: tuple[str, ...]) -> bool:
    """Whether a practice's rows with these values add up, as those of males and of females do."""
    is_history = _STATUS.fullmatch(fold(header)) or _CLOSING.fullmatch(fold(header))
    return not is_history and not counts_twice(header, values, dict.fromkeys(values, 0))


def _is_kind(header: str) -> bool:
    return any(map(_KIND.fullmatch, parts(header)))


def _tells_practices_apart(whole: Table, header: str, values: Iterable[str]) -> bool:
    if _STATUS.fullmatch(fold(header)):
        return True
    is_named = mentioning([header], "name") or mentioning([header], "place") or is_label(header)
    if not _is_kind(header) and (is_named or any(map(_ADDRESS.fullmatch, parts(header)))):
        return False
    if len(set(whole.columns[header])) > min(_FEW_VALUES, len(whole) - (not _is_kind(header))):
        return False
    labels = (words for words in map(parts, values) if not any(map(_ADDRESS.fullmatch, words)))
    return any(_NO_PRACTICE.search(" ".join(words)) for words in labels)
