"""`gp-districts solve`: one plan."""

from pathlib import Path
from typing import Any

import click

from dashboard.commands.options import FILE, problem_options, read_problem, settings_options
from dashboard.commands.output import check_writable, in_plain_units, print_remarks, write_file, writing
from dashboard.commands.progress import stoppable, with_bar
from solver.analysis.obstacles import find_obstacles
from solver.errors import Impossible
from solver.plan import Plan
from solver.plan_file import plan_to_json
from solver.problem import Problem
from solver.run import Settings
from solver.solve import solve


@click.command("solve")
@problem_options
@click.option("--out", type=FILE, help="The plan file to write.")
@settings_options
@click.option("--export-model", type=FILE, help="Write the model as .lp or .mps. Alone, it solves nothing.")
def command(
    region: str,
    scenario: Path | None,
    distances: Path | None,
    out: Path | None,
    export_model: Path | None,
    time_limit: float | None,
    **settings: Any,
) -> None:
    """Find one plan for REGION: a file, or a demo (kadikoy, tuzla).

    Ctrl-C stops the search and keeps the best plan so far.
    """
    if not (out or export_model):
        raise click.UsageError("Missing option '--out'.")
    for path in filter(None, (out, export_model)):
        check_writable(path, region, scenario, distances)
    if export_model:
        _export(read_problem(region, scenario, distances), export_model)
    if out is None:
        return
    with stoppable(time_limit) as watch:
        problem = read_problem(region, scenario, distances)
        print_remarks(problem, settings["engine"])
        with with_bar(watch, "Solving", _score) as shown:
            plan = solve(problem, Settings(**settings), shown)
        early = "Stopped early. " if watch.due() else ""
        write_file(out, plan_to_json(plan, problem))
    click.echo(f"{early}Wrote {out}: {in_plain_units(problem, plan)}; {_score(plan)}.", err=True)


def _score(plan: Plan) -> str:
    proof = f"proven within {plan.gap:.2%} of the best possible" if plan.gap < 1 else "no bound proven yet"
    return f"objective {plan.objective:.6g}, {proof}"


def _export(problem: Problem, path: Path) -> None:
    from solver.exact.export import write_model  # Pyomo takes a second to load.

    if obstacles := find_obstacles(problem):
        raise Impossible(*obstacles)
    with writing(path):
        write_model(problem, path)
    click.echo(f"Wrote {path}.", err=True)
