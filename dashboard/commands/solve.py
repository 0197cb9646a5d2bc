"""`gp-districts solve`: one plan."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from dashboard.commands.options import FILE, problem_options, read_problem, settings_options
from dashboard.commands.output import (
    check_writable,
    in_plain_units,
    print_remarks,
    proof,
    staff_changes,
    write_file,
    writing,
)
from dashboard.commands.progress import stoppable, with_bar
from solver.analysis.similarity import change_between
from solver.analysis.snapshot import snapshot
from solver.diagnosis.obstacles import find_obstacles
from solver.errors import Impossible
from solver.json_file import read_bytes
from solver.plan import Plan
from solver.plan_file import load_earlier_plan, plan_to_json
from solver.problem import Problem
from solver.run import Settings
from solver.solve import solve


@click.command("solve")
@problem_options
@click.option("--out", type=FILE, help="The plan file to write.")
@settings_options
@click.option(
    "--near", type=FILE, help="Of the plans that are about as good, take one close to this plan file."
)
@click.option("--export-model", type=FILE, help="Write the model as .lp or .mps. Alone, it solves nothing.")
def command(
    region: str,
    scenario: Path | None,
    distances: Path | None,
    out: Path | None,
    near: Path | None,
    export_model: Path | None,
    time_limit: float | None,
    **settings: Any,
) -> None:
    """Find one plan for REGION: a file, or a demo (kadikoy, tuzla, kadikoy-practices).

    Ctrl-C stops the search and keeps the best plan so far.
    """
    if not (out or export_model):
        raise click.UsageError("Missing option '--out'.")
    for path in filter(None, (out, export_model)):
        check_writable(path, region, scenario, distances, near)
    if export_model:
        _export(read_problem(region, scenario, distances), export_model)
    if out is None:
        return
    with stoppable(time_limit) as watch:
        problem = read_problem(region, scenario, distances)
        earlier = load_earlier_plan(read_bytes(near), problem.region, str(near)) if near else None
        print_remarks(problem, settings["engine"])
        with with_bar(watch, "Solving", _score) as shown:
            plan = solve(problem, Settings(**settings, near=earlier), shown)
        early = "Stopped early. " if watch.due() else ""
        write_file(out, plan_to_json(plan, problem))
    click.echo(f"{early}Wrote {out}: {in_plain_units(problem, plan)}; {_score(plan)}.", err=True)
    if earlier:
        click.echo(f"Against {near}: {_difference(problem, earlier, plan)}.", err=True)


def _difference(problem: Problem, earlier: Plan, plan: Plan) -> str:
    """In the period that differs most. The earlier plan's last period stands for any later ones."""
    periods = tuple(earlier.periods[min(period, len(earlier.periods) - 1)] for period in problem.periods)
    plans = replace(earlier, periods=periods), plan
    changes = [
        change_between(*(snapshot(problem, each, period) for each in plans)) for period in problem.periods
    ]
    period = min(problem.periods, key=lambda period: changes[period].share_staying)
    name = problem.period_name(period) or f"period {period + 1}"
    change, when = changes[period], f" in {name}" if len(changes) > 1 else ""
    return (
        f"{1 - change.share_staying:.1%} of people are reassigned{when}; "
        f"centres opened {len(change.opened)}, closed {len(change.closed)}{staff_changes([change])}"
    )


def _score(plan: Plan) -> str:
    return f"objective {plan.objective:.6g}, {proof(plan)}"


def _export(problem: Problem, path: Path) -> None:
    from solver.exact.export import write_model  # Pyomo takes a second to load.

    if obstacles := find_obstacles(problem):
        raise Impossible(*obstacles)
    with writing(path):
        write_model(problem, path)
    click.echo(f"Wrote {path}.", err=True)
