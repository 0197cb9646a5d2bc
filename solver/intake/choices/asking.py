"""How a choice is put to the user. Its option of `prepare` and its control in the dialog follow from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from pydantic import BaseModel, ConfigDict

from solver.messages import Message, say

Kind = Literal[
    "column", "columns", "groups", "system", "count", "number", "text", "tick", "option", "several", "rows"
]

# The name of a column, or "" for none.
Column = str | None

ROWS = say("Which rows count")
SYSTEM = say("Coordinate system")
LONGITUDE, LATITUDE = say("Longitude (or easting)"), say("Latitude (or northing)")
CAPACITY = say("Most GPs it can hold")


@dataclass(frozen=True, eq=False)
class Ask:
    """`label` and `help` are the dialog's, and `usage` is the option's help.

    The kind "columns" is a column for each of several files.
    A `rare` control stays folded away until it matters. `options` gives the words for fixed values.
    """

    kind: Kind
    label: Message
    usage: str
    help: Message | None = None
    rare: bool = False
    options: Mapping[str, Message] = field(default_factory=dict)
    metavar: str | None = None


class Part(BaseModel):
    """The choices of one section of the dialog, in its order. Each is annotated with an `Ask`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def asks(cls) -> dict[str, Ask]:
        fields = cls.model_fields.items()
        return {name: ask for name, declared in fields for ask in declared.metadata if isinstance(ask, Ask)}
