"""The way in for commands that take a REGION: a demo's name or a file."""

from dataclasses import replace
from pathlib import Path

from solver.errors import InputError
from solver.intake.about import read_about
from solver.intake.choices import Choices, Measure
from solver.intake.draft import draft_region
from solver.intake.files.bundle import load, open_files
from solver.intake.files.table import Table
from solver.intake.joins.matching import Ids
from solver.intake.reading import Reading, Report
from solver.intake.travel.matrix import read_travel
from solver.messages import listing, say
from solver.region.demo_figures import FIGURES
from solver.region.region import Region

DEMOS = {key: demo.name for key, demo in FIGURES.items()}


def read_region(
    name_or_path: str | Path, distances: str | Path | None = None, measure: Measure | None = None
) -> Region:
    """Raises InputError. What was repaired or is worth knowing is in the region's notes.

    `measure` is the unit of `distances`. Without it, the file's header decides, or else it is km.
    """
    if str(name_or_path) in DEMOS:
        from solver.region.demos import build_demo  # Needs shapely, which a table of points does not.

        region = build_demo(str(name_or_path))
    else:
        region, stored_distances, stored_measure = _read_file(Path(name_or_path))
        if distances is None:
            return _with_travel(region, stored_distances, stored_measure) if stored_distances else region
    if distances is None:
        return region
    # A starting scenario's distance limit was chosen for other distances.
    start = region.start and region.start.changed(distance_limit=None)
    return _with_travel(replace(region, start=start), Path(distances), measure)


def _read_file(path: Path) -> tuple[Region, Path | None, Measure | None]:
    """The region, and the matrix that was prepared with it."""
    if not path.exists() and not path.suffix:
        raise InputError(
            say(
                "{name} is neither a file nor a demo. The demos are: {demos}.",
                name=path,
                demos=listing(DEMOS),
            )
        )
    bundle = open_files(load(path))
    draft = draft_region(bundle, Choices(), as_it_is=True)
    if draft.region is None:
        raise _refusal(draft.report)
    about = read_about(bundle.abouts[path.name]) if path.name in bundle.abouts else None
    if about is None or about.distances is None:
        return draft.region, None, None
    return draft.region, path.with_name(about.distances), about.measure


def _with_travel(region: Region, path: Path, measure: Measure | None) -> Region:
    reading, ids = Reading(Choices(measure=measure)), Ids(region.ids)
    table = _first_table(path)
    reading.note(*table.notes)
    travel = read_travel(reading, table, region, ids, ids, "km")
    if (report := reading.report()).faults:
        raise _refusal(report)
    known = [{**note.values, "file": ""} for note in region.notes]
    news = [note for note in report.notes if {**note.values, "file": ""} not in known]
    return replace(region, travel=travel, notes=(*region.notes, *news))


def _first_table(path: Path) -> Table:
    bundle = open_files(load(path))
    if bundle.faults or not bundle.tables:
        raise InputError(
            *bundle.faults or [say("{file} holds no table with a header and rows of data.", file=path.name)]
        )
    return max(bundle.tables.values(), key=len).whole()


def _refusal(report: Report) -> InputError:
    if not report.unsettled:
        return InputError(*report.faults)
    advice = say("To make such choices, turn the files into a region with `gp-districts prepare` first.")
    return InputError(*report.faults, advice)
