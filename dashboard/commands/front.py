"""`gp-districts front`: a Pareto front, or one for each scenario of a grid."""

import json
import math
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
from solver.analysis.outcomes import outcomes
from solver.errors import Impossible, NoPlanFound, PlanningError
from solver.messages import say
from solver.plan import Plan
from solver.plan_file import plan_to_json
from solver.problem import Problem, build_problem
from solver.run import Settings, Watch
from solver.scenario import Weights
from solver.studies.front.points import Point, moved_share, moves_at_most
from solver.studies.front.standings import front_of
from solver.studies.front.suggestion import MOST_MOVED, beats_today, moving_limit, suggested, todays_outcomes
from solver.studies.front.trace import trace_front

FORMAT = 1

# Stores a scenario's plans for the dashboard, as a finished front or not, and gives the way to a plan's
# link: from its position and the weights to show it at.
Linker = Callable[[int, Weights], str]
Keeper = Callable[[Problem, Sequence[Plan], bool], Linker]


def _share(context: click.Context, option: click.Parameter, value: float) -> float:
    if not 0 <= value <= 1:
        raise click.BadParameter("Use a share from 0 to 1, such as 0.1 for a tenth.")
    return value


@click.command("front")
@problem_options
@click.option("--out", type=FOLDER, required=True, help="The folder for front.json and the plans.")
@settings_options
@click.option("--cache-dir", type=FOLDER, help="Also store the plans here, ready for the dashboard.")
@click.option(
    "--most-moved",
    type=float,
    callback=_share,
    default=MOST_MOVED,
    show_default=True,
    metavar="SHARE",
    help="With a today: the share of people that the suggested plan may move.",
)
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
    most_moved: float,
    vary: tuple[str, ...],
    time_limit: float | None,
    **settings: Any,
) -> None:
    """Find the trade-off between the criteria for REGION: a file, or a demo's name.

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
        with _cache(cache_dir, base, most_moved) as keep:
            for name, plans, whole in _fronts(grid, Settings(**settings), watch, most_moved):
                link = None
                try:
                    link = keep(grid[name], plans, whole) if keep else None
                finally:  # A full cache must not lose the plans.
                    _write_front(out / name, grid[name], plans, link, most_moved)


def _fronts(
    grid: dict[str, Problem], settings: Settings, watch: Watch, most_moved: float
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
                plans = trace_front(problem, settings, shown, starts, most_moved)
        except (Impossible, NoPlanFound) as failure:
            if len(grid) == 1:
                raise
            click.echo(f"{name}: {failure}", err=True)
            failures.append(failure)
        else:
            starts, settings = plans[:1], replace(settings, near=plans[0])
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
def _cache(folder: Path | None, base: Problem, most_moved: float) -> Iterator[Keeper | None]:
    """Opened before solving, so that a bad folder costs no work."""
    if folder is None:
        yield None
        return
    from dashboard.service.planner import open_planner

    with open_planner(folder, workers=0) as planner:
        region_id = planner.add_region(base.region, base.scenario)

        def keep(problem: Problem, plans: Sequence[Plan], whole: bool) -> Linker:
            ids = planner.keep_front(region_id, problem.scenario, plans, complete=whole)
            view = View(region_id, most_moved=None if most_moved == MOST_MOVED else most_moved)
            return lambda position, weights: write_link(
                replace(view, scenario=problem.reweighted(weights).scenario, plan=ids[position]), planner
            )

        yield keep


def _write_front(
    folder: Path, problem: Problem, plans: Sequence[Plan], link: Linker | None, most_moved: float
) -> None:
    points = [Point.of(plan) for plan in plans]
    front = front_of(points)
    limit = moving_limit(problem, most_moved)
    suggestion = suggested(points, limit)
    entries: list[dict[str, Any]] = []
    for rank, standing in enumerate(front):
        plan = replace(plans[standing.position], weights=standing.weights, lower_bound=standing.lower_bound)
        name = f"plan-{rank + 1:02}.json"
        write_file(folder / name, plan_to_json(plan, problem))
        entry = {"weights": plan.weights.model_dump(), "plan": name, "criteria": plan.criteria._asdict()}
        if link:
            entry["link"] = link(standing.position, plan.weights)
        chosen = standing.position == suggestion
        entries.append(entry | {"gap": plan.gap, "elbow": chosen})
        mark = "" if not chosen else " (the elbow)" if limit is None else " (suggested)"
        click.echo(f"{name}: {in_plain_units(problem, plan)}; gap {plan.gap:.2%}{mark}", err=True)
    if suggestion is not None and limit is not None:
        for line in _against_today(problem, plans, points[suggestion], limit):
            click.echo(line, err=True)
    write_file(folder / "front.json", json.dumps({"format": FORMAT, "points": entries}, indent=2) + "\n")
    click.echo(f"Wrote {folder / 'front.json'}.", err=True)


def _against_today(problem: Problem, plans: Sequence[Plan], suggestion: Point, limit: float) -> Iterator[str]:
    moved = f"{moved_share(suggestion):.1%} of the people"
    if moves_at_most(suggestion, limit):
        yield f"The suggestion moves {moved}, within the limit of {100 * limit:g}%."
    else:
        yield f"No plan was found that moves at most {100 * limit:g}%. The suggestion moves fewest: {moved}."
    if today := todays_outcomes(problem):
        deviation = "unknown" if math.isnan(today.income_deviation) else f"{today.income_deviation:.2f}%"
        length = f"{today.mean_distance:,.3g} {problem.distances.measure}"
        yield f"Today: mean distance {length}, income deviation {deviation}."
        if not any(beats_today(outcomes(problem, plan), today) for plan in plans):
            yield "No plan found beats today."
