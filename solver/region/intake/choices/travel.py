"""Choices about the user's own distances or travel times."""

from typing import Annotated, Literal, get_args

from solver.messages import say
from solver.region.intake.choices.asking import Ask, Column, Part

Measure = Literal["km", "m", "mi", "min", "s", "h"]
MEASURES: tuple[Measure, ...] = get_args(Measure)

_MEASURE_NAMES = {
    "km": say("Kilometres"),
    "m": say("Metres"),
    "mi": say("Miles"),
    "min": say("Minutes"),
    "s": say("Seconds"),
    "h": say("Hours"),
}


class TravelChoices(Part):
    distance_from: Annotated[
        Column, Ask("column", say("From where people live"), "Where people live, in a long matrix.")
    ] = None
    distance_to: Annotated[Column, Ask("column", say("To the site"), "The site.")] = None
    distance_value: Annotated[Column, Ask("column", say("Time or distance"), "The distance or time.")] = None
    measure: Annotated[
        Measure | None,
        Ask("option", say("Measured in"), "The unit of the distances.", options=_MEASURE_NAMES),
    ] = None
