"""Coordinates with minutes and seconds or a point of the compass, such as 41°00'30"N or 29.02° E."""

import re
from typing import NamedTuple

# In English, Turkish and German.
_NORTH, _SOUTH, _EAST, _WEST = "NK", "SG", "EDO", "WB"
_SIXTIETHS = r"([0-5]?[0-9](?:[.,][0-9]{1,15})?)"
_ANGLE = (
    r"(-?[0-9]{1,3}(?:[.,][0-9]{1,15})?) ?[°º]"
    rf"(?: ?{_SIXTIETHS} ?['′’](?: ?{_SIXTIETHS} ?(?:[\"″”]|'')?)?)?"
    rf" ?([{_NORTH}{_SOUTH}{_EAST}{_WEST}]?)"
)
ANGLE = re.compile(_ANGLE)
TWO_ANGLES = re.compile(rf"{_ANGLE}(?: ?[,;/] ?| ){_ANGLE}")


class Angle(NamedTuple):
    """`is_longitude` is None where no point of the compass tells."""

    degrees: float
    is_longitude: bool | None


def angles_in(text: str) -> list[Angle]:
    return [_angle(*found.groups("0")) for found in ANGLE.finditer(text)]


def _angle(degrees: str, minutes: str, seconds: str, point: str) -> Angle:
    parts = (abs(float(part.replace(",", "."))) for part in (degrees, minutes, seconds))
    size = sum(part / 60**k for k, part in enumerate(parts))
    is_negative = degrees[0] == "-" or point in tuple(_SOUTH + _WEST)
    return Angle(-size if is_negative else size, point in _EAST + _WEST if point else None)
