"""One pass over a user's files: the questions that came up, what went wrong and what was repaired."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.errors import InputError
from solver.intake.choices import Choices
from solver.intake.files.table import Table
from solver.intake.words import fold
from solver.messages import Message, listing, say

_ROWS_NAMED = 25


@dataclass(frozen=True)
class Question:
    """A setting that matters for these files. `answer` is the user's or a guess; None if there is neither."""

    answer: Any
    options: tuple[str, ...] = ()
    suggestions: tuple[Any, ...] = ()
    optional: bool = False
    recommendation: Message | None = None
    by_column: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


class JoinedRow(NamedTuple):
    """An area as the shapes and as the table call it, with its row there and the people that it got."""

    area: str
    found: str
    row: int
    people: float


@dataclass(frozen=True)
class Report:
    """All that one pass had to say. `unsettled` names the settings that could cure the faults.

    While `waiting`, the travel times are still being worked out, and straight lines are in their place.
    """

    choices: Choices
    questions: Mapping[str, Question]
    faults: tuple[Message, ...]
    notes: tuple[Message, ...]
    unsettled: tuple[str, ...]
    waiting: bool
    joined: tuple[JoinedRow, ...]
    joined_files: tuple[str, str]


@dataclass
class _Collected:
    questions: dict[str, Question] = field(default_factory=dict)
    faults: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    unsettled: list[str] = field(default_factory=list)
    waiting: bool = False
    joined: tuple[JoinedRow, ...] = ()
    joined_files: tuple[str, str] = ("", "")


@dataclass(frozen=True)
class Reading:
    """The user's choices, and a place for the steps to leave questions, faults and notes.

    No step reads what another has left here: what it needs from an earlier step is an argument.
    Only whoever began the pass takes the `report`.

    `as_it_is` is for commands that take a region file directly: every column of counts is kept
    as written, for the scenario to choose from.
    """

    choices: Choices
    as_it_is: bool = False
    _collected: _Collected = field(default_factory=_Collected, kw_only=True)
    _unasked: tuple[str, ...] = field(default=(), kw_only=True)

    def aside(self) -> "Reading":
        """For a trial with the same choices, of which the user hears nothing."""
        return Reading(self.choices, self.as_it_is)

    def without(self, *settings: str) -> "Reading":
        """For steps to which these settings do not apply: they get no answer, and put no question."""
        choices = self.choices.model_copy(update=dict.fromkeys(settings))
        return replace(self, choices=choices, _unasked=(*self._unasked, *settings))

    def report(self) -> Report:
        said = self._collected
        return Report(
            self.choices,
            dict(said.questions),
            tuple(said.faults),
            tuple(said.notes),
            tuple(said.unsettled),
            said.waiting,
            said.joined,
            said.joined_files,
        )

    @property
    def is_faulty(self) -> bool:
        return bool(self._collected.faults)

    def ask(self, setting: str, guess: Any = None, **details: Any) -> Any:
        """The user's answer, or else the guess."""
        given = getattr(self.choices, setting)
        answer = guess if given is None else given
        self.offer(setting, Question(answer, **details))
        return answer

    def offer(self, setting: str, question: Question) -> None:
        """Shows a question as the step has worked it out."""
        if setting not in self._unasked:
            self._collected.questions[setting] = question

    def wait(self) -> None:
        self._collected.waiting = True

    def show_join(self, files: tuple[str, str], rows: Sequence[JoinedRow]) -> None:
        self._collected.joined_files, self._collected.joined = files, tuple(rows)

    def column(
        self, setting: str, table: Table, guess: str | None, missing: Message | None = None
    ) -> str | None:
        """The chosen or guessed column. With a message for when it is `missing`, it is required."""
        answer = self.ask(setting, guess, options=tuple(table.columns), optional=missing is None)
        header = self.header(setting, table, answer) if answer else None
        if missing and not answer:
            self.fault(missing, setting)
        self.offer(setting, Question(header, tuple(table.columns), optional=missing is None))
        return header

    def header(self, setting: str, table: Table, name: str) -> str | None:
        """The table's own spelling of a column that the user named."""
        if name in table.columns:
            return name
        if len(alike := [header for header in table.columns if fold(header) == fold(name)]) == 1:
            return alike[0]
        self.fault(
            say(
                "{file} has no column “{column}”. Its columns are: {columns}.",
                file=table.name,
                column=name,
                columns=columns_of(table),
            ),
            setting,
        )
        return None

    def repair(self, setting: str, fault: Message, note: Message, people: Message | None = None) -> bool:
        """Whether the user has allowed a repair. If so it is noted; if not, its cause is a fault.

        `people` follows either, and says how many it concerns.
        """
        allowed = bool(self.ask(setting))
        for message in filter(None, (note if allowed else fault, people)):
            if allowed:
                self.note(message)
            else:
                self.fault(message, setting)
        return allowed

    def fault(self, message: Message, *settings: str) -> None:
        _add_new(self._collected.faults, [message])
        _add_new(self._collected.unsettled, settings)

    def note(self, *messages: Message) -> None:
        _add_new(self._collected.notes, messages)

    def stop_if_faulty(self) -> None:
        if self.is_faulty:
            raise InputError(*self._collected.faults)


def _add_new(known: list[Any], items: Iterable[Any]) -> None:
    known += [item for item in items if item not in known]


def people_of(table: Table, people: Floats | None, rows: np.ndarray) -> Message | None:
    """What goes with a message about these rows."""
    if people is None or not (count := np.nansum(np.maximum(people[rows], 0))):
        return None
    return say("{file}: those rows hold {people:,.0f} people.", file=table.name, people=count)


def columns_of(table: Table) -> str:
    return listing(table.columns, 20)


def rows_of(table: Table, positions: Iterable[int], labels: Sequence[str] | None = None) -> str:
    """Rows as the user can find them, such as "5 (S0103), 9 (S0107)"."""
    return listing(
        (f"{table.rows[k]} ({labels[k][:60]})" if labels and labels[k] else table.rows[k] for k in positions),
        _ROWS_NAMED,
    )


def cells_of(table: Table, header: str, positions: Iterable[int], labels: Sequence[str]) -> str:
    """Rows with what they hold in one column, such as "5 (S0103) “*”"."""
    texts = table.columns[header]
    return listing((f"{rows_of(table, [k], labels)} “{str(texts[k])[:30]}”" for k in positions), _ROWS_NAMED)
