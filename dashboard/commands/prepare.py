"""`gp-districts prepare`: a user's files to a region."""

from itertools import chain
from pathlib import Path
from typing import Any

import click
from pydantic import ValidationError

from dashboard.commands.given_files import layer_flag, open_given
from dashboard.commands.street_options import STREETS, take_streets
from solver.errors import InputError
from solver.intake.choices import ASKS, HOLDS, Choices, Role
from solver.intake.choices.asking import Ask
from solver.intake.draft import Draft, draft_region
from solver.intake.files.limits import MAX_UNITS
from solver.intake.reading import Question
from solver.intake.roles import SEVERAL
from solver.intake.write import check_suffix, region_files
from solver.messages import Message, listing, say

_FILES = {role: usage for role, (_, usage) in HOLDS.items() if usage}
_LAYERED: tuple[Role, ...] = ("units", *_FILES)
_METAVARS = {
    "rows": "COLUMN=VALUES",
    "column": "COLUMN",
    "columns": "FILE=COLUMN",
    "groups": "COLUMNS",
    "system": "EPSG",
    "count": "N",
    "several": "A,B",
}
_PATH = click.Path(exists=True, path_type=Path)


def _flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")


def _layer_setting(role: Role) -> str:
    return f"{role}_layer"


def _parameters() -> list[click.Parameter]:
    def option(setting: str, help: str, **details: Any) -> click.Option:
        return click.Option([_flag(setting)], help=help, **details)

    return [
        click.Argument(["sources"], nargs=-1, required=True, type=_PATH, metavar="SOURCE..."),
        option(
            "out",
            "The units file: .csv, or .geojson with shapes.",
            required=True,
            type=click.Path(dir_okay=False, path_type=Path),
        ),
        *(option(role, text, type=_PATH, metavar="FILE", multiple=True) for role, text in _FILES.items()),
        *(
            click.Option(
                [_layer_setting(role), layer_flag(role), layer_flag(role).replace("layer", "sheet")],
                help="The sheet or layer that holds the units."
                if role == "units"
                else f"The sheet or layer for --{role}.",
                metavar="NAME",
                multiple=True,
            )
            for role in _LAYERED
        ),
        STREETS,
        option("region_name", "The name to show. Default: the file's.", metavar="NAME"),
        option(
            "income_factor",
            "The income factor of a group, or of a range such as 0..4. Default: 1.",
            metavar="GROUP=FACTOR",
            multiple=True,
        ),
        *(option(setting, ask.usage, **_details(ask)) for setting, ask in ASKS.items()),
    ]


def _details(ask: Ask) -> dict[str, Any]:
    if ask.kind == "tick":
        return {"is_flag": True}
    if ask.kind == "option" and ask.options and not ask.metavar:
        return {"type": click.Choice(list(ask.options))}
    kind = {"count": click.IntRange(2, MAX_UNITS), "number": click.FLOAT}.get(ask.kind)
    return {
        "type": kind,
        "metavar": ask.metavar or _METAVARS.get(ask.kind),
        "multiple": ask.kind in ("rows", "columns"),
    }


@click.command(params=_parameters())
def command(sources: tuple[Path, ...], out: Path, **settings: Any) -> None:
    """Turn your files into a region for solve, front and serve.

    SOURCE is a table (CSV, Excel, ods), a GIS file (GeoJSON, GeoPackage, shapefile, File Geodatabase,
    KML, TopoJSON, GeoParquet), a zip or a folder. What each file and column holds is guessed where that
    is safe, and printed. The options overrule a guess; "" means no column. Repeat --table, --practices,
    --lookup, --indicators or a --layer option for several files or sheets.
    """
    check_suffix(out)
    sources, router = take_streets(sources, settings.pop("streets"), settings)
    paths = {role: _for(role, several) for role in _FILES if (several := settings.pop(role))}
    layers = {role: _for(role, names) for role in _LAYERED if (names := settings.pop(_layer_setting(role)))}
    given = open_given(sources, paths, layers, settings["encoding"])
    draft = draft_region(
        given.bundle, _choices(given.roles, settings), router=router, postcodes=given.postcodes
    )
    _describe(draft)
    if draft.region is None:
        raise InputError(*draft.report.faults, *_advice(draft, given.unsettled))
    files = region_files(draft.region, out)
    _save(files, [*sources, *chain(*paths.values())])
    people = draft.region.columns["population"].sum()
    click.echo(f"{len(draft.region):,} units, {people:,.0f} people. Wrote {listing(files)}.", err=True)


def _for(role: Role, given: tuple[Any, ...]) -> list[Any]:
    """Where a role takes one table, the last option counts, as with any other option."""
    return list(dict.fromkeys(given if role in SEVERAL else given[-1:]))


def _choices(roles: dict[str, Role], settings: dict[str, Any]) -> Choices:
    factors = {
        group.strip(): factor
        for group, _, factor in (text.rpartition("=") for text in settings.pop("income_factor"))
    }
    for setting, ask in ASKS.items():
        if ask.kind in ("groups", "several") and settings[setting] is not None:
            settings[setting] = [part.strip() for part in settings[setting].split(",") if part.strip()]
        elif ask.kind == "rows":
            settings[setting] = _rows(setting, settings[setting])
        elif ask.kind == "columns":
            settings[setting] = _by_file(setting, settings[setting])
    try:
        return Choices.model_validate(settings | {"roles": roles, "income_factors": factors})
    except ValidationError as error:
        first = error.errors()[0]
        if first["loc"][0] == "income_factors":
            raise click.BadParameter(
                "Use GROUP=FACTOR, such as age_0_4=1.6.", param_hint="--income-factor"
            ) from None
        raise click.BadParameter(f"{first['msg']}.", param_hint=_flag(str(first["loc"][0]))) from None


def _rows(setting: str, texts: tuple[str, ...]) -> dict[str, list[str]]:
    rows: dict[str, list[str]] = {}
    for column, equals, values in (text.partition("=") for text in texts):
        if not equals:
            raise click.BadParameter("Use COLUMN=VALUES, such as year=2024.", param_hint=_flag(setting))
        rows.setdefault(column.strip(), []).append(values.strip())
    return rows


def _by_file(setting: str, texts: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in text for text in texts):
        raise click.BadParameter("Use FILE=COLUMN, such as lists.csv=code.", param_hint=_flag(setting))
    return {file.strip(): column.strip() for file, _, column in (text.partition("=") for text in texts)}


def _describe(draft: Draft) -> None:
    """How the files were understood, in the words of the options that would change it."""
    lines = [f"{name}: {role}" for name, role in draft.roles.items() if role]
    questions = {setting: asked for setting, asked in draft.report.questions.items() if setting in ASKS}
    for setting, question in questions.items():
        if ASKS[setting].kind == "rows":
            chosen = question.answer.items()
            lines += [
                f"  {_flag(setting)} {column}={','.join(values)[:200]}"
                for column, values in chosen
                if values and (len(values) < len(question.by_column[column]) or not ASKS[setting].rare)
            ]
        elif ASKS[setting].kind == "columns":
            lines += [
                f"  {_flag(setting)} {file}={column}" for file, column in question.answer.items() if column
            ]
        elif question.answer and ASKS[setting].kind != "tick":
            several = ASKS[setting].kind in ("groups", "several")
            answer = ",".join(map(str, question.answer)) if several else str(question.answer)[:60]
            lines.append(f"  {_flag(setting)} {answer}")
    if draft.report.joined:
        lines.append("Joined, for example:")
        lines += [
            f"  {row.area} = row {row.row}, {row.found}: {row.people:,.0f} people"
            for row in draft.report.joined
        ]
    lines += map(str, draft.region.notes if draft.region else draft.report.notes)
    lines += [_recommended(setting, asked) for setting, asked in questions.items() if asked.recommendation]
    for line in lines:
        click.echo(line, err=True)


def _recommended(setting: str, question: Question) -> str:
    return f"{question.recommendation} Add {' '.join([_flag(setting), *question.suggestions[:1]])}."


def _advice(draft: Draft, unsettled: list[Role]) -> list[Message]:
    special = {"roles": ", ".join(map(_flag, [*_FILES, "layer"])), "income_factors": "--income-factor"}
    if any(": " in name for name in draft.roles):
        special["roles"] += ", --table-layer and the like"
    flags = [special.get(setting, _flag(setting)) for setting in draft.report.unsettled]
    flags = [layer_flag(role) for role in unsettled] or flags
    return [say("Options that may settle this: {options}.", options=", ".join(flags))] if flags else []


def _save(files: dict[Path, str], inputs: list[Path]) -> None:
    taken = {each.resolve() for path in inputs for each in (path.iterdir() if path.is_dir() else [path])}
    if clashes := [path for path in files if path.resolve() in taken]:
        raise click.BadParameter(
            f"That would overwrite {listing(clashes)}, which is an input.", param_hint="--out"
        )
    try:
        for path, text in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8", newline="")
    except OSError as error:
        raise click.BadParameter(
            f"{error.filename} cannot be written: {error.strerror}.", param_hint="--out"
        ) from None
