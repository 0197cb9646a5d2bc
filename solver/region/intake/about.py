"""The companion of a prepared units file: what its columns cannot hold."""

import json
import re
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, Field, ValidationError

from solver.errors import InputError
from solver.json_file import parse_json
from solver.messages import Message, Value, listing, say
from solver.region.files.table import File
from solver.region.intake.choices import Measure
from solver.region.region import Region
from solver.region.starting import starting_scenario
from solver.scenario import Scenario
from solver.shares import Shares

FORMAT = 1


class _Note(BaseModel):
    template: str
    values: dict[str, Value]


class About(BaseModel):
    """`today` lists unit, centre and share. `distances` is the name of a file in the same folder."""

    name: Annotated[str, Field(max_length=80)]
    start: Scenario
    stored_notes: Annotated[list[_Note], Field(alias="notes")] = []
    today: list[tuple[str, str, Annotated[float, Field(gt=0, le=1)]]] = []
    distances: Annotated[str, Field(pattern=r"^[^/\\:]+$")] | None = None
    measure: Measure | None = None

    @property
    def notes(self) -> list[Message]:
        return [Message(note.template, note.values) for note in self.stored_notes if _is_plain(note)]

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
    if isinstance(content, dict) and isinstance(content.get("format"), int) and content["format"] > FORMAT:
        raise InputError(
            say("{file} was written by a newer gp-districts. Upgrade to open it.", file=file.name)
        )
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
    content: dict[str, Any] = {
        "format": FORMAT,
        "name": region.name,
        "start": starting_scenario(region).to_dict(),
        "notes": [note.to_dict() for note in region.notes],
    }
    if region.travel:
        content |= {"distances": distances, "measure": region.travel.measure}
    if today := region.today:
        rows = zip(today.unit, today.centre, today.share.tolist(), strict=True)
        content["today"] = [(region.ids[unit], region.ids[centre], share) for unit, centre, share in rows]
    return json.dumps(content, ensure_ascii=False, indent=1) + "\n"


def _is_plain(note: _Note) -> bool:
    """A template from a file may name its own values and group their digits, and do nothing else."""
    fields = re.findall(r"\{(\w+)(:,|:,\.0f)?\}", note.template)
    rest = re.sub(r"\{(\w+)(:,|:,\.0f)?\}", "", note.template)
    return (
        not re.search("[{}]", rest)
        and len(fields) <= 10
        and all(name.isidentifier() and name in note.values for name, _ in fields)
        and not any(form and isinstance(note.values[name], str) for name, form in fields)
    )
