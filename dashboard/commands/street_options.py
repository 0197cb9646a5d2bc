"""`prepare --streets`: the option, and a progress bar while the streets are searched."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from solver.intake.streets.journeys import Journeys, Request
from solver.intake.streets.limits import MAX_EXTRACT_MEGABYTES, is_extract
from solver.intake.travel.over_streets import Router
from solver.messages import Message

STREETS = click.Option(
    ["--streets"],
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    metavar="FILE",
    help=f"An OpenStreetMap extract (.osm.pbf or .osm, up to {MAX_EXTRACT_MEGABYTES:,} MB), for travel times "
    "in minutes and a base map.",
)


def take_streets(
    sources: tuple[Path, ...], streets: Path | None, settings: Mapping[str, Any]
) -> tuple[tuple[Path, ...], Router | None]:
    """The sources without the extract, which may be among them, and the router for it."""
    extracts = {path for path in sources if is_extract(path.name)} | ({streets} if streets else set())
    if len(extracts) > 1:
        raise click.BadParameter("Use one extract that covers the whole region.", param_hint="--streets")
    if not extracts:
        if settings["travel"] is not None or settings["walking_speed"] is not None:
            raise click.UsageError("--travel and --walking-speed need an extract. Add --streets FILE.")
        return sources, None
    path = extracts.pop()
    return tuple(source for source in sources if not is_extract(source.name)), lambda request: _route(
        path, request
    )


def _route(path: Path, request: Request) -> Journeys:
    """Ctrl-C ends it before anything is written."""
    from solver.intake.streets.route import route  # osmium and pyproj are slow to import.

    pause = 0.2 if sys.stderr.isatty() else 15
    layout = "{percentage:3.0f}%|{bar:25}| {elapsed} {desc}"
    with tqdm(total=1, desc=path.name, bar_format=layout, mininterval=pause, miniters=0) as bar:

        def report(doing: Message, done: float) -> None:
            bar.set_description_str(str(doing), refresh=False)
            bar.update(done - bar.n)

        journeys = route(path, path.name, request, report)
        bar.n = 1
    return journeys
