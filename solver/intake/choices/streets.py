"""Choices about travel times over the streets of an OpenStreetMap extract."""

from typing import Annotated, Literal

from solver.intake.choices.asking import Ask, Part
from solver.intake.streets.rules import WALKING_KMH, Mode
from solver.messages import say


class StreetChoices(Part):
    travel: Annotated[
        Mode | Literal["none"] | None,
        Ask(
            "option",
            say("How people travel"),
            "How people travel over --streets; none takes only the base map. Default: walk.",
            options={
                "walk": say("On foot"),
                "cycle": say("By bicycle"),
                "drive": say("By car"),
                "none": say("Only draw the base map"),
            },
        ),
    ] = None
    walking_speed: Annotated[
        float | None,
        Ask(
            "number",
            say("Walking speed, km/h"),
            f"The walking speed over --streets, and between a unit and its street. Default: {WALKING_KMH}.",
            metavar="KMH",
        ),
    ] = None
