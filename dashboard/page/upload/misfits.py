"""Choices that name a column or a value which the files, as they are now, do not have."""

from typing import Any

from solver.intake.choices import ASKS, Choices
from solver.intake.reading import Question, Report
from solver.intake.words import fold
from solver.messages import Message, listing


def without_misfits(choices: Choices, report: Report) -> tuple[Choices, list[tuple[Message, str]]]:
    """The choices that still fit, and the label and value of each that does not."""
    changes, lost = {}, []
    for setting in (setting for setting in report.unsettled if setting in ASKS):
        if chosen := getattr(choices, setting):
            kept, gone = _split(ASKS[setting].kind, chosen, report.questions.get(setting, Question(None)))
            if gone:
                changes[setting] = kept
                lost.append((ASKS[setting].label, listing(gone)))
    return choices.model_copy(update=changes), lost


def _split(kind: str, chosen: Any, question: Question) -> tuple[Any, list[str]]:
    if kind in ("column", "groups", "several"):
        known = set(map(fold, question.options))
        names = [chosen] if kind == "column" else chosen
        return None, [name for name in names if known and fold(name) not in known]
    if kind == "columns":
        gone = [file for file, name in chosen.items() if name not in question.by_column.get(file, [name])]
        return {file: name for file, name in chosen.items() if file not in gone}, [
            chosen[file] for file in gone
        ]
    if kind == "rows":
        known_values = {fold(header): values for header, values in question.by_column.items()}
        gone = [
            header
            for header, values in chosen.items()
            if fold(header) not in known_values or not set(values) <= set(known_values[fold(header)])
        ]
        kept = {header: values for header, values in chosen.items() if header not in gone}
        return kept, [f"{header} = {listing(chosen[header] or '–', 3)}" for header in gone]
    return chosen, []
