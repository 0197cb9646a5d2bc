"""Streets, railways, water and names to draw under the districts, at several levels of detail.

It is held packed, as text, and opened only to be drawn: a worker never pays for it.
"""

import base64
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from solver.arrays import Floats
from solver.errors import InputError
from solver.json_file import refuse_newer
from solver.messages import say

FORMAT = 1
CREDIT = "© OpenStreetMap contributors"
CREDIT_LINK = "https://www.openstreetmap.org/copyright"
# Coordinates are whole numbers of steps, each about a metre.
STEPS_A_DEGREE = 100_000
_MOST_BYTES = 60_000_000

# From the bottom of the picture to its top.
LineKind = Literal["shore", "river", "minor", "rail", "main", "motorway"]
# The first has the best claim to room.
LabelKind = Literal["city", "town", "suburb", "neighbourhood", "street"]


def _paired(path: list[int]) -> list[int]:
    if len(path) % 2:
        raise ValueError("a path holds pairs")
    return path


_Steps = Annotated[int, Field(ge=-360 * STEPS_A_DEGREE, le=360 * STEPS_A_DEGREE)]
# Longitude and latitude of the first point, then the change to each next one: x, y, dx, dy, dx, dy...
Path = Annotated[list[_Steps], Field(min_length=4), AfterValidator(_paired)]
# Text, kind, longitude, latitude, and degrees anticlockwise from east, -90 to 90.
Label = tuple[Annotated[str, Field(max_length=80)], LabelKind, _Steps, _Steps, int]


class Level(BaseModel):
    """A whole picture, for views in which a pixel covers at least `metres`.

    Each piece of `water` is an outline followed by its islands. `labels` come most important first.
    """

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    metres: float
    water: list[list[Path]]
    lines: dict[LineKind, list[Path]]
    labels: list[Label]


class _Content(BaseModel):
    levels: Annotated[list[Level], Field(min_length=1, max_length=8)]


@dataclass(frozen=True)
class BaseMap:
    """`packed` is its stored form: the format's number, a colon, then deflated JSON in base 64."""

    packed: str

    @classmethod
    def of(cls, levels: Sequence[Level]) -> "BaseMap":
        content = _Content(levels=list(levels)).model_dump_json().encode()
        return cls(f"{FORMAT}:{base64.b64encode(zlib.compress(content)).decode()}")

    @cached_property
    def levels(self) -> tuple[Level, ...]:
        """Coarsest first. Raises InputError."""
        version, _, text = self.packed.partition(":")
        try:
            refuse_newer(int(version), FORMAT)
            content = zlib.decompressobj().decompress(base64.b64decode(text), _MOST_BYTES)
            return tuple(_Content.model_validate_json(content).levels)
        except (ValueError, zlib.error):
            raise InputError(say("The base map is damaged. Prepare the region again.")) from None

    def level_for(self, metres_a_pixel: float) -> Level:
        return next((level for level in self.levels if metres_a_pixel >= level.metres), self.levels[-1])


def degrees(path: Path) -> Floats:
    """A row of longitude and latitude for each point."""
    return np.cumsum(np.reshape(path, (-1, 2)), axis=0) / STEPS_A_DEGREE
