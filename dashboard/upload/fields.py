"""How each of the reader's questions is put to the planner: declared once, section by section."""

from typing import Literal, NamedTuple

from solver.messages import Message, say

Kind = Literal["column", "groups", "system", "count", "tick", "option"]


class Field(NamedTuple):
    """A `rare` field stays folded away until it matters."""

    setting: str
    kind: Kind
    label: Message
    help: Message | None = None
    rare: bool = False


class Section(NamedTuple):
    """`roles` are those of the tables that its answers are about."""

    key: str
    roles: tuple[str, ...]
    title: Message
    fields: tuple[Field, ...]


_SYSTEM = say("Coordinate system")
_LON, _LAT = say("Longitude (or easting)"), say("Latitude (or northing)")
_CAPACITY = say("Most GPs it can hold")

ROLES = {
    "units": say("Areas or points where people live"),
    "table": say("People by area, to join to the shapes"),
    "practices": say("Existing practices"),
    "today": say("Who uses which practice today"),
    "projections": say("Population projections"),
    "distances": say("Travel times or distances"),
    "uninhabited": say("Uninhabited areas (parks, woods)"),
    "unused": say("Not used"),
}

OPTIONS = {
    "point": say("A point: 1.5 is one and a half"),
    "comma": say("A comma: 1,5 is one and a half"),
    "km": say("Kilometres"),
    "m": say("Metres"),
    "mi": say("Miles"),
    "min": say("Minutes"),
    "s": say("Seconds"),
    "h": say("Hours"),
    "cp1254": say("Turkish or Western European (Windows)"),
    "cp1252": say("Western European (Windows)"),
    "cp1250": say("Central European (Windows)"),
    "cp1251": say("Cyrillic (Windows)"),
    "cp1253": say("Greek (Windows)"),
    "cp1256": say("Arabic (Windows)"),
    "cp1257": say("Baltic (Windows)"),
    "cp850": say("Western European (DOS)"),
    "cp857": say("Turkish (DOS)"),
    "mac_roman": say("Western European (Mac)"),
}

# The world's, then those of Türkiye, Germany and Britain. Any other can be typed.
COMMON_SYSTEMS = (4326, 3857, *range(5253, 5260), *range(32635, 32639), 25832, 25833, 31467, 31468, 27700)

SECTIONS = (
    Section(
        "people",
        ("units", "table"),
        say("Check the columns"),
        (
            Field("id", "column", say("Id of each area")),
            Field("table_id", "column", say("The same id in the table")),
            Field("name", "column", say("Name")),
            Field("lon", "column", _LON),
            Field("lat", "column", _LAT),
            Field("population", "column", say("Number of people")),
            Field(
                "crs", "system", _SYSTEM, say("The file's publisher states it, often as an EPSG code."), True
            ),
            Field(
                "groups",
                "groups",
                say("Age and sex groups"),
                say("Optional. Together they must count everyone once."),
            ),
            Field("decimal", "option", say("Decimals follow")),
            Field("encoding", "option", say("Alphabet of the file"), rare=True),
            Field("max_gps", "column", _CAPACITY, rare=True),
        ),
    ),
    Section(
        "cells",
        ("units",),
        say("Cut large areas into cells"),
        (
            Field(
                "cells",
                "count",
                say("About how many cells"),
                say(
                    "Optional. Worth it when an area holds several GPs' patients. The demos have 470 to 750."
                ),
            ),
            Field(
                "equal_people",
                "tick",
                say("Cells of about equal population"),
                say("Instead of squares. Better where town and country mix."),
            ),
            Field("uninhabited_crs", "system", say("Coordinate system of the uninhabited areas"), rare=True),
        ),
    ),
    Section(
        "practices",
        ("practices",),
        say("Existing practices"),
        (
            Field("practice_id", "column", say("Id of each practice")),
            Field("practice_name", "column", say("Name")),
            Field("practice_lon", "column", _LON),
            Field("practice_lat", "column", _LAT),
            Field("practice_capacity", "column", _CAPACITY),
            Field("practice_crs", "system", _SYSTEM, rare=True),
            Field("only_practices", "tick", say("Allow centres only at these practices")),
            Field("keep_open", "tick", say("Keep every practice open")),
            Field("outside_practices", "tick", say("Include the practices outside the region"), rare=True),
        ),
    ),
    Section(
        "today",
        ("today",),
        say("Who uses which practice today"),
        (
            Field("today_unit", "column", say("Id of each area")),
            Field("today_practice", "column", say("Id of each practice")),
            Field("today_share", "column", say("Patients, or their share")),
        ),
    ),
    Section(
        "projections",
        ("projections",),
        say("Population projections"),
        (
            Field("projection_unit", "column", say("Id of each area")),
            Field("projection_period", "column", say("Period or year")),
            Field("projection_group", "column", say("Age or sex group")),
            Field("projection_people", "column", say("Number of people")),
        ),
    ),
    Section(
        "distances",
        ("distances",),
        say("Travel times or distances"),
        (
            Field("distance_from", "column", say("From where people live")),
            Field("distance_to", "column", say("To the site")),
            Field("distance_value", "column", say("Time or distance")),
            Field("measure", "option", say("Measured in")),
        ),
    ),
    Section(
        "repairs",
        ("units",),
        say("Repairs that you can allow"),
        (
            Field("suppressed_as_zero", "tick", say("Count blank and suppressed values as 0")),
            Field("scale_groups", "tick", say("Scale the groups to the population")),
            Field("skip_unmatched", "tick", say("Leave out what does not match")),
        ),
    ),
)
