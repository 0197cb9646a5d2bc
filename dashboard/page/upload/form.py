"""The form for a draft's questions."""

from collections.abc import Iterable
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from dashboard.language import number, render, tr
from dashboard.page.common.widgets import aria, options
from dashboard.page.upload.typed import JOINER
from dashboard.statistics.wording import group_name
from solver.intake.choices import ASKS, HOLDS, Section
from solver.intake.draft import Draft
from solver.intake.geometry.crs import system_name
from solver.intake.reading import Question, Report

# The world's, then those of Türkiye, Germany and Britain. Any other can be typed.
_COMMON_SYSTEMS = (4326, 3857, *range(5253, 5260), *range(32635, 32639), 25832, 25833, 31467, 31468, 27700)


def control_id(setting: Any, part: Any = "") -> dict[str, Any]:
    """`part` tells apart the controls of one setting."""
    return {"upload": setting, "part": part}


def factor_id(group: Any) -> dict[str, Any]:
    return {"upload-factor": group}


def role_fields(draft: Draft) -> list[Component]:
    if len(draft.roles) < 2 and "roles" not in draft.report.unsettled:
        return []
    names = options({role: render(label) for role, (label, _) in HOLDS.items()})
    return [
        _labelled(
            table,
            dcc.Dropdown(
                names,
                role,
                id=control_id("roles", position),
                clearable=False,
                searchable=False,
                placeholder=tr("What does it hold?"),
            ),
            unsettled=role is None and "roles" in draft.report.unsettled,
        )
        for position, (table, role) in enumerate(draft.roles.items())
    ]


def section_fields(section: Section, report: Report) -> list[Component]:
    asked = [setting for setting in section.part.asks() if setting in report.questions]
    folded = [setting for setting in asked if ASKS[setting].rare and not _matters(setting, report)]
    fields = [_field(setting, report) for setting in asked if setting not in folded]
    if folded:
        more = html.Div([_field(setting, report) for setting in folded], className="upload-fields")
        fields.append(html.Details([html.Summary(tr("More")), more], className="whole"))
    return [html.H3(render(section.title)), html.Div(fields, className="upload-fields")] if asked else []


def factor_fields(draft: Draft) -> list[Component]:
    report = draft.report
    if "income_factors" not in report.questions:
        return []
    boxes = [
        _labelled(
            group_name(group),
            dcc.Input(number(factor, "g"), id=factor_id(group), inputMode="numeric"),
        )
        for group, factor in report.questions["income_factors"].answer.items()
    ]
    advice = tr(
        "What a patient of each group brings a GP, against 1 for an ordinary patient. While they are all "
        "alike, every GP earns the same. You can change them later."
    )
    if draft.region and draft.region.need is not None:
        advice = tr(
            "The weighted lists already count age and sex, and each area's need is fitted to them. You can "
            "leave these at 1."
        )
    # The choice of official factors, where there is one, stands under the same heading.
    heading = [] if "income_preset" in report.questions else [html.H3(tr("Set the income factors"))]
    return [
        *heading,
        html.P(advice, className="help"),
        html.Div(boxes, className="upload-factors"),
    ]


def _matters(setting: str, report: Report) -> bool:
    chosen = getattr(report.choices, setting) not in (None, False, {})
    question = report.questions[setting]
    found = (ASKS[setting].kind in ("column", "several") and question.answer) or question.recommendation
    return chosen or bool(found) or setting in report.unsettled


def _field(setting: str, report: Report) -> Component:
    ask, question = ASKS[setting], report.questions[setting]
    label, unsettled = render(ask.label), setting in report.unsettled
    advice = [html.Span(render(ask.help), className="help")] if ask.help else []
    if question.recommendation:
        advice = [html.Span(render(question.recommendation), className="help recommended")]
    if ask.kind == "tick":
        tick = dcc.Checklist(
            options({"on": label}), ["on"] if question.answer else [], id=control_id(setting)
        )
        return html.Div([tick, *advice], className="field tick")
    if ask.kind in ("rows", "columns"):
        parts = _rows(setting, question) if ask.kind == "rows" else _columns(setting, question)
        boxes = html.Div(parts, className="upload-fields")
        return html.Div([_labelled(label, boxes), *advice], className="field whole")
    control, *others = (
        _column(setting, question, unsettled)
        if ask.kind == "column"
        else _CONTROLS[ask.kind](setting, question)
    )
    wide = "whole" if ask.kind in ("groups", "system") or (ask.kind == "several" and not ask.rare) else ""
    return html.Div(
        [_labelled(label, control, unsettled=unsettled), *others, *advice], className=f"field {wide}"
    )


def _labelled(label: str, control: Component, *, unsettled: bool = False) -> Component:
    """A group, not a label element: a click on a label would open a dropdown twice."""
    kind = "field unsettled" if unsettled else "field"
    if isinstance(control, dcc.Input):
        return html.Label([html.Span(label), control], className=kind)
    return html.Div([html.Span(label), control], className=kind, role="group", **aria(label=label))


def _column(setting: str, question: Question, unsettled: bool) -> list[Component]:
    """While it is asked which column is meant, an empty box is no answer, so "none" is an option."""
    hint = tr("None") if question.optional and not unsettled else tr("Choose a column")
    none = {"": tr("None")} if question.optional and unsettled else {}
    names = options(none | {header: header for header in question.options})
    return [
        dcc.Dropdown(
            names,
            question.answer,
            id=control_id(setting),
            clearable=question.optional,
            placeholder=hint,
            labels=_dropdown_words(),
        )
    ]


def _columns(setting: str, question: Question) -> list[Component]:
    return [
        _labelled(
            file,
            dcc.Dropdown(
                options({header: header for header in headers}),
                question.answer[file],
                id=control_id(setting, file),
                clearable=False,
                placeholder=tr("Choose a column"),
                labels=_dropdown_words(),
            ),
            unsettled=not question.answer[file],
        )
        for file, headers in question.by_column.items()
    ]


def _option(setting: str, question: Question) -> list[Component]:
    keys = dict.fromkeys([*(question.options or ASKS[setting].options), *filter(None, [question.answer])])
    names = _worded(setting, keys)
    return [
        dcc.Dropdown(
            names,
            question.answer,
            id=control_id(setting),
            clearable=False,
            searchable=False,
            placeholder=tr("None") if question.optional else tr("Choose"),
        )
    ]


def _worded(setting: str, keys: Iterable[str]) -> Any:
    words = ASKS[setting].options
    return options({key: render(words[key]) if key in words else key for key in keys})


def _several(setting: str, question: Question) -> list[Component]:
    chosen = [str(value) for value in question.answer or ()]
    return [_multiple(control_id(setting), _worded(setting, map(str, question.options)), chosen)]


def _rows(setting: str, question: Question) -> list[Component]:
    return [
        _labelled(
            column,
            _multiple(
                control_id(setting, column),
                options({value: value or "–" for value in values}),
                question.answer[column],
            ),
            unsettled=not question.answer[column],
        )
        for column, values in question.by_column.items()
    ]


def _multiple(control: dict[str, Any], names: Any, chosen: Iterable[str]) -> Component:
    return dcc.Dropdown(
        names, list(chosen), id=control, multi=True, placeholder=tr("None"), labels=_dropdown_words()
    )


def _text(setting: str, question: Question) -> list[Component]:
    answer = question.answer
    text = number(answer, "g") if isinstance(answer, int | float) else answer or ""
    return [dcc.Input(text, id=control_id(setting), debounce=0.7)]


def _count(setting: str, question: Question) -> list[Component]:
    text = str(question.answer or "")
    return [
        dcc.Input(
            text,
            id=control_id(setting),
            debounce=0.7,
            inputMode="numeric",
            placeholder=tr("Leave them whole"),
        )
    ]


def _groups(setting: str, question: Question) -> list[Component]:
    names = options({header: header for header in question.options})
    chosen = _multiple(control_id(setting), names, question.answer)
    if len(question.suggestions) < 2:
        return [chosen]
    sets = {
        JOINER.join(found): tr(
            "{first} to {last} ({count} groups)", first=found[0], last=found[-1], count=len(found)
        )
        for found in question.suggestions
    }
    picker = dcc.RadioItems(
        options(sets), JOINER.join(question.answer), id=control_id(setting, "set"), inline=True
    )
    return [chosen, _labelled(tr("Each of these sets adds up to the population"), picker)]


def _system(setting: str, question: Question) -> list[Component]:
    known = [
        *question.options,
        *question.suggestions,
        *filter(None, [question.answer]),
        *(f"EPSG:{c}" for c in _COMMON_SYSTEMS),
    ]
    names = {system: system_name(system) for system in known}
    names |= {
        system: tr("{system} (in the file's name)", system=names[system]) for system in question.suggestions
    }
    picker = dcc.Dropdown(
        options(names),
        question.answer,
        id=control_id(setting),
        clearable=False,
        placeholder=tr("Choose"),
        labels=_dropdown_words(),
    )
    typed = dcc.Input("", id=control_id(setting, "code"), debounce=True, inputMode="numeric")
    return [picker, _labelled(tr("Or type another EPSG code, then press Enter"), typed)]


def _dropdown_words() -> Any:
    return {
        "search": tr("Search"),
        "select_all": tr("Select all"),
        "deselect_all": tr("Select none"),
        "selected_count": tr("{count} selected", count="{num_selected}"),
        "clear_search": tr("Clear"),
        "clear_selection": tr("Clear"),
        "no_options_found": tr("Nothing found"),
    }


_CONTROLS = {
    "option": _option,
    "count": _count,
    "groups": _groups,
    "several": _several,
    "number": _text,
    "text": _text,
    "system": _system,
}
