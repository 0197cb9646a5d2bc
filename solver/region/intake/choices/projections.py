"""Choices about the people of later periods."""

from typing import Annotated

from solver.messages import say
from solver.region.intake.choices.asking import Ask, Column, Part


class ProjectionChoices(Part):
    projection_unit: Annotated[
        Column, Ask("column", say("Id of each area"), "The unit, in the projections.")
    ] = None
    projection_period: Annotated[Column, Ask("column", say("Period or year"), "The period or year.")] = None
    projection_group: Annotated[Column, Ask("column", say("Age or sex group"), "The group.")] = None
    projection_people: Annotated[Column, Ask("column", say("Number of people"), "The projected people.")] = (
        None
    )
