"""`gp-districts front`: a Pareto front, or one for each scenario of a grid."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from dashboard.commands.grid import BY_PERIOD, OVERALL, scenario_grid
from dashboard.commands.options import FOLDER, problem_options, read_problem, settings_options
from dashboard.commands.output import check_writable, in_plain_units, print_remarks, write_file
from dashboard.commands.progress import stoppable, with_bar
from dashboard.link import View, write_link
from solver.errors import Impossible, NoPlanFound, PlanningError
from solver.front.points import Point, highlights
from solver.front.standings import front_of
from solver.front.trace import trace_front
from solver.messages import say
from solver.plan import Plan
from solver.plan_file import plan_to_json
from solver.problem import Problem, build_problem
from solver.run import Settings, Watch

FORMAT = 1

# Stores a scenario's plans for the dashboard, as a finished front or not, and gives a view of each.
Keeper = Callable[[Problem, Sequence[Plan], bool], list[View]]


@click.command("front")
@problem_options
@click.option("--out", type=FOLDER, required=True, help="The folder for front.json and the plans.")
@settings_options
@click.option("--cache-dir", type=FOLDER, help="Also store the plans here, ready for the dashboard.")
@click.option(
    "--vary",
    multiple=True,
    metavar="SETTING=A,B,…",
    help=f"Solve every combination, each into a subfolder. Settings: {', '.join(BY_PERIOD + OVERALL)}. "
    "gps.2 means period 2 only.",
)
def command(
    region: str,
    scenario: Path | None,
    distances: Path | None,
    out: Path,
    cache_dir: Path | None,
    vary: tuple[str, ...],
    time_limit: float | None,
    **settings: Any,
) -> None:
    """Find the trade-off between the criteria for REGION: a file, or a demo (kadikoy, tuzla).

    The time limit is for the whole command. Ctrl-C stops it and keeps the plans so far.
    """
    check_writable(out / "front.json", region, scenario, distances)
    with stoppable(time_limit) as watch:
        base = read_problem(region, scenario, distances)
        grid = {
            name: build_problem(base.region, each)
            for name, each in scenario_grid(base.scenario, vary).items()
        }
        print_remarks(base, settings["engine"])
        with _cache(cache_dir, base) as keep:
            for name, plans, whole in _fronts(grid, Settings(**settings), watch):
                views: list[View] = []
                try:
                    views = keep(grid[name], plans, whole) if keep else []
                finally:  # A full cache must not lose the plans.
                    _write_front(out / name, grid[name], plans, views)


def _fronts(
    grid: dict[str, Problem], settings: Settings, watch: Watch
) -> Iterator[tuple[str, list[Plan], bool]]:
    """Each scenario's name and plans, and whether its search ran to the end.

    In a grid, a scenario with no plan is told of and passed over. It is an error if none has one.
    """
    starts: list[Plan] = []
    failures: list[PlanningError] = []
    for done, (name, problem) in enumerate(grid.items()):
        part = watch.within(watch.seconds_left() / (len(grid) - done))
        try:
            with with_bar(part, name or "Front", _counter()) as shown:
                plans = trace_front(problem, settings, shown, starts)
        except (Impossible, NoPlanFound) as failure:
            if len(grid) == 1:
                raise
            click.echo(f"{name}: {failure}", err=True)
            failures.append(failure)
        else:
            starts = plans[:1]
            if cut_short := part.due():
                click.echo("Stopped early, so the front may have more plans.", err=True)
            yield name, plans, not cut_short
        if watch.stop_asked():
            break
    if not starts:
        proven = len(failures) == len(grid) and all(isinstance(each, Impossible) for each in failures)
        raise (Impossible if proven else NoPlanFound)(say("No scenario of the grid gave a plan."))


def _counter() -> Callable[[Plan], str]:
    points: list[Point] = []

    def describe(plan: Plan) -> str:
        points.append(Point.of(plan))
        return f"plans: {len(front_of(points))}, solves: {len(points)}"

    return describe


@contextmanager
def _cache(folder: Path | None, base: Problem) -> Iterator[Keeper | None]:
    """Opened before solving, so that a bad folder costs no work."""
    if folder is None:
        yield None
        return
    from dashboard.planner import open_planner

    with open_planner(folder, workers=0) as planner:
        region_id = planner.add_region(base.region, base.scenario)

        def keep(problem: Problem, plans: Sequence[Plan], whole: bool) -> list[View]:
            ids = planner.keep_front(region_id, problem.scenario, plans, complete=whole)
            return [View(region_id, problem.scenario, plan_id) for plan_id in ids]

        yield keep


def _write_front(folder: Path, problem: Problem, plans: Sequence[Plan], views: Sequence[View]) -> None:
    points = [Point.of(plan) for plan in plans]
    front = front_of(points)
    elbow = highlights([points[standing.position] for standing in front]).elbow
    entries: list[dict[str, Any]] = []
    for rank, standing in enumerate(front):
        plan = replace(plans[standing.position], weights=standing.weights, lower_bound=standing.lower_bound)
        name = f"plan-{rank + 1:02}.json"
        write_file(folder / name, plan_to_json(plan, problem))
        entry = {"weights": plan.weights.model_dump(), "plan": name, "criteria": plan.criteria._asdict()}
        if views:
            scenario = problem.reweighted(plan.weights).scenario
            entry["link"] = write_link(replace(views[standing.position], scenario=scenario))
        entries.append(entry | {"gap": plan.gap, "elbow": rank == elbow})
        mark = " (the elbow)" if rank == elbow else ""
        click.echo(f"{name}: {in_plain_units(problem, plan)}; gap {plan.gap:.2%}{mark}", err=True)
    write_file(folder / "front.json", json.dumps({"format": FORMAT, "points": entries}, indent=2) + "\n")
    click.echo(f"Wrote {folder / 'front.json'}.", err=True)
