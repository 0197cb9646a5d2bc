"""Sentences for users, kept apart from their values so that they can be stored and translated."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

Value = str | int | float

_SETTINGS = "_settings"


@dataclass(frozen=True)
class Message:
    """An English `str.format` template and its values."""

    template: str
    values: Mapping[str, Value]

    def __str__(self) -> str:
        return self.template.format(**self.values)

    def to_dict(self) -> dict[str, Any]:
        return {"template": self.template, "values": dict(self.values)}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Message":
        return cls(stored["template"], stored["values"])


def say(template: str, /, **values: Any) -> Message:
    """Make a message. The template must be a literal: translators' tools look for these calls."""
    return Message(template, {name: _plain(value) for name, value in values.items()})


def repair(sentence: Message, **settings: Any) -> Message:
    """Advice that carries the settings to change, so that they are stored and sent with it."""
    return Message(sentence.template, {**sentence.values, _SETTINGS: json.dumps(settings)})


def settings_in(message: Message) -> dict[str, Any] | None:
    """What following a `repair` changes, ready for `Scenario.changed`. None for any other message."""
    return json.loads(str(message.values[_SETTINGS])) if _SETTINGS in message.values else None


def listing(names: Iterable[object], most: int = 8) -> str:
    """The first few names, and how many more there are, in no particular language."""
    texts = [str(name) for name in names]
    shown = ", ".join(texts[:most])
    return shown if len(texts) <= most else f"{shown} (+{len(texts) - most})"


def _plain(value: Any) -> Value:
    value = value.item() if hasattr(value, "item") else value
    return value if isinstance(value, int | float) else str(value)
