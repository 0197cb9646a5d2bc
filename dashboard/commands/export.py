"""`gp-districts export`: the files that the dashboard's download menu makes."""

import datetime
import math
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, NamedTuple

import click

from dashboard.commands.front import FORMAT as FRONT_FORMAT
from dashboard.commands.options import FILE, problem_options, rates_options, read_problem
from dashboard.commands.output import check_writable, write_file
from dashboard.exports.export_input import ExportInput, Option
from dashboard.exports.formats import FORMATS
from dashboard.language import LANGUAGES
from dashboard.statistics.breakdowns import split_columns
from solver.analysis.costs import Rates
from solver.analysis.outcomes import Outcomes, outcomes
from solver.errors import InputError
from solver.json_file import parse_json, read_bytes, refuse_newer
from solver.messages import listing, say
from solver.plan import Plan
from solver.plan_file import load_plan, proven_bound, scenario_in
from solver.problem import Problem, build_problem


class _Alternative(NamedTuple):
    outcomes: Outcomes
    dominated: bool = False


@click.command("export")
@problem_options
@click.argument("plan_file", metavar="PLAN", type=FILE)
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    required=True,
    help="A file, whose ending gives the format, or a folder for several formats.",
)
@click.option("--format", "kinds", type=click.Choice(list(FORMATS)), multiple=True, help="Default: all.")
@click.option("--language", type=click.Choice(list(LANGUAGES)), default="en", show_default=True)
@click.option("--front", type=FILE, help="A front.json, whose plans the paper's chart then shows.")
@click.option("--title", default="", help="For the paper and the workbook.")
@click.option("--link", default="", metavar="URL", help="The plan's address on a dashboard.")
@click.option(
    "--within",
    type=click.FloatRange(1e-6, 1e9),
    help="Give the share of people within this journey, in km or the matrix's unit.",
)
@click.option("--recommendation", default="", metavar="TEXT", help="For the paper.")
@click.option("--risks", default="", metavar="TEXT", help="For the paper.")
@click.option("--date", type=click.DateTime(["%Y-%m-%d"]), help="The paper's. Default: today.")
@click.option("--option", "others", type=FILE, multiple=True, help="Another plan for the paper to weigh.")
@click.option("--baseline", type=FILE, help="The plan that stands for doing nothing. Default: today.")
@click.option("--fifths", "indicator", metavar="COLUMN", help="The figure by which the paper gives effects.")
@rates_options
def command(
    region: str,
    scenario: Path | None,
    distances: Path | None,
    plan_file: Path,
    out: Path,
    kinds: tuple[str, ...],
    front: Path | None,
    within: float | None,
    date: datetime.datetime | None,
    others: tuple[Path, ...],
    baseline: Path | None,
    **words: Any,
) -> None:
    """Turn PLAN for REGION into a board paper, a workbook, CSV and GIS files."""
    if words["link"] and not words["link"].startswith(("http://", "https://")):
        raise click.BadParameter("Give the whole address, beginning with http.", param_hint="--link")
    if within is not None and math.isnan(within):
        raise click.BadParameter("Give a number.", param_hint="--within")
    content, source = read_bytes(plan_file), str(plan_file)
    stored = parse_json(content, source)
    made_for = scenario_in(stored, source)
    problem = read_problem(region, scenario, distances, made_for)
    # A front's plans share one scenario file, but each has its own weights.
    if made_for and problem.reweighted(made_for.weights).scenario == made_for:
        problem = problem.reweighted(made_for.weights)
    if words["indicator"] and words["indicator"] not in (columns := split_columns(problem.region)):
        raise click.BadParameter(f"Choose from: {listing(columns, 20) or 'none'}.", param_hint="--fifths")
    plan = _loaded(content, problem, source)
    rates = Rates(**{field.name: words.pop(field.name) for field in fields(Rates)})
    before = _solved(baseline, problem) if baseline else None
    options = [Option(problem, plan, plan_file.stem if others else "", baseline=before)]
    options += [Option(*_solved(path, problem), path.stem, baseline=before) for path in others]
    words |= {"date": date.date()} if date else {}
    export = ExportInput(
        problem, plan, _front(front, problem), near=within, rates=rates, options=options, **words
    )
    inputs = region, scenario, distances, plan_file, front, baseline, *others
    targets = _targets(out, kinds, [Path(each) for each in inputs if each])
    for kind, path in targets.items():
        write_file(path, FORMATS[kind].write(export))
        click.echo(f"Wrote {path}.", err=True)


def _targets(out: Path, kinds: tuple[str, ...], inputs: list[Path]) -> dict[str, Path]:
    by_ending = [kind for kind, each in FORMATS.items() if each.file_name.endswith(out.suffix.lower() or "/")]
    if out.is_dir() or not out.suffix:
        targets = {kind: out / FORMATS[kind].file_name for kind in kinds or FORMATS}
        if not kinds:  # Beside the plan and scenario files themselves, they need no copies.
            read = [path.resolve() for path in inputs]
            targets = {kind: path for kind, path in targets.items() if path.resolve() not in read}
    elif len(kinds) > 1 or not (kinds or by_ending):
        endings = sorted({Path(each.file_name).suffix for each in FORMATS.values()})
        raise click.BadParameter(
            f"Give a folder, or one file ending in {', '.join(endings)}.", param_hint="--out"
        )
    else:
        targets = {(kinds or by_ending)[0]: out}
    for path in targets.values():
        check_writable(path, *inputs)
    return targets


def _loaded(content: bytes, problem: Problem, source: str) -> Plan:
    """With the file's bound only if that was proven for this very region and scenario."""
    plan = load_plan(content, problem, source)
    return replace(plan, lower_bound=min(proven_bound(parse_json(content, source), problem), plan.objective))


def _solved(path: Path, main: Problem) -> tuple[Problem, Plan]:
    """Another plan of the region, under the scenario in its file, or else the main plan's."""
    content = read_bytes(path)
    made_for = scenario_in(parse_json(content, str(path)), str(path))
    problem = build_problem(main.region, made_for) if made_for else main
    return problem, _loaded(content, problem, str(path))


def _front(path: Path | None, problem: Problem) -> list[_Alternative]:
    if path is None:
        return []
    front = parse_json(read_bytes(path), str(path))
    try:
        refuse_newer(front["format"], FRONT_FORMAT, str(path))
        files = [path.parent / point["plan"] for point in front["points"]]
    except (KeyError, TypeError):
        raise InputError(say("{source} is not a front. Give a front.json.", source=path)) from None
    return [
        _Alternative(outcomes(problem, load_plan(read_bytes(file), problem, str(file)))) for file in files
    ]
