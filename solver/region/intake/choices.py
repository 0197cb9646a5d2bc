"""Everything that a user can decide about their files. What is left as None is guessed, or asked for."""

from typing import Annotated, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field

from solver.region.files.limits import MAX_UNITS
from solver.scenario import NonNegative

Role = Literal["units", "table", "uninhabited", "practices", "today", "projections", "distances", "unused"]
Measure = Literal["km", "m", "mi", "min", "s", "h"]
ROLES: tuple[Role, ...] = get_args(Role)
MEASURES: tuple[Measure, ...] = get_args(Measure)

# The name of a column, or "" for none.
Column = str | None


class Choices(BaseModel):
    """`roles` says what each file, sheet or layer holds."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    roles: dict[str, Role] = {}
    region_name: Annotated[str, Field(max_length=80)] | None = None
    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None

    id: Column = None
    table_id: Column = None
    name: Column = None
    lon: Column = None
    lat: Column = None
    crs: str | None = None
    population: Column = None
    groups: tuple[str, ...] | None = None
    max_gps: Column = None
    income_factors: dict[str, NonNegative] = {}

    suppressed_as_zero: bool = False
    scale_groups: bool = False
    skip_unmatched: bool = False

    cells: Annotated[int, Field(ge=2, le=MAX_UNITS)] | None = None
    equal_people: bool = False
    uninhabited_crs: str | None = None

    practice_id: Column = None
    practice_name: Column = None
    practice_lon: Column = None
    practice_lat: Column = None
    practice_crs: str | None = None
    practice_capacity: Column = None
    outside_practices: bool = False
    only_practices: bool = False
    keep_open: bool = False

    today_unit: Column = None
    today_practice: Column = None
    today_share: Column = None

    projection_unit: Column = None
    projection_period: Column = None
    projection_group: Column = None
    projection_people: Column = None

    distance_from: Column = None
    distance_to: Column = None
    distance_value: Column = None
    measure: Measure | None = None
