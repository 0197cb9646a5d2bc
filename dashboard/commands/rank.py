"""`gp-districts rank`: every closure, or every plot for a new practice, best first."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click
import pandas as pd

from dashboard.commands.options import FILE, problem_options, rates_options, read_problem
from dashboard.commands.output import check_writable, write_file
from dashboard.exports.spreadsheets import csv_file
from solver.analysis.costs import Rates
from solver.problem import Problem
from solver.studies.provision import Provision
from solver.studies.rankings import Plots, Ranked, possible_sites, rank_closures
from solver.studies.whatif.edits import MOST_GPS


def _gps(context: click.Context, option: click.Parameter, value: float | None) -> float | None:
    if value is not None and not 0 < value <= MOST_GPS:
        raise click.BadParameter(f"Use a number above 0, up to {MOST_GPS:,}.")
    return value


@click.command("rank")
@problem_options
@click.option("--what", type=click.Choice(["closures", "sites"]), required=True, help="What to rank.")
@click.option("--out", type=FILE, required=True, help="The CSV file to write.")
@click.option(
    "--gps",
    type=float,
    callback=_gps,
    metavar="N",
    help="The GPs of a new practice. Default: the scenario's smallest new centre.",
)
@rates_options
def command(
    region: str,
    scenario: Path | None,
    distances: Path | None,
    what: str,
    out: Path,
    gps: float | None,
    **amounts: Any,
) -> None:
    """Rank today with each practice of REGION closed, or with a new one at each candidate site."""
    rates = Rates(**amounts)
    check_writable(out, region, scenario, distances)
    problem = read_problem(region, scenario, distances)
    today, measure = Provision.today(problem), problem.distances.measure
    if what == "closures":
        ranked, staff = rank_closures(today), 0.0
    else:
        sites = [problem.region.index[site] for site in dict.fromkeys(problem.scenario.candidates)]
        staff = gps or problem.scenario.min_gps_per_centre
        plots = Plots(today, sites or possible_sites(problem).tolist(), staff * today.mean_list)
        ranked = plots.ranked
        if pair := plots.best_pair():
            click.echo(f"The best pair: {' and '.join(problem.region.ids[plot.site] for plot in pair)}.")
    write_file(out, csv_file(_frame(problem, ranked).join(_costs(ranked, rates, staff))))
    click.echo(f"Ranked {len(ranked):,} {what} in {out}. Distances are in {measure}.")


def _frame(problem: Problem, ranked: Sequence[Ranked]) -> pd.DataFrame:
    ids, names = ((*texts, "") for texts in (problem.region.ids, problem.region.names))
    columns = {
        "rank": range(1, len(ranked) + 1),
        "id": [ids[entry.site] for entry in ranked],
        "name": [names[entry.site] for entry in ranked],
        "people": [round(entry.people, 2) for entry in ranked],
        "access_change": [round(entry.access_change, 6) for entry in ranked],
        "place_id": [ids[entry.place] for entry in ranked],
        "place_name": [names[entry.place] for entry in ranked],
        "place_before": [round(entry.before, 3) for entry in ranked],
        "place_after": [round(entry.after, 3) for entry in ranked],
    }
    return pd.DataFrame(columns)


def _costs(ranked: Sequence[Ranked], rates: Rates, gps: float) -> pd.DataFrame:
    """Of room for those who move, and of further `gps`. A rate that is not given has no column."""
    costs = [rates.costs(entry.people, gps) for entry in ranked]
    frame = pd.DataFrame(costs, columns=["floor_space", "building_cost", "yearly_gp_cost"], dtype=float)
    return frame.dropna(axis=1, how="all").round(2)
