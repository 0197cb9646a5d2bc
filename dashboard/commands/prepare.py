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
from solver.region.intake.choices import MEASURES, Choices, Role
from solver.region.intake.draft import Draft, draft_region
from solver.region.write import region_files

_FILES: dict[Role, str] = {
    "table": "People by area, to join to SOURCE's shapes.",
    "uninhabited": "Polygons where nobody lives, such as parks and woods.",
    "practices": "Existing practices, as points.",
    "today": "Which practice each unit uses today. Default: the nearest.",
    "projections": "People by unit, group and period.",
    "distances": "Your own distances or travel times, long or wide.",
}
_COLUMNS = {
    "id": "The units' ids.",
    "table_id": "The same ids in the joined table.",
    "name": "The units' names.",
    "lon": "Longitude, or easting.",
    "lat": "Latitude, or northing.",
    "population": "The number of people.",
    "max_gps": "The most GPs that a centre in the unit can hold.",
    "practice_id": "The practices' ids.",
    "practice_name": "The practices' names.",
    "practice_lon": "The practices' longitude.",
    "practice_lat": "The practices' latitude.",
    "practice_capacity": "The most GPs that each practice can hold.",
    "today_unit": "The unit, in today's assignment.",
    "today_practice": "Its practice.",
    "today_share": "Its share or number of patients there.",
    "projection_unit": "The unit, in the projections.",
    "projection_period": "The period or year.",
    "projection_group": "The group.",
    "projection_people": "The projected people.",
    "distance_from": "Where people live, in a long matrix.",
    "distance_to": "The site.",
    "distance_value": "The distance or time.",
}
_SYSTEMS = {
    "crs": "SOURCE's coordinate system, such as EPSG:25833.",
    "practice_crs": "The practices' coordinate system.",
    "uninhabited_crs": "The uninhabited areas' coordinate system.",
}
_FLAGS = {
    "equal_people": "Make cells of about equal population, instead of squares.",
    "only_practices": "Allow centres only at the practices. Default: in any unit too.",
    "keep_open": "Keep every practice open.",
    "outside_practices": "Keep the practices that lie outside the region.",
    "suppressed_as_zero": "Count blank and suppressed values as 0.",
    "scale_groups": "Scale groups that do not add up to the population.",
    "skip_unmatched": "Leave out rows that match no id or have no coordinates.",
}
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
        option("groups", "The age and sex columns: A,B,C or FIRST..LAST.", metavar="COLUMNS"),
        option(
            "income_factor", "A group's income factor. Default: 1.", metavar="GROUP=FACTOR", multiple=True
        ),
        option(
            "cells",
            "Cut the polygons into about so many cells.",
            type=click.IntRange(2, MAX_UNITS),
            metavar="N",
        ),
        *(option(setting, text, is_flag=True) for setting, text in _FLAGS.items()),
        *(option(setting, text, metavar="EPSG") for setting, text in _SYSTEMS.items()),
        option("measure", "The unit of the distances.", type=click.Choice(MEASURES)),
        option(
            "decimal", "The decimal mark, where 1.234 is in doubt.", type=click.Choice(["point", "comma"])
        ),
        option("encoding", "The code page of files that are not Unicode, such as cp1250.", metavar="NAME"),
        *(option(setting, text, metavar="COLUMN") for setting, text in _COLUMNS.items()),
    ]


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
    groups = settings.pop("groups")
    factors = {
        group.strip(): factor
        for group, _, factor in (text.rpartition("=") for text in settings.pop("income_factor"))
    }
    chosen = None if groups is None else [group.strip() for group in groups.split(",") if group.strip()]
    try:
        return Choices.model_validate(
            settings | {"roles": roles, "groups": chosen, "income_factors": factors}
        )
    except ValidationError as error:
        if error.errors()[0]["loc"][0] == "region_name":
            raise click.BadParameter("Use at most 80 characters.", param_hint="--region-name") from None
        raise click.BadParameter(
            "Use GROUP=FACTOR, such as age_0_4=1.6.", param_hint="--income-factor"
        ) from None


def _describe(draft: Draft) -> None:
    """How the files were understood, in the words of the options that would change it."""
    lines = [f"{name}: {role}" for name, role in draft.roles.items() if role]
    for setting, question in draft.reading.questions.items():
        if question.answer and setting in (*_COLUMNS, *_SYSTEMS, "groups", "measure"):
            answer = ",".join(question.answer) if setting == "groups" else question.answer[:60]
            lines.append(f"  {_flag(setting)} {answer}")
    lines += map(str, draft.region.notes if draft.region else draft.reading.notes)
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
