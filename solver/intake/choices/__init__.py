"""Everything that a user can decide about their files. What is left as None is guessed, or asked for."""

from typing import Annotated, Literal, NamedTuple, get_args

from pydantic import Field

from solver.intake.choices.asking import Part
from solver.intake.choices.practices import PracticeChoices, TodayChoices
from solver.intake.choices.projections import ProjectionChoices
from solver.intake.choices.streets import StreetChoices
from solver.intake.choices.travel import MEASURES, Measure, TravelChoices
from solver.intake.choices.units import CellChoices, IndicatorChoices, PeopleChoices, RepairChoices
from solver.messages import Message, say
from solver.scenario import NonNegative

__all__ = ["ASKS", "HOLDS", "MEASURES", "ROLES", "SECTIONS", "Choices", "Measure", "Role", "Section"]

Role = Literal[
    "units",
    "table",
    "uninhabited",
    "practices",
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
    "practices": (say("Existing practices"), "Existing practices, as points."),
    "today": (
        say("Who uses which practice today"),
        "Which practice each unit uses today. Default: modelled from distances and list sizes.",
    ),
    "projections": (say("Population projections"), "People by unit or larger area, group and period."),
    "lookup": (
        say("Which larger area each area lies in"),
        "The larger area that each unit lies in, for the projections.",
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


class Choices(
    PeopleChoices,
    CellChoices,
    PracticeChoices,
    TodayChoices,
    ProjectionChoices,
    TravelChoices,
    StreetChoices,
    IndicatorChoices,
    RepairChoices,
):
    """`roles` says what each file, sheet or layer holds."""

    roles: dict[str, Role] = Field(default_factory=dict)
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
    Section("cells", ("units",), say("Large areas"), CellChoices),
    Section("practices", ("practices",), say("Existing practices"), PracticeChoices),
    Section("today", ("today",), say("Who uses which practice today"), TodayChoices),
    Section("projections", ("projections", "lookup"), say("Population projections"), ProjectionChoices),
    Section("distances", ("distances",), say("Travel times or distances"), TravelChoices),
    Section("streets", (), say("Travel over the streets"), StreetChoices),
    Section(
        "indicators", ("indicators",), say("Other figures by area, such as deprivation"), IndicatorChoices
    ),
    Section("repairs", ("units",), say("Repairs that you can allow"), RepairChoices),
)
ASKS = {setting: ask for section in SECTIONS for setting, ask in section.part.asks().items()}
