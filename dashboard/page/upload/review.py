"""One round of the dialog: take what the planner changed, read the files again, redraw what differs."""

import copy
import hashlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from dash import dcc, html, no_update
from dash.development.base_component import Component
from plotly.io.json import to_json_plotly
from pydantic import BaseModel

from dashboard.language import tr
from dashboard.page.common.widgets import aria, button, data
from dashboard.page.upload import form
from dashboard.page.upload.pending import Pending
from solver.intake.choices import ASKS, SECTIONS
from solver.intake.draft import Draft

AREAS = ("files", "roles", *(section.key for section in SECTIONS), "factors", "name")
NAME_ID = {"upload-name": ""}
# What was typed here outlasts a fault in the files.
_TYPED_IN = ("factors", "name")

Values = Mapping[str, Any]


class OnScreen(BaseModel):
    """What the last round drew, and the last event that it took in."""

    pending: Pending = Pending()
    outlines: dict[str, str] = {}
    values: dict[str, Any] = {}
    roles: dict[str, str | None] = {}
    event: float | None = None


def key_of(control: Mapping[str, Any]) -> str:
    return f"{control['upload']}/{control['part']}"


def with_edits(before: OnScreen, values: Values) -> Pending:
    """A control that still holds its guess is no choice of the planner's, and may be guessed again."""
    edits = {
        key: value for key, value in values.items() if key in before.values and value != before.values[key]
    }
    if any(key.startswith("roles/") for key in edits):
        roles = {table: values.get(f"roles/{position}") for position, table in enumerate(before.roles)}
        edited = {roles[table] for table in roles if roles[table] != before.roles[table]} - {"unused"}
        # The table that held an edited role gives it up, and is guessed again.
        kept = {
            t: role for t, role in roles.items() if role and (role != before.roles[t] or role not in edited)
        }
        return before.pending.with_choices({"roles": kept})
    changes: dict[str, Any] = {}
    for key, value in edits.items():
        setting, part = key.split("/", 1)
        if ASKS[setting].kind == "rows":
            earlier = changes.get(setting, getattr(before.pending.choices, setting))
            changes[setting] = {**earlier, part: value or []}
        else:
            changes[setting] = form.choice_from(setting, part, value)
    return before.pending.with_choices(changes)


def redraw(
    before: OnScreen, values: Values, pending: Pending, draft: Draft | None, typed: Mapping[str, str]
) -> tuple[list[Any], OnScreen]:
    """Each area's children. One that would look the same is left alone, so that it keeps the focus."""
    areas: dict[str, list[Component]] = {area: [] for area in AREAS} | {"files": _file_list(pending)}
    if draft:
        areas |= {section.key: form.section_fields(section, draft.reading) for section in SECTIONS}
        areas |= {"roles": form.role_fields(draft), "factors": form.factor_fields(draft.reading, typed)}
        areas["name"] = _name_field(draft)
    after = OnScreen(pending=pending, roles=dict(draft.roles) if draft else {})
    children = []
    for area, content in areas.items():
        own = {key_of(control.id): control.value for control in _controls(content) if "upload" in control.id}
        after.values |= own
        after.outlines[area] = _outline(content, with_values=area == "name")
        same = after.outlines[area] == before.outlines.get(area) and all(
            values.get(k) == v for k, v in own.items()
        )
        if draft and not draft.region and area in _TYPED_IN:
            after.outlines[area], same = before.outlines.get(area, ""), True
        children.append(no_update if same else content)
    return children, after


def _controls(content: Any) -> Iterator[Any]:
    for part in content if isinstance(content, Sequence) and not isinstance(content, str) else [content]:
        if isinstance(getattr(part, "id", None), dict):
            yield part
        elif isinstance(part, Component):
            yield from _controls(getattr(part, "children", None))


def _outline(content: list[Component], *, with_values: bool) -> str:
    """A digest of everything but the controls' values."""
    bare = copy.deepcopy(content)
    for control in () if with_values else _controls(bare):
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
