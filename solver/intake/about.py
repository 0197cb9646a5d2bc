"""The companion of a prepared units file: what its columns cannot hold."""

import json
import re
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, Field, FiniteFloat, ValidationError, ValidationInfo, field_validator

from solver.arrays import Floats
from solver.errors import InputError
from solver.intake.choices import Measure
from solver.intake.files.table import File
from solver.json_file import parse_json, refuse_newer
from solver.messages import Message, Value, listing, say
from solver.region.base_map import BaseMap
from solver.region.region import Region
from solver.region.starting import starting_scenario
from solver.scenario import Scenario
from solver.shares import Shares

# Format 2 adds branches, outside patients, need, and a start with further settings or none at all.
FORMAT = 2
_KEYS_OF_FORMAT_1 = (
    "weights max_gps_per_centre periods distance_limit hard_distance_limit max_change income_factors "
    "capacities keep_open never_open list_tolerance min_gps_per_centre min_gps max_relocations assign "
    "developments one_piece districts gps growth population"
)

_FIELD = re.compile(r"\{(\w+)(:,|:,\.0f|:\.1%)?\}")

_Amount = Annotated[FiniteFloat, Field(ge=0, le=1e9)]


class _Note(BaseModel):
    template: str
    values: dict[str, Value]


class About(BaseModel):
    """`today` lists unit, centre and share. `distances` is the name of a file in the same folder.

    The other tables go by id. A variant has each unit's population in every period.
    """

    name: Annotated[str, Field(max_length=80)]
    start: Scenario | None = None
    stored_notes: Annotated[list[_Note], Field(alias="notes")] = []
    today: list[tuple[str, str, Annotated[float, Field(gt=0, le=1)]]] = []
    distances: Annotated[str, Field(pattern=r"^[^/\\:]+$")] | None = None
    measure: Measure | None = None
    practices: dict[str, _Amount | None] = {}
    list_sizes: dict[str, _Amount] = {}
    spread: dict[str, _Amount] | None = None
    indicators: dict[str, dict[str, FiniteFloat]] = {}
    base_map: str | None = None
    branches: dict[str, str] = {}
    outside_patients: dict[str, _Amount] = {}
    need: dict[str, Annotated[FiniteFloat, Field(gt=0, le=1000)]] | None = None
    period_names: list[Annotated[str, Field(max_length=40)]] = []
    variants: dict[str, dict[str, list[_Amount]]] = {}

    @field_validator("branches")
    @classmethod
    def _belong_to_practices(cls, branches: dict[str, str], info: ValidationInfo) -> dict[str, str]:
        practices = info.data.get("practices", {})
        if any(site in practices or practice not in practices for site, practice in branches.items()):
            raise ValueError
        return branches

    @field_validator("outside_patients")
    @classmethod
    def _are_at_practices(cls, counts: dict[str, float], info: ValidationInfo) -> dict[str, float]:
        if counts.keys() - info.data.get("practices", {}).keys():
            raise ValueError
        return counts

    @property
    def notes(self) -> list[Message]:
        return [Message(note.template, note.values) for note in self.stored_notes if _is_plain(note)]

    def practices_in(self, region: Region) -> Region:
        if gone := sorted({*self.practices, *self.list_sizes, *self.branches} - region.index.keys()):
            raise InputError(
                say(
                    "The practices {ids} are no longer among the units. Prepare the region again.",
                    ids=listing(gone),
                )
            )
        return replace(
            region,
            practices=self.practices,
            list_sizes=self.list_sizes,
            branches=self.branches,
            outside_patients=self.outside_patients,
        )

    def figures_in(self, region: Region) -> Region:
        """With the spreads, need, indicators, variants, periods' names and base map."""

        def by_unit(values: dict[str, float], absent: float) -> Floats:
            return np.array([values.get(unit, absent) for unit in region.ids], dtype=float)

        indicators = {name: by_unit(values, np.nan) for name, values in self.indicators.items()}
        spread = None if self.spread is None else by_unit(self.spread, 0)
        base_map = BaseMap(self.base_map) if self.base_map else None
        return replace(
            region,
            base_map=base_map,
            spread=spread,
            need=None if self.need is None else by_unit(self.need, 1),
            indicators={**indicators, **region.indicators},
            period_names=tuple(self.period_names) if len(self.period_names) == region.data_periods else (),
            variants=self._variants_in(region),
        )

    def _variants_in(self, region: Region) -> dict[str, Floats]:
        """Those that still fit the units and periods, which may have been edited since."""
        return {
            name: np.array([people[unit] for unit in region.ids]).T
            for name, people in self.variants.items()
            if all(len(people.get(unit, ())) == region.data_periods for unit in region.ids)
        }

    def today_in(self, region: Region) -> Shares | None:
        if not self.today:
            return None
        units, centres, shares = zip(*self.today, strict=True)
        if gone := sorted({*units, *centres} - region.index.keys()):
            raise InputError(
                say(
                    "Today's assignment names {ids}, which the units no longer hold. Prepare the region "
                    "again.",
                    ids=listing(gone),
                )
            )
        unit, centre = (np.array([region.index[each] for each in ids]) for ids in (units, centres))
        totals = np.bincount(unit, shares)[unit]
        return Shares(unit, centre, np.array(shares) / np.where(abs(totals - 1) < 1e-9, 1, totals))


def read_about(file: File) -> About:
    content = parse_json(file.data, file.name)
    if isinstance(content, dict) and isinstance(content.get("format"), int):
        refuse_newer(content["format"], FORMAT, file.name)
    try:
        return About.model_validate(content)
    except ValidationError as error:
        place = ".".join(map(str, error.errors()[0]["loc"])) or "{…}"
        raise InputError(
            say(
                "{file} is damaged at {place}. Prepare the region again, or delete this file.",
                file=file.name,
                place=place,
            )
        ) from None


def about_json(region: Region, distances: str | None) -> str:
    start = starting_scenario(region).to_dict()
    content: dict[str, Any] = {
        "format": _lowest_format(region, start),
        "name": region.name,
        "start": start,
        "notes": [note.to_dict() for note in region.notes],
    }
    if region.travel:
        content |= {"distances": distances, "measure": region.travel.measure}
    if region.practices:
        content |= {"practices": dict(region.practices), "list_sizes": dict(region.list_sizes)}
    if region.branches:
        content["branches"] = dict(region.branches)
    if region.outside_patients:
        content["outside_patients"] = dict(region.outside_patients)
    if region.need is not None:
        content["need"] = _by_id(region, region.need)
    if region.period_names:
        content["period_names"] = region.period_names
    if region.variants:
        content["variants"] = {
            name: dict(zip(region.ids, people.T.tolist(), strict=True))
            for name, people in region.variants.items()
        }
    if region.spread is not None:
        content["spread"] = _by_id(region, region.spread)
    if region.indicators:
        content["indicators"] = {name: _by_id(region, values) for name, values in region.indicators.items()}
    if today := region.today:
        rows = zip(today.unit, today.centre, today.share.tolist(), strict=True)
        content["today"] = [(region.ids[unit], region.ids[centre], share) for unit, centre, share in rows]
    if region.base_map:
        content["base_map"] = region.base_map.packed
    return json.dumps(content, ensure_ascii=False, indent=1) + "\n"


def _lowest_format(region: Region, start: dict[str, Any]) -> int:
    """A reader of format 1 passes over the periods' names and the variants, on which no plan depends."""
    settings = {*start, *(setting for period in start["periods"] for setting in period)}
    is_plain = not (region.branches or region.outside_patients or region.need is not None)
    return 1 if is_plain and settings <= set(_KEYS_OF_FORMAT_1.split()) else FORMAT


def _by_id(region: Region, values: Floats) -> dict[str, float]:
    return {region.ids[unit]: float(values[unit]) for unit in np.flatnonzero(np.isfinite(values))}


def _is_plain(note: _Note) -> bool:
    """A template from a file may name its own values and format them as numbers, and do nothing else."""
    fields = _FIELD.findall(note.template)
    rest = _FIELD.sub("", note.template)
    return (
        not re.search("[{}]", rest)
        and len(fields) <= 10
        and all(name.isidentifier() and name in note.values for name, _ in fields)
        and not any(form and isinstance(note.values[name], str) for name, form in fields)
    )
