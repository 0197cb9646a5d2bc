"""Options that the files allow. The dialog takes them up, and `prepare` names them."""

from typing import Any

from solver.intake.reading import Question, Reading
from solver.messages import Message


def take_up(
    reading: Reading, setting: str, advice: Message | None, answer: Any = True, **details: Any
) -> Any:
    """The user's choice. Without one, the `answer` if there is `advice` for it and advice is followed."""
    chosen = getattr(reading.choices, setting)
    if chosen is None and advice and reading.choices.as_recommended:
        chosen = answer
    reading.offer(setting, Question(chosen, recommendation=None if chosen else advice, **details))
    return chosen
