"""How a setting is declared: on its field, beside the type that holds its range.

Links, controls, sweeps, `--vary` and tables are all made from these declarations.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from solver.messages import Message

Place = Literal["period", "weights", "limit", "rules", "beyond", "sites"]
"""Where a setting stands in tables, in this order. Those under "sites" name units by their ids."""

_LEAST_FRACTION = 0.01

Shape = Literal["number", "flag", "choice", "ids", "table", "records"]


@dataclass(frozen=True)
class Setting:
    """`link` is its key in a link, and must never change once released.

    `unit` is a word, or says how to show the number: a "share" in %, a "distance" in the region's
    measure, a "factor" after ×. A slider runs over `span` in steps of `step`, both as stored.
    Up to `most` may be typed, or less if the type says so. `entry` words one record of a list.
    `words` labels each option of a choice. A `fractional` number is whole unless GPs may work
    part-time. A setting with no `control` is only ever set by other edits.
    """

    label: Message
    link: str
    place: Place
    symbol: str = ""
    unit: Message | Literal["share", "distance", "factor"] | None = None
    help: Message | None = None
    span: tuple[float, float] | None = None
    step: float = 1
    most: float = 10**6
    entry: Message | None = None
    words: Mapping[str, Message] | None = field(default=None, hash=False)
    fractional: bool = False
    control: bool = True


@dataclass(frozen=True)
class Declared:
    """A field with its Setting. `item` is the type of its number, or of each of its entries."""

    name: str
    setting: Setting
    shape: Shape
    item: Any
    allowed: tuple[float, float]
    default: Any
    optional: bool

    @property
    def whole(self) -> bool:
        return self.item is int

    @property
    def scale(self) -> int:
        """What a value is multiplied by to be shown or typed."""
        return 100 if self.setting.unit == "share" else 1

    def under(self, part_time: bool) -> "Declared":
        """The declaration as it holds with whole GPs, or with part-time ones."""
        if not (part_time and self.setting.fractional):
            return self
        allowed = min(self.allowed[0], _LEAST_FRACTION), self.allowed[1]
        return replace(self, setting=replace(self.setting, step=0.1), item=float, allowed=allowed)

    def units_in(self, value: Any) -> list[str]:
        """The ids that a value of this setting names."""
        if self.setting.place != "sites":
            return []
        if self.shape == "records":
            return [record.unit for record in value]
        return [*value, *(value.values() if self.shape == "table" and self.item is str else ())]


def declared_on(model: type[BaseModel], *but: str) -> Iterator[Declared]:
    """A field without a Setting is an error: it would drop out of links without a word."""
    for name, info in model.model_fields.items():
        if name in but:
            continue
        setting = next((mark for mark in info.metadata if isinstance(mark, Setting)), None)
        if setting is None:
            raise TypeError(f"Annotate {model.__name__}.{name} with a Setting")
        marks = list(info.metadata)
        shape, item = _shape(_bare(info.annotation, marks), marks)
        default = None if info.is_required() else info.default
        optional = not info.is_required()
        if shape == "choice" and set(get_args(item)) != set(setting.words or ()):
            raise TypeError(f"Give {model.__name__}.{name} words for each of its options")
        least, most = _allowed(marks, setting)
        if setting.fractional:
            item, least = int, math.ceil(least)
        yield Declared(name, setting, shape, item, (least, most), default, optional)


def _bare(hint: Any, marks: list[Any]) -> Any:
    """The type without `Annotated` and `| None`. Its constraints are added to `marks`."""
    if get_origin(hint) is Annotated:
        hint, *extras = get_args(hint)
        marks += [mark for extra in extras if isinstance(extra, FieldInfo) for mark in extra.metadata]
        return _bare(hint, marks)
    if get_origin(hint) in (Union, UnionType):
        return _bare(next(part for part in get_args(hint) if part is not NoneType), marks)
    return hint


def _shape(hint: Any, marks: list[Any]) -> tuple[Shape, Any]:
    if get_origin(hint) is dict:
        return "table", _bare(get_args(hint)[1], marks)
    if get_origin(hint) is tuple:
        item = get_args(hint)[0]
        return "ids" if item is str else "records", item
    if get_origin(hint) is Literal:
        return "choice", hint
    if hint not in (bool, int, float):
        raise TypeError(f"A setting cannot be of type {hint}")
    return "flag" if hint is bool else "number", hint


def _allowed(marks: list[Any], setting: Setting) -> tuple[float, float]:
    least = [mark.ge for mark in marks if hasattr(mark, "ge")]
    least += [mark.gt + 0.001 for mark in marks if hasattr(mark, "gt")]
    return max(least, default=0), min([setting.most, *(mark.le for mark in marks if hasattr(mark, "le"))])
