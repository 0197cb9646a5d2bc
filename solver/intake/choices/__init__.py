"""Everything that a user can decide about their files. What is left as None is guessed, or asked for."""

from typing import Annotated, Literal, NamedTuple, get_args

from pydantic import Field

from solver.intake.choices.asking import Ask, Part
from solver.intake.choices.income import IncomeChoices
from solver.intake.choices.practices import (
    BranchChoices,
    PostcodeChoices,
    PracticeChoices,
    SiteChoices,
    TodayChoices,
)
from solver.intake.choices.projections import ProjectionChoices
from solver.intake.choices.streets import StreetChoices
from solver.intake.choices.travel import MEASURES, Measure, TravelChoices
from solver.intake.choices.units import (
    CellChoices,
    IndicatorChoices,
    NameChoices,
    PeopleChoices,
    RepairChoices,
)
from solver.messages import Message, say
from solver.scenario import NonNegative

__all__ = ["ASKS", "HOLDS", "MEASURES", "ROLES", "SECTIONS", "Choices", "Measure", "Role", "Section"]

Role = Literal[
    "units",
    "table",
    "uninhabited",
    "practices",
    "branches",
    "sites",
    "postcodes",
    "today",
    "projections",
    "lookup",
    "distances",
    "indicators",
    "unused",
]
ROLES: tuple[Role, ...] = get_args(Role)

# What a table of each role holds: the dialog's words, and the help of the option that names its file.
HOLDS: dict[Role, tuple[Message, str | None]] = {
    "units": (say("Areas or points where people live"), None),
    "table": (say("People by area, to join to the shapes"), "People by area, to join to SOURCE's shapes."),
    "practices": (
        say("Existing practices"),
        "Existing practices, with coordinates or postcodes. Further files join on their ids.",
    ),
    "branches": (say("Branch surgeries"), "Branch surgeries, each with its practice."),
    "sites": (say("Plots where a centre could be built"), "Plots: new centres open only there."),
    "postcodes": (
        say("Postcodes with their coordinates"),
        "Postcodes with coordinates, which place the practices, branches and plots that have none.",
    ),
    "today": (
        say("Who uses which practice today"),
        "Which practice each unit uses today. Default: modelled from distances and list sizes.",
    ),
    "projections": (say("Population projections"), "People by unit or larger area, group and period."),
    "lookup": (
        say("Each area's ward, village or other larger area"),
        "The larger area that each unit lies in, for projections or to name the units.",
    ),
    "distances": (say("Travel times or distances"), "Your own distances or travel times, long or wide."),
    "indicators": (
        say("Other figures by area, such as deprivation"),
        "Other figures by unit, such as a deprivation score, to see who gains.",
    ),
    "uninhabited": (
        say("Uninhabited areas (parks, woods)"),
        "Polygons where nobody lives, such as parks and woods.",
    ),
    "unused": (say("Not used"), None),
}


class IndicatorsChoices(IndicatorChoices):
    indicator_ids: Annotated[
        dict[str, str],
        Ask(
            "columns",
            say("Id of each area"),
            "The units' ids in one of several tables of indicators. Once for each.",
        ),
    ] = Field(default_factory=dict)


class Choices(
    PeopleChoices,
    NameChoices,
    CellChoices,
    PracticeChoices,
    BranchChoices,
    SiteChoices,
    PostcodeChoices,
    TodayChoices,
    IncomeChoices,
    ProjectionChoices,
    TravelChoices,
    StreetChoices,
    IndicatorsChoices,
    RepairChoices,
):
    """`roles` says what each file, sheet or layer holds.

    With `as_recommended`, a recommendation is followed unless the user has decided against it.
    """

    roles: dict[str, Role] = Field(default_factory=dict)
    as_recommended: bool = False
    region_name: Annotated[str, Field(max_length=80)] | None = None
    income_factors: dict[str, NonNegative] = Field(default_factory=dict)


class Section(NamedTuple):
    """`roles` are those of the tables that its answers are about."""

    key: str
    roles: tuple[Role, ...]
    title: Message
    part: type[Part]


SECTIONS = (
    Section("people", ("units", "table"), say("Check the columns"), PeopleChoices),
    Section("names", ("lookup",), say("Names of the areas"), NameChoices),
    Section("cells", ("units",), say("Large areas"), CellChoices),
    Section("practices", ("practices",), say("Existing practices"), PracticeChoices),
    Section("branches", ("branches",), say("Branch surgeries"), BranchChoices),
    Section("sites", ("sites",), say("Plots where a centre could be built"), SiteChoices),
    Section("postcodes", ("postcodes",), say("Postcodes with their coordinates"), PostcodeChoices),
    Section("today", ("today",), say("Who uses which practice today"), TodayChoices),
    Section("projections", ("projections", "lookup"), say("Population projections"), ProjectionChoices),
    Section("distances", ("distances",), say("Travel times or distances"), TravelChoices),
    Section("streets", (), say("Travel over the streets"), StreetChoices),
    Section(
        "indicators", ("indicators",), say("Other figures by area, such as deprivation"), IndicatorsChoices
    ),
    Section("income", (), say("Set the income factors"), IncomeChoices),
    Section("repairs", ("units",), say("Repairs that you can allow"), RepairChoices),
)
ASKS = {setting: ask for section in SECTIONS for setting, ask in section.part.asks().items()}
