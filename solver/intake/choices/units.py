"""Choices about the units and their people."""

from typing import Annotated, Literal

from pydantic import Field

from solver.intake.choices.asking import CAPACITY, LATITUDE, LONGITUDE, ROWS, SYSTEM, Ask, Column, Part
from solver.intake.files.limits import MAX_UNITS
from solver.messages import say

_DECIMALS = {"point": say("A point: 1.5 is one and a half"), "comma": say("A comma: 1,5 is one and a half")}
_REPEATS = {"once": say("Count them once"), "add": say("Add them up")}
_TOTALS = {"leave-out": say("Totals: leave them out"), "keep": say("Areas: keep them")}
_ALPHABETS = {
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


class PeopleChoices(Part):
    id: Annotated[Column, Ask("column", say("Id of each area"), "The units' ids.")] = None
    table_id: Annotated[
        Column, Ask("column", say("The same id in the table"), "The same ids in the joined table.")
    ] = None
    id_within: Annotated[
        tuple[str, ...] | None,
        Ask(
            "several",
            say("Wider area, if ids repeat"),
            "The wider area, such as the district, within which the units' ids differ.",
            rare=True,
            metavar="COLUMNS",
        ),
    ] = None
    table_id_within: Annotated[
        tuple[str, ...] | None,
        Ask(
            "several",
            say("The same wider area in the table"),
            "The same wider area in the joined table.",
            rare=True,
            metavar="COLUMNS",
        ),
    ] = None
    rows: Annotated[
        dict[str, tuple[str, ...]],
        Ask(
            "rows",
            ROWS,
            "Which rows of people count, such as year=2024 or sex=Males,Females. Once for each column.",
            say("The rows that count are added up. Ages and sexes become groups."),
        ),
    ] = Field(default_factory=dict)
    repeated_rows: Annotated[
        Literal["once", "add"] | None,
        Ask(
            "option",
            say("Rows that repeat an id"),
            "Count rows that repeat an id once, or add them up.",
            options=_REPEATS,
        ),
    ] = None
    totals: Annotated[
        Literal["leave-out", "keep"] | None,
        Ask(
            "option",
            say("Rows that are the sum of others"),
            "What to do with rows that are the sum of other rows.",
            options=_TOTALS,
        ),
    ] = None
    name: Annotated[Column, Ask("column", say("Name"), "The units' names.")] = None
    lon: Annotated[Column, Ask("column", LONGITUDE, "Longitude, or easting.")] = None
    lat: Annotated[Column, Ask("column", LATITUDE, "Latitude, or northing.")] = None
    population: Annotated[Column, Ask("column", say("Number of people"), "The number of people.")] = None
    crs: Annotated[
        str | None,
        Ask(
            "system",
            SYSTEM,
            "SOURCE's coordinate system, such as EPSG:25833.",
            say("The file's publisher states it, often as an EPSG code."),
            rare=True,
        ),
    ] = None
    groups: Annotated[
        tuple[str, ...] | None,
        Ask(
            "groups",
            say("Age and sex groups"),
            "The age and sex columns: A,B,C or FIRST..LAST.",
            say("Optional. Together they must count everyone once."),
        ),
    ] = None
    age_bands: Annotated[
        Annotated[str, Field(max_length=400)] | None,
        Ask(
            "text",
            say("Put the ages into bands"),
            "Add the groups up into bands that start at these ages, such as 0,5,65.",
            say("Optional. The age at which each band starts, such as 0,5,65."),
            rare=True,
            metavar="AGES",
        ),
    ] = None
    decimal: Annotated[
        Literal["point", "comma"] | None,
        Ask(
            "option", say("Decimals follow"), "The decimal mark, where 1.234 is in doubt.", options=_DECIMALS
        ),
    ] = None
    encoding: Annotated[
        str | None,
        Ask(
            "option",
            say("Alphabet of the file"),
            "The code page of files that are not Unicode, such as cp1250.",
            rare=True,
            options=_ALPHABETS,
            metavar="NAME",
        ),
    ] = None
    max_gps: Annotated[
        Column, Ask("column", CAPACITY, "The most GPs that a centre in the unit can hold.", rare=True)
    ] = None


class CellChoices(Part):
    cells: Annotated[
        Annotated[int, Field(ge=2, le=MAX_UNITS)] | None,
        Ask(
            "count",
            say("About how many cells"),
            "Cut the polygons into about so many cells.",
            say("Optional. Worth it when an area holds several GPs' patients. The demos have 470 to 750."),
        ),
    ] = None
    equal_people: Annotated[
        bool,
        Ask(
            "tick",
            say("Cells of about equal population"),
            "Make cells of about equal population, instead of squares.",
            say("Instead of squares. Better where town and country mix."),
        ),
    ] = False
    spread: Annotated[
        bool | None,
        Ask(
            "tick",
            say("Count the way across each area"),
            "Count each unit's spread in its distances.",
            say("Otherwise, all its people travel 0 m to a centre that stands within it."),
        ),
    ] = None
    uninhabited_crs: Annotated[
        str | None,
        Ask(
            "system",
            say("Coordinate system of the uninhabited areas"),
            "The uninhabited areas' coordinate system.",
            rare=True,
        ),
    ] = None


class NameChoices(Part):
    lookup_unit: Annotated[
        Column, Ask("column", say("Id of each small area in the lookup"), "The units' ids in --lookup.")
    ] = None
    name_areas_by: Annotated[
        Column,
        Ask(
            "column",
            say("Name the areas by"),
            "The column of --lookup, such as the ward or village, that names the units.",
            say("A ward or village that people know, for the map, the search and the paper."),
        ),
    ] = None


class IndicatorChoices(Part):
    indicator_id: Annotated[
        Column, Ask("column", say("Id of each area"), "The units' ids, in the table of indicators.")
    ] = None


class RepairChoices(Part):
    suppressed_as_zero: Annotated[
        bool,
        Ask("tick", say("Count blank and suppressed values as 0"), "Count blank and suppressed values as 0."),
    ] = False
    scale_groups: Annotated[
        bool,
        Ask(
            "tick",
            say("Scale the groups to the population"),
            "Scale groups that do not add up to the population.",
        ),
    ] = False
    skip_unmatched: Annotated[
        bool,
        Ask(
            "tick",
            say("Leave out what does not match"),
            "Leave out rows that match no id or have no coordinates.",
        ),
    ] = False
