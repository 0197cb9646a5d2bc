"""Choices about today's practices, and who uses them."""

from typing import Annotated

from pydantic import Field

from solver.intake.choices.asking import CAPACITY, LATITUDE, LONGITUDE, ROWS, SYSTEM, Ask, Column, Part
from solver.messages import say


class PracticeChoices(Part):
    practice_id: Annotated[Column, Ask("column", say("Id of each practice"), "The practices' ids.")] = None
    practice_name: Annotated[Column, Ask("column", say("Name"), "The practices' names.")] = None
    practice_lon: Annotated[Column, Ask("column", LONGITUDE, "The practices' longitude.")] = None
    practice_lat: Annotated[Column, Ask("column", LATITUDE, "The practices' latitude.")] = None
    practice_patients: Annotated[
        Column, Ask("column", say("Patients on its list"), "Each practice's list size today.")
    ] = None
    practice_gps: Annotated[
        Column, Ask("column", say("Its GPs today"), "Each practice's GPs today. Fractions are allowed.")
    ] = None
    practice_capacity: Annotated[
        Column, Ask("column", CAPACITY, "The most GPs that each practice can hold.")
    ] = None
    practice_crs: Annotated[
        str | None, Ask("system", SYSTEM, "The practices' coordinate system.", rare=True)
    ] = None
    only_practices: Annotated[
        bool,
        Ask(
            "tick",
            say("Allow centres only at these practices"),
            "Allow centres only at the practices. Default: in any unit too.",
        ),
    ] = False
    keep_open: Annotated[bool, Ask("tick", say("Keep every practice open"), "Keep every practice open.")] = (
        False
    )
    outside_practices: Annotated[
        bool,
        Ask(
            "tick",
            say("Include the practices outside the region"),
            "Keep the practices that lie outside the region.",
            rare=True,
        ),
    ] = False


class TodayChoices(Part):
    today_unit: Annotated[
        Column, Ask("column", say("Id of each area"), "The unit, in today's assignment.")
    ] = None
    today_practice: Annotated[Column, Ask("column", say("Id of each practice"), "Its practice.")] = None
    today_share: Annotated[
        Column, Ask("column", say("Patients, or their share"), "Its share or number of patients there.")
    ] = None
    today_rows: Annotated[
        dict[str, tuple[str, ...]],
        Ask("rows", ROWS, "Which rows of today's assignment count, such as SEX=ALL. Once for each column."),
    ] = Field(default_factory=dict)
