"""What the planner asks for: weights, limits and each period's centres, GPs and people."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from solver.errors import InputError
from solver.messages import Message, say

MAX_PERIODS = 5

Count = Annotated[int, Field(ge=1, le=10**9)]
Positive = Annotated[float, Field(gt=0, le=1e12)]
NonNegative = Annotated[float, Field(ge=0, le=1e12)]


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Weights(_Frozen):
    """α: how much each criterion counts. Used as given, so they need not add up to 1."""

    compactness: NonNegative = 0.0
    income_equity: NonNegative = 0.0
    similarity: NonNegative = 0.0

    def as_tuple(self) -> tuple[float, float, float]:
        return self.compactness, self.income_equity, self.similarity


class Period(_Frozen):
    """p centres and N GPs. People are the region's, times `growth`, then scaled to `population`."""

    districts: Count
    gps: Count
    growth: dict[str, NonNegative] = {}
    population: Positive | None = None


class Development(_Frozen):
    """New housing: from `period` on, counted from 1, `unit` gains so many people."""

    unit: str
    people: Positive
    period: Annotated[int, Field(ge=1, le=MAX_PERIODS)]


class Scenario(_Frozen):
    """`distance_limit` is U, `max_change` is γ, `list_tolerance` is τ and `max_relocations` is K.

    `capacities` overrides the region's, by unit id. The settings after it go beyond the paper.
    """

    weights: Weights
    max_gps_per_centre: Count
    periods: Annotated[tuple[Period, ...], Field(min_length=1, max_length=MAX_PERIODS)]
    distance_limit: Positive | None = None
    hard_distance_limit: bool = False
    max_change: Annotated[float, Field(ge=0, le=1)] | None = None
    income_factors: dict[str, NonNegative] | None = None
    keep_open: tuple[str, ...] = ()
    never_open: tuple[str, ...] = ()
    capacities: dict[str, Annotated[int, Field(ge=0, le=10**9)]] = {}
    list_tolerance: Annotated[float, Field(ge=0, le=0.9)] = 0.0
    min_gps_per_centre: Count = 1
    min_gps: dict[str, Count] = {}
    max_relocations: Annotated[int, Field(ge=0, le=10**9)] | None = None
    assign: dict[str, str] = {}
    developments: tuple[Development, ...] = ()
    one_piece: bool = False

    @classmethod
    def from_dict(cls, settings: Any, source: str = "scenario") -> Self:
        """Validate settings, reporting all faults at once under the name `source`."""
        try:
            scenario = cls.model_validate(settings)
        except ValidationError as error:
            faults = error.errors()
            # A list whose items fail is also reported as too short, which would mislead.
            real = [f for f in faults if f["type"] != "too_short" or not f["input"]]
            raise InputError(*(_explain(fault, source) for fault in real)) from None
        if not any(scenario.weights.as_tuple()):
            raise InputError(say("{source}: all three weights are 0. Raise at least one.", source=source))
        return scenario

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True) | {"weights": self.weights.model_dump()}

    def changed(self, **settings: Any) -> Self:
        """A validated copy with some settings replaced."""
        return self.from_dict(self.to_dict() | settings)


def _explain(fault: Any, source: str) -> Message:
    place = ".".join(str(part + 1 if isinstance(part, int) else part) for part in fault["loc"]) or "{…}"
    where = {"source": source, "place": place, "value": repr(fault["input"])[:40]}
    kind, limits = fault["type"], fault.get("ctx", {})
    if kind == "extra_forbidden":
        return say("{source}: {place} is not a setting. Check its spelling, or remove it.", **where)
    if kind == "missing":
        return say("{source}: {place} is missing. Add it.", **where)
    if kind == "greater_than":
        return say("{source}: {place} is {value}. Use more than {least:g}.", least=limits["gt"], **where)
    if kind == "greater_than_equal":
        return say("{source}: {place} is {value}. Use {least:g} or more.", least=limits["ge"], **where)
    if kind == "less_than_equal":
        return say("{source}: {place} is {value}. Use {most:g} or less.", most=limits["le"], **where)
    if kind in ("too_short", "too_long"):
        return say("{source}: {place} must hold 1 to {most} periods.", most=MAX_PERIODS, **where)
    if kind.startswith("int_"):
        return say("{source}: {place} is {value}. Use a whole number.", **where)
    if kind.startswith(("float_", "finite_")):
        return say("{source}: {place} is {value}. Use a number, with a point for decimals.", **where)
    if kind.startswith("bool_"):
        return say("{source}: {place} is {value}. Use true or false.", **where)
    if kind.startswith("string_"):
        return say("{source}: {place} is {value}. Put ids in double quotes.", **where)
    if kind.startswith("tuple_"):
        return say("{source}: {place} is {value}. Use a list in square brackets.", **where)
    return say("{source}: {place} is {value}. Use named settings in curly brackets.", **where)
