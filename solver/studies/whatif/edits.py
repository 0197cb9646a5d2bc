"""The edits that a what-if is made of, and the form in which links and shortlists keep them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError, model_validator

from solver.errors import InputError
from solver.messages import listing, say
from solver.region.region import Region
from solver.scenario import MAX_PERIODS, OVERALL, SETTINGS, Scenario

MOST_EDITS = 60
MOST_GPS = 10_000
MOST_HOMES = 10**6
MOST_PER_HOME = 100

Source = Literal["today", "plan"]
Gps = Annotated[float, Field(gt=0, le=MOST_GPS)]
SettingName = Annotated[str, Field(pattern=f"^({'|'.join(setting.name for setting in OVERALL)})$")]


_ANY_PERIOD = {"districts": 1, "gps": 1}


def _check(settings: dict[str, Any]) -> None:
    """Raises ValueError unless some scenario can hold these."""
    rest = {"weights": {"compactness": 1}, "max_gps_per_centre": 1, "periods": [_ANY_PERIOD]}
    Scenario.model_validate(rest | settings | {"part_time": True})


class _Edit(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @property
    def sites(self) -> tuple[str, ...]:
        """The ids of the units that it names."""
        return tuple(site for name in ("site", "practice") if (site := getattr(self, name, None)))


class MoreGps(_Edit):
    """They go where weighted patients per GP are most."""

    kind: Literal["gps"] = "gps"
    gps: Gps


class Close(_Edit):
    """A practice with its branches, or one branch."""

    kind: Literal["close"] = "close"
    site: str
    patients: Literal["placed", "choose"] = "placed"
    gps: Literal["follow", "leave"] = "follow"


class Merge(_Edit):
    """The practice at `site` becomes part of `practice`."""

    kind: Literal["merge"] = "merge"
    site: str
    practice: str
    both_sites: bool = True


class OpenBranch(_Edit):
    kind: Literal["branch"] = "branch"
    site: str
    practice: str


class OpenPractice(_Edit):
    """Its GPs are further ones."""

    kind: Literal["open"] = "open"
    site: str
    gps: Gps


class Staff(_Edit):
    kind: Literal["staff"] = "staff"
    site: str
    gps: Gps


class Room(_Edit):
    kind: Literal["room"] = "room"
    site: str
    gps: Annotated[float, Field(ge=0, le=MOST_GPS)]


class Homes(_Edit):
    """The `homes` that are finished in each period, at one `site` or over the neighbourhoods in `places`."""

    kind: Literal["homes"] = "homes"
    site: str | None = None
    places: tuple[str, ...] = ()
    homes: Annotated[
        tuple[Annotated[int, Field(ge=0, le=MOST_HOMES)], ...], Field(min_length=1, max_length=MAX_PERIODS)
    ]
    per_home: Annotated[float, Field(gt=0, le=MOST_PER_HOME)]


class AddPractices(_Edit):
    """The solver chooses their sites."""

    kind: Literal["add"] = "add"
    count: Annotated[int, Field(ge=1, le=10**6)]
    gps: Annotated[float, Field(ge=0, le=MOST_GPS)] = 0


class Replace(_Edit):
    """The solver chooses where the centre that replaces it opens."""

    kind: Literal["replace"] = "replace"
    site: str


class Send(_Edit):
    """With `whole`, every unit that shares the name of `site`."""

    kind: Literal["send"] = "send"
    site: str
    practice: str
    whole: bool = False


class SiteRule(_Edit):
    kind: Literal["site"] = "site"
    site: str
    rule: Literal["keep_open", "never_open", "free"]


class Rule(_Edit):
    kind: Literal["rule"] = "rule"
    name: SettingName
    value: bool | float

    @model_validator(mode="after")
    def _fits(self) -> Self:
        _check({self.name: self.value})
        return self


class Settings(_Edit):
    """A difference between two scenarios that no other edit accounts for, such as a moved slider.

    `values` replace settings, and `added` and `removed` are entries of lists and tables. `centres` and `gps`
    are added to each period's. `periods` replaces all else about the periods.
    """

    kind: Literal["settings"] = "settings"
    values: dict[SettingName, Any] = {}
    added: dict[SettingName, list[Any] | dict[str, Any]] = {}
    removed: dict[SettingName, list[Any]] = {}
    centres: tuple[int, ...] = ()
    gps: tuple[float, ...] = ()
    periods: tuple[dict[str, Any], ...] = ()

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if any(SETTINGS[name].setting.place != "sites" for name in (*self.added, *self.removed)):
            raise ValueError("Only lists and tables of places have entries.")
        periods = [period | _ANY_PERIOD for period in self.periods]
        _check(self.values | self.added | ({"periods": periods} if periods else {}))
        return self

    @property
    def sites(self) -> tuple[str, ...]:
        entries = (entry for listed in (*self.added.values(), *self.removed.values()) for entry in listed)
        return tuple(dict.fromkeys(str(e.get("unit") if isinstance(e, dict) else e) for e in entries))


class Study(_Edit):
    """A ranking or a test of the plan so far. It changes nothing.

    `gps` are those of a new practice on one of the `plots`. `growth` is a share a year.
    """

    kind: Literal["study"] = "study"
    name: Literal["provision", "closures", "plots", "growth"]
    plots: tuple[str, ...] = ()
    gps: Gps = 2
    growth: Annotated[float, Field(gt=0, le=1)] = 0.01

    @property
    def sites(self) -> tuple[str, ...]:
        return self.plots


class _Start(_Edit):
    kind: Literal["start"] = "start"
    source: Source
    plan: str | None = None


TodaysEdit = MoreGps | Close | Merge | OpenBranch | OpenPractice | Staff | Room | Homes
SolversEdit = AddPractices | Replace | Send | SiteRule | Rule
"""These tell the solver what to look for, so they cannot start from today."""
Edit = TodaysEdit | SolversEdit | Settings | Study

_LISTED = TypeAdapter(
    Annotated[list[Annotated[Edit | _Start, Field(discriminator="kind")]], Field(max_length=MOST_EDITS + 1)]
)


@dataclass(frozen=True)
class WhatIf:
    """`source` is where the user wants it to start. `plan` names the plan that was on screen then."""

    source: Source = "today"
    plan: str | None = None
    edits: tuple[Edit, ...] = ()

    @property
    def changes(self) -> tuple[Edit, ...]:
        return tuple(edit for edit in self.edits if not isinstance(edit, Study))

    @property
    def study(self) -> Study | None:
        """The study on show: the one that nothing has been asked after."""
        return self.edits[-1] if self.edits and isinstance(self.edits[-1], Study) else None

    def may_start_today(self, region: Region) -> bool:
        return region.today is not None and not any(isinstance(edit, SolversEdit) for edit in self.edits)

    def starts_today(self, region: Region) -> bool:
        return self.source == "today" and self.may_start_today(region)

    def adding(self, *edits: Edit) -> Self:
        """An edit takes the place of an earlier one about the same thing."""
        subjects = {subject for edit in edits if (subject := _subject(edit))}
        listed = (*(edit for edit in self.edits if _subject(edit) not in subjects), *edits)
        if len(listed) > MOST_EDITS:
            raise InputError(say("A what-if holds up to {most} edits. Withdraw one first.", most=MOST_EDITS))
        return replace(self, edits=listed)

    def swapping(self, position: int, *edits: Edit) -> Self:
        """With no `edits`, the one at `position` is withdrawn."""
        return replace(self, edits=(*self.edits[:position], *edits, *self.edits[position + 1 :]))

    def to_list(self) -> list[dict[str, Any]]:
        listed = (_Start(source=self.source, plan=self.plan), *self.edits) if self.edits else ()
        return [{"kind": edit.kind, **edit.model_dump(mode="json", exclude_defaults=True)} for edit in listed]


def read_edits(stored: Sequence[Mapping[str, Any]] | None, region: Region) -> WhatIf:
    """The opposite of `WhatIf.to_list`. Raises InputError if the edits are damaged or another region's."""
    try:
        listed = _LISTED.validate_python(list(stored or ()))
    except ValidationError:
        raise InputError(say("The what-if in this link cannot be read. Copy the whole link again.")) from None
    start = next((edit for edit in listed if isinstance(edit, _Start)), _Start(source="today"))
    edits = tuple(edit for edit in listed if not isinstance(edit, _Start))
    if unknown := list(dict.fromkeys(_unknown_places(edits, region))):
        raise InputError(
            say(
                "The what-if names {ids}, which this region lacks. Open its own region.", ids=listing(unknown)
            )
        )
    return WhatIf(start.source, start.plan, edits)


def neighbourhood(region: Region, names: Sequence[str]) -> list[int]:
    """The units that go by these names. One without a name goes by its id."""
    wanted = set(names)
    return [unit for unit, name in enumerate(region.names) if (name or region.ids[unit]) in wanted]


def units_of(region: Region, edit: Homes | Send) -> list[int]:
    if edit.site is None:
        return neighbourhood(region, getattr(edit, "places", ()))
    unit = region.index[edit.site]
    return neighbourhood(region, [region.names[unit] or edit.site]) if getattr(edit, "whole", 0) else [unit]


def _unknown_places(edits: Sequence[Edit], region: Region) -> Iterator[str]:
    for edit in edits:
        yield from (site for site in edit.sites if site not in region.index)
        if isinstance(edit, Homes) and edit.site is None and not neighbourhood(region, edit.places):
            yield from edit.places or ("?",)


def _subject(edit: Edit) -> tuple[str, ...] | None:
    match edit:
        case Close() | Merge() | OpenBranch() | OpenPractice() | Staff() | Room() | Send() | SiteRule():
            return edit.kind, edit.site
        case Rule():
            return edit.kind, edit.name
        case Study():
            return (edit.kind,)
    return None
