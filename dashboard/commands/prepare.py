"""`gp-districts prepare`: a user's files to a region."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from pydantic import ValidationError

from solver.errors import InputError
from solver.messages import Message, listing, say
from solver.region.files.bundle import Bundle, load, open_files
from solver.region.files.limits import MAX_UNITS
from solver.region.intake.choices import ASKS, HOLDS, Choices, Role
from solver.region.intake.choices.asking import Ask
from solver.region.intake.draft import Draft, draft_region
from solver.region.write import region_files

_FILES = {role: usage for role, (_, usage) in HOLDS.items() if usage}
_METAVARS = {"column": "COLUMN", "groups": "COLUMNS", "system": "EPSG", "count": "N", "several": "A,B"}
_PATH = click.Path(exists=True, path_type=Path)


def _flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")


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
        *(option(role, text, type=_PATH, metavar="FILE") for role, text in _FILES.items()),
        option("layer", "The sheet or layer of SOURCE that holds the units.", metavar="NAME"),
        option("region_name", "The name to show. Default: the file's.", metavar="NAME"),
        option(
            "income_factor", "A group's income factor. Default: 1.", metavar="GROUP=FACTOR", multiple=True
        ),
        *(option(setting, ask.usage, **_details(ask)) for setting, ask in ASKS.items()),
    ]


def _details(ask: Ask) -> dict[str, Any]:
    if ask.kind == "tick":
        return {"is_flag": True}
    if ask.kind == "option" and ask.options and not ask.metavar:
        return {"type": click.Choice(list(ask.options))}
    kind = {"count": click.IntRange(2, MAX_UNITS), "number": click.FLOAT}.get(ask.kind)
    return {"type": kind, "metavar": ask.metavar or _METAVARS.get(ask.kind), "multiple": ask.kind == "rows"}


@click.command(params=_parameters())
def command(sources: tuple[Path, ...], out: Path, layer: str | None, **settings: Any) -> None:
    """Turn your files into a region for solve, front and serve.

    SOURCE is a table (CSV, TSV, xlsx), a GIS file (GeoJSON, GeoPackage, shapefile), a zip or a
    folder. What each file and column holds is guessed where that is safe, and printed. The options
    overrule a guess; "" means no column.
    """
    paths = {role: path for role in _FILES if (path := settings.pop(role))}
    bundle, roles = _open(sources, paths, settings["encoding"])
    if layer:
        roles[_layer(bundle, layer)] = "units"
    draft = draft_region(bundle, _choices(roles, settings))
    _describe(draft)
    if draft.region is None:
        raise InputError(*draft.reading.faults, *_advice(draft))
    files = region_files(draft.region, out)
    _save(files, [*sources, *paths.values()])
    people = draft.region.columns["population"].sum()
    click.echo(f"{len(draft.region):,} units, {people:,.0f} people. Wrote {listing(files)}.", err=True)


def _open(
    sources: tuple[Path, ...], paths: dict[Role, Path], encoding: str | None
) -> tuple[Bundle, dict[str, Role]]:
    bundle = open_files(list(dict.fromkeys(file for source in sources for file in load(source))), encoding)
    roles: dict[str, Role] = {}
    for role, path in paths.items():
        own = open_files(load(path), encoding)
        bundle.faults += own.faults
        if own.tables:
            table = max(own.tables.values(), key=len)
            # Files in different folders may share a name.
            name = table.name if table.name not in bundle.tables or path.parent in sources else str(path)
            bundle.tables[name], roles[name] = replace(table, name=name), role
    return bundle, roles


def _layer(bundle: Bundle, layer: str) -> str:
    for name in bundle.tables:
        if name == layer or name.endswith(f": {layer}"):
            return name
    raise click.BadParameter(
        f"The sheets and layers are: {listing(bundle.tables, 30)}.", param_hint="--layer"
    )


def _choices(roles: dict[str, Role], settings: dict[str, Any]) -> Choices:
    factors = {
        group.strip(): factor
        for group, _, factor in (text.rpartition("=") for text in settings.pop("income_factor"))
    }
    for setting, ask in ASKS.items():
        if ask.kind in ("groups", "several") and settings[setting] is not None:
            settings[setting] = [part.strip() for part in settings[setting].split(",") if part.strip()]
    try:
        return Choices.model_validate(settings | {"roles": roles, "income_factors": factors})
    except ValidationError as error:
        first = error.errors()[0]
        if first["loc"][0] == "income_factors":
            raise click.BadParameter(
                "Use GROUP=FACTOR, such as age_0_4=1.6.", param_hint="--income-factor"
            ) from None
        raise click.BadParameter(f"{first['msg']}.", param_hint=_flag(str(first["loc"][0]))) from None


def _describe(draft: Draft) -> None:
    """How the files were understood, in the words of the options that would change it."""
    lines = [f"{name}: {role}" for name, role in draft.roles.items() if role]
    questions = {setting: asked for setting, asked in draft.reading.questions.items() if setting in ASKS}
    for setting, question in questions.items():
        if question.answer and ASKS[setting].kind != "tick":
            several = ASKS[setting].kind in ("groups", "several")
            answer = ",".join(map(str, question.answer)) if several else str(question.answer)[:60]
            lines.append(f"  {_flag(setting)} {answer}")
    lines += map(str, draft.region.notes if draft.region else draft.reading.notes)
    lines += [
        f"{own.recommendation} Add {_flag(name)}." for name, own in questions.items() if own.recommendation
    ]
    for line in lines:
        click.echo(line, err=True)


def _advice(draft: Draft) -> list[Message]:
    special = {"roles": ", ".join(map(_flag, [*_FILES, "layer"])), "income_factors": "--income-factor"}
    flags = [special.get(setting, _flag(setting)) for setting in draft.reading.unsettled]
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
