"""A unit's people: the population, its groups, and both in later periods."""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.intake.columns.bands import bands_of
from solver.intake.columns.counted_rows import names_dimension
from solver.intake.columns.group_guesses import group_sets, likeliest_groups, unnamed_total
from solver.intake.columns.guesses import LATER_PERIOD, is_label, is_running_number, population_column
from solver.intake.columns.numbers import read_counts, read_numbers, sample_numbers
from solver.intake.columns.people_words import counts_others, is_count, is_everyone
from solver.intake.files.table import Table
from solver.intake.reading import Question, Reading, cells_of, columns_of, rows_of
from solver.intake.reshape.long_table import Wide
from solver.intake.words import fold, mentioning, named
from solver.messages import Message, listing, say
from solver.region.apportion import apportion

_RESERVED = ("id", "name", "lon", "lat", "population", "max_gps")
_LAST_PERIOD = 99

Columns = dict[str, Floats]


class _Slot(NamedTuple):
    """Where a file's column goes in the region. Periods are counted from 0."""

    period: int
    name: str


class People(NamedTuple):
    """The region's columns in each period, and the groups among them that make up the population.

    `header` is the population's in the file. `spent` are all the headers that count people or GPs.
    """

    periods: list[Columns]
    groups: tuple[str, ...]
    header: str | None
    spent: frozenset[str]


def read_people(reading: Reading, wide: Wide, ids: Sequence[str], used: Collection[str | None]) -> People:
    table = wide.table
    capacity = reading.column("max_gps", table, named(table.columns, "capacity"))
    missing = say(
        "{file}: which column holds the number of people? It has: {columns}. If none does, choose groups "
        "that add up to it, or add the table that has it.",
        file=table.name,
        columns=columns_of(table),
    )
    guess = wide.population or population_column(table)
    # Columns that count everyone once by their names need no total.
    summed = reading.choices.groups or (
        reading.choices.groups is None and likeliest_groups(table, None, list(table.columns), [])
    )
    if summed and not guess and not reading.as_it_is:
        guess, doubt = _total_beside(reading, table, summed, used)
        if doubt and reading.choices.population is None:
            reading.fault(doubt, "population", "scale_groups", "groups")
            reading.ask("scale_groups")
    if some := _only_some(reading, table, guess or ""):
        missing = say(
            "{file}: every row's {column} is {value}, so it may not count everyone. Use a table of all the "
            "people. If these are the people to plan for, choose their column or their groups.",
            file=table.name,
            column=some,
            value=table.texts(some, 1)[0],
        )
        guess, summed = None, reading.choices.groups or ()
    population = reading.column("population", table, guess, None if summed else missing)
    spare = [
        header
        for header in table.columns
        if header not in (*used, population, capacity)
        and header.lower() not in _RESERVED
        and not LATER_PERIOD.fullmatch(header)
    ]
    groups, sets = _choose_groups(reading, table, population, spare, wide.groups)
    names = ({population: "population"} if population else {}) | {group: group for group in groups}
    slots = _slots(table, names)
    counts = {slots[h]: values for h, values in read_counts(reading, table, list(slots), ids).items()}
    if reading.as_it_is:
        counts = _in_file_order(
            table, counts | _other_counts(reading, table, [h for h in spare if h not in groups])
        )
    limits = _slots(table, {capacity or "max_gps": "max_gps"})
    limits = {header: slot for header, slot in limits.items() if capacity or slot.period}
    periods: list[Columns] = [
        {} for _ in range(1 + max((s.period for s in (*counts, *limits.values())), default=0))
    ]
    for slot, values in counts.items():
        periods[slot.period][slot.name] = values
    if counts and not reading.as_it_is:
        periods = reconciled(reading, table, ids, periods, groups)
    for header, slot in limits.items():
        periods[slot.period][slot.name] = read_capacity(reading, table, header, ids)
    spent = frozenset(filter(None, (population, capacity, *periods[0], *chain.from_iterable(sets))))
    return People(periods, groups, population, spent)


def _total_beside(
    reading: Reading, table: Table, groups: Sequence[str], used: Collection[str | None]
) -> tuple[str | None, Message | None]:
    """A total under an unknown name is the population if the groups add up to it, and a doubt if nearly."""
    spare = [h for h in table.columns if h not in used and not is_label(h) and not LATER_PERIOD.fullmatch(h)]
    found = None if reading.choices.groups else unnamed_total(table, groups, spare)
    if found is None or found[1]:
        return found and found[0], None
    return None, say(
        "{file}: {column} is close to the sum of {groups}, but not the same. If it is the total, choose it "
        "as the number of people, and choose to scale the groups to it. If not, choose those groups.",
        file=table.name,
        column=found[0],
        groups=f"{groups[0]}..{groups[-1]}" if len(groups) > 3 else listing(groups),
    )


def _only_some(reading: Reading, table: Table, population: str) -> str | None:
    """The column that shows a download to be of one sex, one age band or something other than people."""
    if reading.as_it_is or len(table) < 2:
        return None
    chosen = {fold(header) for header in reading.choices.rows}
    for header, cells in table.columns.items():
        if not isinstance(value := cells[0], str) or fold(header) in chosen or len(set(cells)) > 1:
            continue
        is_code = value.isdigit() and mentioning([header], "id")
        is_part = (
            names_dimension(header) and not (is_everyone(value) or is_code) and bands_of([value], header)
        )
        is_other = is_count(population) and counts_others(value) and not mentioning([value], "population")
        if (is_part and mentioning([header], "sex") + mentioning([header], "group")) or is_other:
            return header
    return None


def read_capacity(reading: Reading, table: Table, header: str, ids: Sequence[str]) -> Floats:
    """Whole GPs, and NaN where blank."""
    values = read_numbers(reading, table, [header], "amount")[header]
    where = {"file": table.name, "column": header}
    if wrong := [k for k, cell in enumerate(table.columns[header]) if cell != "" and not values[k] >= 0]:
        reading.fault(
            say(
                "{file}: {column} is not a number of GPs in rows {rows}. Correct these, or leave them blank.",
                rows=cells_of(table, header, wrong, ids),
                **where,
            )
        )
    if len(partial := np.flatnonzero(values % 1 > 0)):
        rows = rows_of(table, partial, ids)
        reading.note(say("{file}: {column} was rounded up to whole GPs in rows {rows}.", rows=rows, **where))
    return np.ceil(values)


def reconciled(
    reading: Reading, table: Table, ids: Sequence[str], periods: Sequence[Columns], groups: Sequence[str]
) -> list[Columns]:
    """Each period that counts people with a population and all its groups, which add up to it exactly."""
    result: list[Columns] = []
    for given in periods:
        if not groups or {"population", *groups}.isdisjoint(given):
            result.append(dict(given))
            continue
        counts = np.column_stack([given[group] if group in given else result[0][group] for group in groups])
        total = given.get("population", counts.sum(axis=1))
        if any(group in given for group in groups):
            _report_differences(reading, table, ids, counts, total)
        off = abs(counts.sum(axis=1) - total) > 1e-6
        # Where all the groups are 0, the region's own mix is the best that is known.
        mix = np.where(counts.any(axis=1, keepdims=True), counts, np.nansum(counts, axis=0) + 1e-9)
        counts[off] = apportion(total[off], mix[off])
        result.append({"population": total} | dict(zip(groups, counts.T, strict=True)))
    return result


def _report_differences(
    reading: Reading, table: Table, ids: Sequence[str], counts: Floats, total: Floats
) -> None:
    counted = counts.sum(axis=1)
    difference = abs(counted - total)
    if len(wrong := np.flatnonzero(difference > counts.shape[1] / 2)):
        labels = [f"{unit}: {a:.10g} ≠ {b:.10g}" for unit, a, b in zip(ids, counted, total, strict=True)]
        where = {"file": table.name, "rows": rows_of(table, wrong, labels)}
        reading.repair(
            "scale_groups",
            say(
                "{file}: the groups do not add up to the population in rows {rows}. Choose groups that count "
                "everyone once, or choose to scale them to the population.",
                **where,
            ),
            say("{file}: the groups were scaled to the population in rows {rows}.", **where),
        )
    elif rounded := int((difference > 1e-6).sum()):
        reading.note(
            say(
                "{file}: groups that missed the population by rounding were adjusted (rows: {count:,}).",
                file=table.name,
                count=rounded,
            )
        )


def _choose_groups(
    reading: Reading, table: Table, population: str | None, spare: list[str], made: tuple[str, ...]
) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """The groups, and all the sets of columns that add up to the population."""
    sets = group_sets(table, population, spare) if population else []
    guess = made or likeliest_groups(table, population, spare, sets)
    asked = _spelled_out(reading, table, reading.ask("groups", guess))
    if taken := [header for header in asked if header not in spare]:
        reading.fault(
            say("{columns} cannot also be a group. Choose other groups.", columns=listing(taken)), "groups"
        )
    groups = tuple(header for header in asked if header in spare)
    figures = [h for h in spare if not (is_label(h) or named([h], "period") or is_running_number(table, h))]
    options = tuple(dict.fromkeys([*sample_numbers(table, figures), *groups]))
    question = Question(groups, options, tuple(sets), optional=True)
    reading.offer("groups", question)
    if reading.choices.groups is None and population and not reading.as_it_is:
        _note_guess(reading, table, question)
    return groups, sets


def _note_guess(reading: Reading, table: Table, groups: Question) -> None:
    if len(groups.suggestions) > 1 and groups.answer:
        reading.note(
            say(
                "{file}: several sets of columns each add up to the population ({sets}). The groups are "
                "{chosen}.",
                file=table.name,
                sets=listing(f"{found[0]}..{found[-1]}" for found in groups.suggestions),
                chosen=f"{groups.answer[0]}..{groups.answer[-1]}",
            )
        )
    elif groups.options and not groups.answer:
        reading.note(
            say(
                "{file}: no groups were taken, since {columns} do not add up to the population.",
                file=table.name,
                columns=listing(groups.options),
            )
        )


def _spelled_out(reading: Reading, table: Table, names: Sequence[str]) -> list[str]:
    """FIRST..LAST stands for those columns and all between them."""
    headers, found = list(table.columns), []
    for name in names:
        ends = [
            reading.header("groups", table, end)
            for end in ([name] if name in headers else name.split("..", 1))
        ]
        if ends[0] and ends[-1]:
            found += headers[headers.index(ends[0]) : headers.index(ends[-1]) + 1]
    return list(dict.fromkeys(found))


def _slots(table: Table, names: Mapping[str, str]) -> dict[str, _Slot]:
    """For these headers with their names in the region, and for those such as population_p2 beside them."""
    lowered = {header.lower(): name for header, name in names.items()} | {
        n.lower(): n for n in names.values()
    }
    return {header: _Slot(0, name) for header, name in names.items()} | {
        header: _Slot(int(found[2]) - 1, lowered[found[1].lower()])
        for header in table.columns
        if (found := LATER_PERIOD.fullmatch(header))
        and found[1].lower() in lowered
        and 1 < int(found[2]) <= _LAST_PERIOD
    }


def _other_counts(reading: Reading, table: Table, spare: Collection[str]) -> dict[_Slot, Floats]:
    """Columns that a scenario might name as groups. One that is not all counts is left out."""
    counts = {}
    for header, slot in _slots(table, {header: header for header in sample_numbers(table, spare)}).items():
        trial = reading.aside()
        values = read_counts(trial, table, [header], [])[header]
        if not trial.is_faulty and (not slot.period or _Slot(0, slot.name) in counts):
            counts[slot] = values
        else:
            reading.note(
                say(
                    "{file}: {column} is not all counts, so it cannot be a group.",
                    file=table.name,
                    column=header,
                )
            )
    return counts


def _in_file_order(table: Table, columns: dict[_Slot, Floats]) -> dict[_Slot, Floats]:
    order = {header: position for position, header in enumerate(table.columns)} | {"population": -1}
    return {
        slot: columns[slot] for slot in sorted(columns, key=lambda slot: order.get(slot.name, len(order)))
    }
