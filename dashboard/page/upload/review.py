"""One round of the dialog: take what the planner changed, read the files again, redraw what differs."""

import copy
import hashlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self

from dash import dcc, html, no_update
from dash.development.base_component import Component
from plotly.io.json import to_json_plotly
from pydantic import BaseModel

from dashboard.language import tr
from dashboard.page.common.widgets import aria, button, data
from dashboard.page.upload import form, typed
from dashboard.page.upload.pending import Pending
from solver.errors import InputError
from solver.intake.choices import ASKS, SECTIONS
from solver.intake.draft import Draft
from solver.intake.roles import SEVERAL
from solver.messages import Message

AREAS = ("files", "roles", *(section.key for section in SECTIONS), "factors", "name")
NAME_ID = {"upload-name": ""}
# These boxes are read only by Explore, and stay on screen through a fault in the files.
_TYPED_IN = ("factors", "name")

Values = Mapping[str, Any]


class OnScreen(BaseModel):
    """What the last round drew, and the last event that it took in.

    `values` are what each control would hold if nobody touched it. `typed` is what the planner has written
    instead in the boxes of factors and name.
    """

    pending: Pending = Pending()
    outlines: dict[str, str] = {}
    values: dict[str, Any] = {}
    typed: dict[str, str] = {}
    roles: dict[str, str | None] = {}
    event: float | None = None

    def with_typing(self, values: Values) -> Self:
        """Choosing a set of official factors replaces those that were typed."""
        boxes = {
            key: text or "" for key, text in values.items() if not _is_choice(key) and key in self.values
        }
        written = {
            key: text
            for key, text in (self.typed | boxes).items()
            if key not in boxes or text != self.values[key]
        }
        if values.get("income_preset/") not in (None, self.values.get("income_preset/")):
            written = {key: text for key, text in written.items() if key == key_of(NAME_ID)}
        return self.model_copy(update={"typed": written})


class Edited(NamedTuple):
    """`refused` are the controls that hold something which cannot be used, each with why."""

    pending: Pending
    refused: dict[str, Message]


def key_of(control: Mapping[str, Any]) -> str:
    if "upload" in control:
        return f"{control['upload']}/{control['part']}"
    ((kind, part),) = control.items()
    return f"{kind}/{part}"


def values_of(controls: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """From Dash's list of inputs or states."""
    return {key_of(control["id"]): control.get("value") for control in controls}


def _is_choice(key: str) -> bool:
    return not key.startswith("upload-")


def with_edits(before: OnScreen, values: Values) -> Edited:
    """A control that still holds its guess is no choice of the planner's, and may be guessed again."""
    edits = {
        key: value
        for key, value in values.items()
        if _is_choice(key) and key in before.values and value != before.values[key]
    }
    pending, refused = before.pending, {}
    if any(key.startswith("roles/") for key in edits):
        pending = pending.with_choices({"roles": _roles(before, values)})
    for key, value in edits.items():
        setting, part = key.split("/", 1)
        if setting in ASKS:
            try:
                earlier = getattr(pending.choices, setting)
                pending = pending.with_choices({setting: typed.choice_from(setting, part, value, earlier)})
            except InputError as error:
                refused[key] = typed.named_fault(setting, error.messages[0])
    return Edited(pending, refused)


def _roles(before: OnScreen, values: Values) -> dict[str, str]:
    """A table that held an edited role gives it up and is guessed again, unless several may share it."""
    roles = {table: values.get(f"roles/{position}") for position, table in enumerate(before.roles)}
    taken = {roles[table] for table in roles if roles[table] != before.roles[table]} - {"unused", *SEVERAL}
    kept = {t: role for t, role in roles.items() if role and (role != before.roles[t] or role not in taken)}
    absent = {table: role for table, role in before.pending.choices.roles.items() if table not in roles}
    return absent | kept


def redraw(
    before: OnScreen, values: Values, edited: Edited, draft: Draft | None
) -> tuple[list[Any], OnScreen]:
    """Each area's children. One that would look the same is left alone, so that it keeps the focus."""
    areas: dict[str, list[Component]] = {area: [] for area in AREAS} | {"files": _file_list(edited.pending)}
    if draft:
        areas |= {section.key: form.section_fields(section, draft.report) for section in SECTIONS}
        areas |= {"roles": form.role_fields(draft), "factors": form.factor_fields(draft)}
        areas["name"] = _name_field(draft)
    written = before.with_typing(values).typed
    after = OnScreen(pending=edited.pending, roles=dict(draft.roles) if draft else {}, typed=written)
    shown_instead = written | {key: values[key] for key in edited.refused}
    children: list[Any] = []
    for area, content in areas.items():
        if draft and not draft.region and area in _TYPED_IN:
            after.outlines[area] = before.outlines.get(area, "")
            after.values = {
                key: text for key, text in before.values.items() if not _is_choice(key)
            } | after.values
            children.append(no_update)
            continue
        after.outlines[area] = _outline(content)
        same = after.outlines[area] == before.outlines.get(area)
        for control in _controls(content):
            key = key_of(control.id)
            after.values[key], control.value = control.value, shown_instead.get(key, control.value)
            same &= values.get(key) == control.value
        children.append(no_update if same else content)
    return children, after


def _controls(content: Any) -> Iterator[Any]:
    for part in content if isinstance(content, Sequence) and not isinstance(content, str) else [content]:
        if isinstance(getattr(part, "id", None), dict):
            yield part
        elif isinstance(part, Component):
            yield from _controls(getattr(part, "children", None))


def _outline(content: list[Component]) -> str:
    """A digest of everything but the controls' values."""
    bare = copy.deepcopy(content)
    for control in _controls(bare):
        control.value = None
    return hashlib.sha256(to_json_plotly(bare).encode()).hexdigest()[:16]


def _file_list(pending: Pending) -> list[Component]:
    return [
        html.Span(
            [
                name,
                button(
                    "×",
                    "quiet small",
                    **aria(label=tr("Remove {file}", file=name)),
                    **data(action="removeFile", value=name),
                ),
            ],
            className="upload-file",
        )
        for name in pending.files
    ]


def _name_field(draft: Draft) -> list[Component]:
    if draft.region is None:
        return []
    box = dcc.Input(draft.region.name, id=NAME_ID, maxLength=80)
    return [html.Label([html.Span(tr("Name of the region")), box], className="row")]
