"""`gp-districts export`: the files that the dashboard's download menu makes."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import click

from dashboard.commands.front import FORMAT as FRONT_FORMAT
from dashboard.commands.options import FILE, problem_options, read_problem
from dashboard.commands.output import check_writable, write_file
from dashboard.exports.export_input import ExportInput
from dashboard.exports.formats import FORMATS
from dashboard.language import LANGUAGES
from solver.analysis.outcomes import Outcomes, outcomes
from solver.errors import InputError
from solver.json_file import parse_json, read_bytes, refuse_newer
from solver.messages import say
from solver.plan import Plan
from solver.plan_file import is_number, load_plan, scenario_in
from solver.problem import Problem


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
@click.option("--front", type=FILE, help="A front.json, whose plans the report's chart then shows.")
@click.option("--title", default="", help="For the report and the workbook.")
@click.option("--link", default="", metavar="URL", help="The plan's address on a dashboard.")
@click.option(
    "--within",
    type=click.FloatRange(1e-6, 1e9),
    help="Give the share of people within this journey, in km or the matrix's unit.",
)
def command(
    region: str,
    scenario: Path | None,
    distances: Path | None,
    plan_file: Path,
    out: Path,
    kinds: tuple[str, ...],
    front: Path | None,
    within: float | None,
    **words: str,
) -> None:
    """Turn PLAN for REGION into a report, a workbook, CSV and GIS files."""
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
    plan = load_plan(content, problem, source)
    if problem.scenario == made_for:
        plan = _with_bound(plan, stored)
    takeaway = ExportInput(problem, plan, _front(front, problem), near=within, **words)
    targets = _targets(
        out, kinds, [Path(each) for each in (region, scenario, distances, plan_file, front) if each]
    )
    for kind, path in targets.items():
        write_file(path, FORMATS[kind].write(takeaway))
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


def _with_bound(plan: Plan, stored: dict[str, Any]) -> Plan:
    """The file's bound, if its score shows that it was proven for this very region and scenario."""
    objective, bound = stored.get("objective"), stored.get("lower_bound")
    if not (is_number(objective) and is_number(bound) and 0 <= bound <= objective):
        return plan
    same = math.isclose(objective, plan.objective, rel_tol=1e-6)
    return replace(plan, lower_bound=min(bound, plan.objective)) if same else plan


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
