"""Rows that are the sum of other rows, such as a town among its own neighbourhoods."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.intake.columns.counted_rows import codes_of
from solver.intake.columns.guesses import name_column, text_columns
from solver.intake.files.table import Table
from solver.intake.reading import Reading, rows_of
from solver.intake.words import WORDS, is_code, parts
from solver.messages import say

# So many different parts do not add up to another row by chance.
_CONVINCING = 5
_EXACT = 0.51
# Offices round or blur each row by itself, so a total may miss its parts by this share.
_BLUR = 0.005
_COVERED = 0.75
_GRID_CELL = re.compile(r"N\d{3,}_?E\d{3,}|E\d{3,}_?N\d{3,}")
_SAYS_ALL = WORDS["total"] | {"all", "subtotal", "toplami", "geneli", "zwischensumme"}


def parts_only(
    reading: Reading, table: Table, ids: Sequence[str], people: Floats | None, shapes: np.ndarray | None
) -> Flags:
    """The rows that are not totals."""
    kept = np.ones(len(table), dtype=bool)
    totals = {} if people is None else _totals(table, ids, np.nan_to_num(people), shapes)
    if people is None or not totals:
        return kept
    rows = sorted(totals)
    names = table.texts(name) if (name := name_column(table)) else ids
    labels = [
        unit if unit == name else f"{unit} {name}".strip() for unit, name in zip(ids, names, strict=True)
    ]
    where = {"file": table.name, "rows": rows_of(table, rows, labels), "people": people[rows].sum()}
    sure = all(totals.values())
    treatment = reading.ask("totals", "leave-out" if sure else None)
    doubt = say(
        "{file}: rows {rows} hold the sum of other rows (people: {people:,.0f}). Say whether they "
        "are totals to leave out, or areas to keep.",
        **where,
    )
    if treatment == "leave-out":
        kept[rows] = False
        reading.note(
            say(
                "{file}: rows {rows} are totals of other rows, and were left out (people: {people:,.0f}).",
                **where,
            )
        )
    elif treatment is None and not reading.as_it_is:
        reading.fault(doubt, "totals")
    elif treatment is None:
        reading.note(
            say(
                "{file}: rows {rows} hold the sum of other rows (people: {people:,.0f}). If they "
                "are totals, remove them.",
                **where,
            )
        )
    return kept


def _totals(table: Table, ids: Sequence[str], people: Floats, shapes: np.ndarray | None) -> dict[int, bool]:
    names = table.texts(name) if (name := name_column(table)) else ids
    said = [
        k
        for k, labels in enumerate(zip(ids, names, strict=True))
        if _SAYS_ALL.intersection(parts(" ".join(labels)))
    ]
    totals: dict[int, bool] = {}
    for row, others in (
        *_beside(said, people),
        *_by_code(ids, people, shapes),
        *_by_parent(table, ids, names),
        *_by_cover(shapes),
    ):
        if _is_sum(people, row, others):
            totals[row] = True
        elif _is_sum(people, row, others, _BLUR):
            totals.setdefault(row, False)
    # A grand total is the sum of the rest only once the subtotals are gone, and they only without it.
    rest = np.array([k for k in np.flatnonzero(people > 0) if k not in totals], dtype=np.int64)
    if len(rest) > 3:
        top = int(rest[people[rest].argmax()])
        below = rest[rest != top]
        blocks = _blocks(people, rest) or _blocks(people, rest[::-1])
        if not blocks and abs(people[below].sum() - 2 * people[top]) < _EXACT:
            blocks = _blocks(people, below) or _blocks(people, below[::-1])
        are_exact = bool(blocks)
        blocks = blocks or _blocks(people, rest, _BLUR) or _blocks(people, rest[::-1], _BLUR)
        below = np.setdiff1d(below, blocks)
        sure = len(set(people[below])) >= _CONVINCING
        totals |= dict.fromkeys(blocks, sure and are_exact)
        if top not in blocks and _is_sum(people, top, below):
            totals[top] = sure or top in said
        elif top not in blocks and (sure or top in said) and _is_sum(people, top, below, _BLUR):
            totals[top] = top in said
    return totals


def _is_sum(people: Floats, row: int, others: Sequence[int] | Ints, blur: float = 0) -> bool:
    miss = abs(people[others].sum() - people[row])
    return (people[others] > 0).sum() > 1 and miss < _EXACT + blur * people[row]


def _run_after(sums: Floats, at: int, blur: float = 0) -> int | None:
    """The end of the rows after `at` that add up to it. `sums` is cumulative, from 0."""
    wanted = 2 * sums[at + 1] - sums[at]
    end = int(np.searchsorted(sums, wanted - _EXACT))
    end -= end == len(sums) or (end > 0 and wanted - sums[end - 1] < sums[end] - wanted)
    allowed = _EXACT + blur * (sums[at + 1] - sums[at])
    return end if at + 1 < end and abs(sums[end] - wanted) < allowed else None


def _blocks(people: Floats, rows: Ints, blur: float = 0) -> list[int]:
    """The heads of blocks that make up the whole table, each a total followed by its parts."""
    sums, heads, at = np.append(0, np.cumsum(people[rows])), [], 0
    while at < len(rows):
        if (end := _run_after(sums, at, blur)) is None:
            return []
        heads.append(int(rows[at]))
        at = end
    return heads if 1 < len(heads) <= len(rows) / 3 else []


def _beside(said: list[int], people: Floats) -> Iterator[tuple[int, Ints]]:
    """A row that calls itself a total, with the rows just after or before it that add up to it."""
    for order in (np.arange(len(people)), np.arange(len(people))[::-1]):
        sums = np.append(0, np.cumsum(np.maximum(people[order], 0)))
        for row in said:
            if end := _run_after(sums, at := int(order[row]), _BLUR):
                yield row, order[at + 1 : end]


def _by_code(ids: Sequence[str], people: Floats, shapes: np.ndarray | None) -> Iterator[tuple[int, Ints]]:
    """Where the codes have levels. Among many without, a few rows are their neighbours' sum by chance."""
    if all(_GRID_CELL.search(code) or code.endswith("00") for code in ids):
        return
    pairs = [(row, others) for row, others in _under_code(ids) if (people[others] > 0).sum() > 1]
    hold_their_parts = {row for row, others in pairs if people[row] >= (1 - _BLUR) * people[others].sum()}
    if len(hold_their_parts) >= len({row for row, _ in pairs}) / 2:
        yield from ((row, others) for row, others in pairs if not _lies_beside(shapes, row, others))


def _lies_beside(shapes: np.ndarray | None, row: int, others: Ints) -> bool:
    """A polygon that is clearly smaller than its supposed parts is not their whole."""
    if shapes is None or any(shape is None for shape in shapes[[row, *others]]):
        return False
    return bool(0 < shapes[row].area < sum(shape.area for shape in shapes[others]) * _COVERED)


def _under_code(ids: Sequence[str]) -> Iterator[tuple[int, Ints]]:
    """01 or 0100 above 0101 and 0102. Plain numbers from 1 up have no such order."""
    order = sorted(range(len(ids)), key=ids.__getitem__)
    codes = [ids[k] for k in order]
    for row, code in enumerate(ids):
        stem = code.rstrip("0") if code.endswith("00") else code
        if stem and not (code.isdecimal() and code[0] != "0" and len(code) < 5):
            within = [
                k for k in order[bisect_left(codes, stem) : bisect_left(codes, stem + "\uffff")] if k != row
            ]
            for length in {len(ids[k]) for k in within}:
                yield row, np.array([k for k in within if len(ids[k]) == length])


def _by_parent(table: Table, ids: Sequence[str], names: Sequence[str]) -> Iterator[tuple[int, Ints]]:
    """A row that others name as their district. A neighbourhood may share that name, but not the sum."""
    rows_called: dict[str, list[int]] = {}
    for row, labels in enumerate(zip(ids, names, strict=True)):
        for label in set(labels):
            rows_called.setdefault(label, []).append(row)
    texts = text_columns(table, table.columns)
    for header in (h for h in table.columns if h in texts or is_code(h)):
        parents = table.texts(header)
        if parents != list(names) and len(distinct := dict.fromkeys(parents)) < len(table) / 2 + 1:
            codes = codes_of(parents)
            for code, parent in enumerate(distinct):
                for row in rows_called.get(parent, ()):
                    yield row, np.setdiff1d(np.flatnonzero(codes == code), row)


def _by_cover(shapes: np.ndarray | None) -> Iterator[tuple[int, Ints]]:
    """A polygon that lies over smaller ones."""
    if shapes is None:
        return
    import shapely  # A table of points does not need it.

    try:
        with np.errstate(all="ignore"):
            areas = np.nan_to_num(shapely.area(shapes))
            sound = np.where((areas > 0) & shapely.is_valid(shapes), shapes, np.array(None))
            outer, inner = shapely.STRtree(shapely.point_on_surface(sound)).query(sound, "contains")
    except shapely.errors.GEOSException:  # Damaged shapes are reported when they are placed.
        return
    smaller = areas[inner] < areas[outer]
    for row in np.unique(outer[smaller]):
        yield int(row), inner[smaller & (outer == row)]
