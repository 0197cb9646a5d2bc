"""Choices about the people of later periods."""

from typing import Annotated

from solver.intake.choices.asking import Ask, Column, Part
from solver.messages import say


class ProjectionChoices(Part):
    projection_years: Annotated[
        tuple[str, ...] | None,
        Ask(
            "several",
            say("Years to plan for"),
            "The years that become periods 2, 3 and so on.",
            help=say("Each becomes a period, after the region as it is now."),
            metavar="YEAR,YEAR",
        ),
    ] = None
    projection_base: Annotated[
        str | None,
        Ask(
            "option",
            say("Year that the region's people are from"),
            "The year from which larger areas' growth is counted; or none, to share out their people.",
            options={"none": say("None: share out each area's projected people")},
            metavar="YEAR",
        ),
    ] = None
    projection_variant: Annotated[
        str | None,
        Ask("option", say("Which projection"), "Which of several projections in one table.", metavar="NAME"),
    ] = None
    projection_unit: Annotated[
        Column, Ask("column", say("Id of each area"), "The unit or larger area, in the projections.")
    ] = None
    projection_area: Annotated[
        Column,
        Ask(
            "column",
            say("The same larger area in the other file"),
            "Each unit's larger area, in --lookup or beside its people.",
        ),
    ] = None
    projection_period: Annotated[Column, Ask("column", say("Period or year"), "The period or year.")] = None
    projection_group: Annotated[Column, Ask("column", say("Age or sex group"), "The group.")] = None
    projection_sex: Annotated[
        Column, Ask("column", say("Sex"), "The sex, where it has a column of its own.", rare=True)
    ] = None
    projection_people: Annotated[Column, Ask("column", say("Number of people"), "The projected people.")] = (
        None
    )
