"""Choices about today's practices, their branches, who uses them, and where others could be built."""

from typing import Annotated

from pydantic import Field

from solver.intake.choices.asking import CAPACITY, LATITUDE, LONGITUDE, ROWS, SYSTEM, Ask, Column, Part
from solver.messages import say

_NAME, _POSTCODE = say("Name"), say("Postcode")
_Rows = dict[str, tuple[str, ...]]


class PracticeChoices(Part):
    practice_id: Annotated[Column, Ask("column", say("Id of each practice"), "The practices' ids.")] = None
    practice_ids: Annotated[
        dict[str, str],
        Ask(
            "columns",
            say("The same id in the other files of practices"),
            "The practices' ids in a further file of practices. Once for each file.",
        ),
    ] = Field(default_factory=dict)
    practice_name: Annotated[Column, Ask("column", _NAME, "The practices' names.")] = None
    practice_lon: Annotated[Column, Ask("column", LONGITUDE, "The practices' longitude.")] = None
    practice_lat: Annotated[Column, Ask("column", LATITUDE, "The practices' latitude.")] = None
    practice_postcode: Annotated[Column, Ask("column", _POSTCODE, "The practices' postcodes.")] = None
    practice_rows: Annotated[
        _Rows,
        Ask(
            "rows",
            ROWS,
            "Which rows of practices count, such as Status=Active. Once for each column.",
            rare=True,
        ),
    ] = Field(default_factory=dict)
    practice_patients: Annotated[
        Column, Ask("column", say("Patients on its list"), "Each practice's list size today.")
    ] = None
    practice_weighted: Annotated[
        Column,
        Ask(
            "column",
            say("Its list weighted by need"),
            "Each practice's list weighted by need. Each area's need is modelled from it.",
        ),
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
    from_today: Annotated[
        bool | None,
        Ask(
            "tick",
            say("Start from today"),
            "Start from today: every practice stays open and keeps its GPs.",
            say("Every practice stays open and keeps its GPs, until you ask for a change."),
        ),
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


class BranchChoices(Part):
    branch_practice: Annotated[
        Column, Ask("column", say("Id of its practice"), "The practice that each branch belongs to.")
    ] = None
    branch_id: Annotated[Column, Ask("column", say("Id of each branch"), "The branches' ids.")] = None
    branch_name: Annotated[Column, Ask("column", _NAME, "The branches' names.", rare=True)] = None
    branch_lon: Annotated[Column, Ask("column", LONGITUDE, "The branches' longitude.", rare=True)] = None
    branch_lat: Annotated[Column, Ask("column", LATITUDE, "The branches' latitude.", rare=True)] = None
    branch_postcode: Annotated[Column, Ask("column", _POSTCODE, "The branches' postcodes.")] = None
    branch_rows: Annotated[
        _Rows, Ask("rows", ROWS, "Which rows of branches count. Once for each column.", rare=True)
    ] = Field(default_factory=dict)
    branch_crs: Annotated[
        str | None, Ask("system", SYSTEM, "The branches' coordinate system.", rare=True)
    ] = None


class SiteChoices(Part):
    site_id: Annotated[Column, Ask("column", say("Id of each plot"), "The plots' ids.")] = None
    site_name: Annotated[Column, Ask("column", _NAME, "The plots' names.", rare=True)] = None
    site_lon: Annotated[Column, Ask("column", LONGITUDE, "The plots' longitude.", rare=True)] = None
    site_lat: Annotated[Column, Ask("column", LATITUDE, "The plots' latitude.", rare=True)] = None
    site_postcode: Annotated[Column, Ask("column", _POSTCODE, "The plots' postcodes.")] = None
    site_crs: Annotated[str | None, Ask("system", SYSTEM, "The plots' coordinate system.", rare=True)] = None


class PostcodeChoices(Part):
    postcode_column: Annotated[Column, Ask("column", _POSTCODE, "The postcodes, in --postcodes.")] = None
    postcode_lon: Annotated[Column, Ask("column", LONGITUDE, "Their longitude, or easting.")] = None
    postcode_lat: Annotated[Column, Ask("column", LATITUDE, "Their latitude, or northing.")] = None
    postcode_crs: Annotated[str | None, Ask("system", SYSTEM, "Their coordinate system.", rare=True)] = None


class TodayChoices(Part):
    today_unit: Annotated[
        Column, Ask("column", say("Id of each area"), "The unit, in today's assignment.")
    ] = None
    today_practice: Annotated[Column, Ask("column", say("Id of each practice"), "Its practice.")] = None
    today_share: Annotated[
        Column, Ask("column", say("Patients, or their share"), "Its share or number of patients there.")
    ] = None
    today_rows: Annotated[
        _Rows,
        Ask("rows", ROWS, "Which rows of today's assignment count, such as SEX=ALL. Once for each column."),
    ] = Field(default_factory=dict)
    registered: Annotated[
        bool | None,
        Ask(
            "tick",
            say("Plan for the registered patients"),
            "Take each unit's registered patients for its people, so that the lists are the published ones.",
            say("Instead of the residents. Every practice's list is then its published one."),
        ),
    ] = None
