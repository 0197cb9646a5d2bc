"""Choices about the user's own distances or travel times."""

from typing import Annotated, Literal, get_args

from solver.intake.choices.asking import Ask, Column, Part
from solver.messages import say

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


_DIRECTIONS = {
    "to-sites": say("From where people live to the sites"),
    "from-sites": say("From the sites to where people live"),
}
_CLOCKS = {"h:mm": say("Hours and minutes"), "m:ss": say("Minutes and seconds")}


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
    distance_direction: Annotated[
        Literal["to-sites", "from-sites"] | None,
        Ask("option", say("The pairs run"), "Which way the matrix runs.", options=_DIRECTIONS),
    ] = None
    no_route: Annotated[
        str | None,
        Ask(
            "option",
            say("Value that means no route"),
            "The value, such as 99999, from which on the matrix means no route; or none.",
            options={"none": say("None: every value is real")},
            metavar="VALUE",
        ),
    ] = None
    clock: Annotated[
        Literal["h:mm", "m:ss"] | None,
        Ask("option", say("A time such as 12:30 is"), "What a time such as 12:30 is.", options=_CLOCKS),
    ] = None
