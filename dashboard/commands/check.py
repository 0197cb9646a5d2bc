"""`gp-districts check`: score any plan file, and list the rules that it breaks."""

import math
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from dashboard.commands.options import FILE, problem_options, read_problem
from dashboard.commands.output import in_plain_units, proof
from solver.analysis.score import assess
from solver.json_file import parse_json, read_bytes
from solver.plan import Plan
from solver.plan_file import is_number, periods_for, proven_bound, scenario_in

_MOST_SHOWN = 50
_TOLERANCE = 1e-3


@click.command("check")
@problem_options
@click.argument("plan_file", metavar="PLAN", type=FILE)
@click.option("--all", "show_all", is_flag=True, help=f"List every broken rule, not the first {_MOST_SHOWN}.")
def command(
    region: str, scenario: Path | None, distances: Path | None, plan_file: Path, show_all: bool
) -> None:
    """Score PLAN for REGION. Exits with 1 if it breaks a rule."""
    stored = parse_json(read_bytes(plan_file), str(plan_file))
    problem = read_problem(
        region, scenario, distances, None if scenario else scenario_in(stored, str(plan_file))
    )
    periods = periods_for(stored, problem, str(plan_file))
    assessment = assess(problem, periods)
    plan = Plan(periods, problem.weights, assessment.criteria, 0.0)
    plan = replace(plan, lower_bound=min(proven_bound(stored, problem), plan.objective))
    for name, value in {"objective": plan.objective, **plan.criteria._asdict()}.items():
        click.echo(f"{name:<14}{round(value, 12):.6g}")
    click.echo(in_plain_units(problem, plan))
    for difference in _differences(stored, plan):
        click.echo(difference, err=True)
    broken = assessment.broken_rules
    if plan.lower_bound and not broken:
        click.echo(f"By the file's own bound, it is {proof(plan)}.")
    for rule in broken if show_all else broken[:_MOST_SHOWN]:
        click.echo(str(rule), err=True)
    if len(broken) > _MOST_SHOWN and not show_all:
        click.echo(f"… and {len(broken) - _MOST_SHOWN:,} more. --all lists them.", err=True)
    click.echo(f"Broken rules: {len(broken):,}." if broken else "The plan breaks no rule.")
    sys.exit(1 if broken else 0)


def _differences(stored: dict[str, Any], plan: Plan) -> Iterator[str]:
    """Where the file's own figures are not the true ones. That is worth telling, but breaks no rule."""
    criteria = stored["criteria"] if isinstance(stored.get("criteria"), dict) else {}
    claimed = criteria | {"objective": stored.get("objective")}
    for name, value in {**plan.criteria._asdict(), "objective": plan.objective}.items():
        claim = claimed.get(name)
        if is_number(claim) and not math.isclose(claim, value, rel_tol=_TOLERANCE, abs_tol=1e-6):
            yield f"Note: the file gives {name} as {claim:.6g}, but under this scenario it is {value:.6g}."
    bound = stored.get("lower_bound")
    if is_number(bound) and bound > plan.objective * (1 + _TOLERANCE) + 1e-9:
        yield f"Note: the file's lower bound, {bound:.6g}, does not hold for this scenario."
    elif is_number(bound) and bound > 0 and not plan.lower_bound and "proven_for" in stored:
        yield "Note: the file's lower bound was proven for another region or scenario, so none is claimed."
