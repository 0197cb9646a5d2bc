"""Floor space and money, from rates that the user gives. The product knows no rates of its own."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, NamedTuple, Self

from solver.errors import InputError
from solver.messages import say

LONGEST_CURRENCY = 12
LARGEST_RATE = 1e12


class Costs(NamedTuple):
    """`floor_space` in m², `building` once and `staff` each year. None where a rate is missing."""

    floor_space: float | None
    building: float | None
    staff: float | None


@dataclass(frozen=True)
class Rates:
    """m² per patient, cost per m² and a full-time GP's yearly cost. Any of them may be left out."""

    space_per_patient: float | None = None
    cost_per_m2: float | None = None
    gp_cost: float | None = None
    currency: str = ""

    def __post_init__(self) -> None:
        for rate in (self.space_per_patient, self.cost_per_m2, self.gp_cost):
            if rate is not None and not _is_rate(rate):
                raise InputError(say("A rate must be a number, 0 or more. Correct it, or leave it empty."))
        if not isinstance(self.currency, str) or len(self.currency) > LONGEST_CURRENCY:
            raise InputError(
                say("Give the currency in up to {most} characters, such as £ or TL.", most=LONGEST_CURRENCY)
            )

    def __bool__(self) -> bool:
        return bool(self.space_per_patient or self.gp_cost)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, given: Mapping[str, Any] | None) -> Self:
        names = {field.name for field in fields(cls)}
        return cls(
            **{key: value for key, value in (given or {}).items() if key in names and value is not None}
        )

    def costs(self, patients: float, gps: float) -> Costs:
        """Of room for so many more patients, and of so many more GPs. Fewer GPs are a saving."""
        space = None if self.space_per_patient is None else self.space_per_patient * max(patients, 0)
        building = None if space is None or self.cost_per_m2 is None else space * self.cost_per_m2
        return Costs(space, building, None if self.gp_cost is None or math.isnan(gps) else gps * self.gp_cost)


NO_RATES = Rates()


def _is_rate(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= LARGEST_RATE
