"""A unit's people: the population, its groups, and both in later periods."""

import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from solver.arrays import Floats
from solver.intake.columns.bands import bands_of
from solver.intake.columns.counted_rows import names_dimension
from solver.intake.columns.group_guesses import group_sets, likeliest_groups
from solver.intake.columns.guesses import LATER_PERIOD, is_label, is_running_number, population_column
from solver.intake.columns.numbers import read_counts, read_numbers, sample_numbers
from solver.intake.columns.people_words import counts_others, is_count, is_everyone
from solver.intake.files.table import Table
from solver.intake.reading import Question, Reading, cells_of, columns_of, rows_of
from solver.intake.reshape.long_table import Wide
from solver.intake.words import fold, mentioning, named
from solver.messages import listing, say
from solver.region.apportion import apportion

_RESERVED = ("id", "name", "lon", "lat", "population", "max_gps")


def read_people(
    reading: Reading, wide: Wide, ids: Sequence[str], used: Collection[str | None]
) -> tuple[dict[str, Floats], tuple[str, ...]]:
    """The region's columns, and the groups among them that make up the population."""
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
    groups = _choose_groups(reading, table, population, spare, wide.groups)
    keys = ({population: "population"} if population else {}) | {group: group for group in groups}
    keys |= _later_columns(table, keys)
    columns = {keys[h]: values for h, values in read_counts(reading, table, list(keys), ids).items()}
    if reading.as_it_is:
        columns = _in_file_order(table, columns | _other_counts(reading, table, set(spare) - set(groups)))
    elif columns:
        columns = reconciled(reading, table, ids, columns, groups)
    limits = {capacity: "max_gps"} if capacity else {}
    for header, key in (limits | _later_columns(table, limits or {"max_gps": "max_gps"})).items():
        columns[key] = read_capacity(reading, table, header, ids)
    return columns, groups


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
    reading: Reading, table: Table, ids: Sequence[str], columns: Mapping[str, Floats], groups: Sequence[str]
) -> dict[str, Floats]:
    """Every period with a population and all its groups, which add up to it exactly."""
    if not groups:
        return dict(columns)
    result: dict[str, Floats] = {}
    for suffix in sorted(
        {"", *(f"_p{found[2]}" for key in columns if (found := LATER_PERIOD.fullmatch(key)))}
    ):
        counts = np.column_stack(
            [columns[g + suffix] if g + suffix in columns else result[g] for g in groups]
        )
        total = columns.get(f"population{suffix}", counts.sum(axis=1))
        if any(group + suffix in columns for group in groups):
            _report_differences(reading, table, ids, counts, total)
        off = abs(counts.sum(axis=1) - total) > 1e-6
        # Where all the groups are 0, the region's own mix is the best that is known.
        mix = np.where(counts.any(axis=1, keepdims=True), counts, np.nansum(counts, axis=0) + 1e-9)
        counts[off] = apportion(total[off], mix[off])
        result[f"population{suffix}"] = total
        result |= {group + suffix: values for group, values in zip(groups, counts.T, strict=True)}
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
) -> tuple[str, ...]:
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
    reading.questions["groups"] = Question(groups, options, tuple(sets), optional=True)
    if reading.choices.groups is None and population and not reading.as_it_is:
        _note_guess(reading, table, reading.questions["groups"])
    return groups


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


def _later_columns(table: Table, keys: Mapping[str, str]) -> dict[str, str]:
    """The headers such as population_p2 that go with these, and the region's names for them."""
    lowered = {header.lower(): key for header, key in keys.items()} | {
        key.lower(): key for key in keys.values()
    }
    return {
        header: f"{lowered[found[1].lower()]}_p{int(found[2])}"
        for header in table.columns
        if (found := LATER_PERIOD.fullmatch(header)) and found[1].lower() in lowered
    }


def _other_counts(reading: Reading, table: Table, spare: Collection[str]) -> dict[str, Floats]:
    """Columns that a scenario might name as groups. One that is not all counts is left out."""
    keys = {header: header for header in sample_numbers(table, spare)}
    counts = {}
    for header, key in (keys | _later_columns(table, keys)).items():
        trial = Reading(reading.choices)
        values = read_counts(trial, table, [header], [])[header]
        if not trial.faults and (header in keys or re.sub(r"_p\d+$", "", key) in counts):
            counts[key] = values
        else:
            reading.note(
                say(
                    "{file}: {column} is not all counts, so it cannot be a group.",
                    file=table.name,
                    column=header,
                )
            )
    return counts


def _in_file_order(table: Table, columns: dict[str, Floats]) -> dict[str, Floats]:
    order = {header: position for position, header in enumerate(table.columns)} | {"population": -1}
    return {key: columns[key] for key in sorted(columns, key=lambda key: order.get(key, len(order)))}
