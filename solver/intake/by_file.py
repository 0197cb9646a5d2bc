"""One question that each of several files answers for itself."""

from collections.abc import Sequence

from solver.intake.files.table import Table
from solver.intake.reading import Question, Reading


def chosen_for(reading: Reading, setting: str, table: Table) -> str | None:
    """The user's column for this table. A file's name also stands for its sheets, and may have a folder."""
    chosen: dict[str, str] = getattr(reading.choices, setting)
    for_file = (
        column
        for file, column in chosen.items()
        if file.endswith(f"/{table.name}") or table.name.startswith(f"{file}: ")
    )
    return chosen.get(table.name) or next(for_file, None)


def offer_by_file(
    reading: Reading, setting: str, tables: Sequence[Table], headers: Sequence[str | None]
) -> None:
    answers = {table.name: header for table, header in zip(tables, headers, strict=True)}
    if answers:
        reading.offer(setting, Question(answers, by_column={t.name: tuple(t.columns) for t in tables}))


def column_by_file(
    reading: Reading, setting: str, tables: Sequence[Table], guesses: Sequence[str | None]
) -> list[str | None]:
    headers = [
        reading.header(setting, table, name) if (name := chosen_for(reading, setting, table)) else guess
        for table, guess in zip(tables, guesses, strict=True)
    ]
    offer_by_file(reading, setting, tables, headers)
    return headers
