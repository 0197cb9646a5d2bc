"""Explore: the pending files become a stored region.

It is a plain request, so that the dialog learns when the network fails, and can say so.
"""

from dataclasses import replace
from itertools import count
from typing import Any

import flask
from dash import Dash
from pydantic import BaseModel, ValidationError

from dashboard.language import render
from dashboard.page.upload.review import NAME_ID, OnScreen, key_of, values_of, with_edits
from dashboard.page.upload.typed import factors_from
from dashboard.server.owner import owner_id
from dashboard.service.planner import Planner
from solver.errors import InputError
from solver.messages import say
from solver.region.region import Region
from solver.region.starting import starting_scenario
from solver.region.stored import region_from_bytes, region_to_bytes

_FACTOR = "upload-factor/"
_LONGEST_NAME = 80


class _Control(BaseModel):
    id: dict[str, str | int]
    value: Any = None


class _Asked(BaseModel):
    screen: OnScreen
    controls: list[_Control]


def register(app: Dash, planner: Planner) -> None:
    @app.server.post(f"{app.config.routes_pathname_prefix}upload/explore")
    def explore() -> tuple[flask.Response, int]:
        try:
            # Other sites' pages cannot send JSON without the browser asking first.
            asked = _Asked.model_validate(flask.request.get_json())
            values = values_of([control.model_dump() for control in asked.controls])
        except (ValidationError, ValueError, KeyError):
            flask.abort(400)
        try:
            return flask.jsonify(
                region=store_once(planner, _region(planner, asked.screen, values), owner_id())
            ), 200
        except InputError as error:
            return flask.jsonify(faults=list(map(render, error.messages))), 400


def _region(planner: Planner, screen: OnScreen, values: dict[str, Any]) -> Region:
    pending, refused = with_edits(screen, values)
    if refused:
        raise InputError(*refused.values())
    factors = factors_from(
        {key.removeprefix(_FACTOR): text for key, text in values.items() if key.startswith(_FACTOR)}
    )
    draft = pending.with_choices(
        {"income_factors": factors, "region_name": values.get(key_of(NAME_ID))}
    ).draft(planner)
    if draft.region is None or draft.report.waiting:
        raise InputError(*draft.report.faults or [say("Wait until the travel times have been worked out.")])
    return replace(draft.region, start=starting_scenario(draft.region))


def store_once(planner: Planner, region: Region, owner: str) -> str:
    """The owner's identical region if there is one. A different one of the same name gets a number."""
    uploads = [entry for entry in planner.regions(owner) if entry.uploaded]
    for number in count(1):
        ending = f" ({number})" if number > 1 else ""
        named = replace(region, name=region.name[: _LONGEST_NAME - len(ending)] + ending)
        if not (namesakes := [entry.id for entry in uploads if entry.name == named.name]):
            break
        content = region_to_bytes(region_from_bytes(region_to_bytes(named)))
        if same := next((key for key in namesakes if region_to_bytes(planner.region(key)) == content), None):
            return same
    return planner.add_upload(named, starting_scenario(named), owner)
