"""The arguments that several commands share, and reading the files that they name."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, get_args

import click

from solver.analysis.costs import LARGEST_RATE
from solver.problem import Problem, build_problem
from solver.region.read import read_region
from solver.run import Effort, Engine
from solver.scenario import Scenario
from solver.scenario_file import read_scenario

FILE = click.Path(dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def _together(*decorators: Decorator) -> Decorator:
    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _seconds(context: click.Context, option: click.Parameter, value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise click.BadParameter("Use a number of seconds above 0.")
    return value


problem_options = _together(
    click.argument("region"),
    click.option("--scenario", type=FILE, help="A scenario file. Default: the plan's, or the region's own."),
    click.option("--distances", type=FILE, help="Your own distances or times, instead of straight lines."),
)

# Named as the fields of Settings.
settings_options = _together(
    click.option(
        "--engine",
        type=click.Choice(get_args(Engine)),
        default="auto",
        show_default=True,
        help="auto takes exact for small regions and fast for the rest.",
    ),
    click.option(
        "--effort",
        type=click.Choice(get_args(Effort)),
        default="normal",
        show_default=True,
        help="How much work to spend on a plan.",
    ),
    click.option(
        "--time-limit", type=float, callback=_seconds, metavar="SECONDS", help="Keep the best found by then."
    ),
    click.option(
        "--seed",
        type=click.IntRange(0, 2**63 - 1),
        default=0,
        metavar="N",
        help="Equal seeds give equal plans, unless a time limit cuts in.",
    ),
)


def _rate(context: click.Context, option: click.Parameter, value: float | None) -> float | None:
    if value is not None and not 0 <= value <= LARGEST_RATE:
        raise click.BadParameter("Use a number, 0 or more.")
    return value


# Named as the fields of Rates.
rates_options = _together(
    click.option("--space-per-patient", type=float, callback=_rate, metavar="M2", help="For floor space."),
    click.option("--cost-per-m2", type=float, callback=_rate, metavar="AMOUNT", help="Of new floor space."),
    click.option(
        "--gp-cost", type=float, callback=_rate, metavar="AMOUNT", help="Of a full-time GP, a year."
    ),
    click.option("--currency", default="", help="Such as £ or TL."),
)


def read_problem(
    name_or_path: str, scenario: Path | None, distances: Path | None, otherwise: Scenario | None = None
) -> Problem:
    """Also prints the region's notes: where its data comes from, and what was repaired."""
    asked = read_scenario(scenario) if scenario else otherwise
    region = read_region(name_or_path, distances)
    for note in region.notes:
        click.echo(str(note), err=True)
    if asked is None:
        from solver.region.starting import starting_scenario

        asked = starting_scenario(region)
    return build_problem(region, asked)
