"""A plan's settings, statistics and sources in words, for the report, the workbook and the GeoPackage."""

from collections.abc import Iterable, Iterator
from importlib.metadata import version
from typing import NamedTuple

from dashboard.exports.takeaway import Takeaway
from dashboard.figures.wording import distance_text, group_name, period_name, site_name
from dashboard.language import number, render, tr
from solver.analysis.access import access
from solver.analysis.districts import pieces, split_units
from solver.analysis.outcomes import outcomes
from solver.analysis.remarks import remarks
from solver.analysis.similarity import Change
from solver.plan import NEGLIGIBLE


class Figure(NamedTuple):
    """A number that a workbook keeps as a number, with the format spec that shows it."""

    value: float
    spec: str = ",.0f"

    def __str__(self) -> str:
        return number(self.value, self.spec)


Row = tuple[str, list[str | Figure]]


class Section(NamedTuple):
    """Labelled rows, with a value under each heading, or one value if there are no headings."""

    title: str
    headings: list[str]
    rows: list[Row]


def headline(takeaway: Takeaway) -> list[Row]:
    distance, deviation, _ = outcomes(takeaway.problem, takeaway.plan)
    rows: list[Row] = [
        (tr("Mean distance to the centre"), [distance_text(distance, takeaway.problem.distances.measure)]),
        (tr("Mean deviation of GPs' incomes"), [Figure(deviation / 100, ".2%")]),
    ]
    if takeaway.changes:
        rows.append((tr("People who change centre"), [Figure(sum(each.sum() for each in takeaway.movers))]))
    plan = takeaway.plan
    proven = plan.lower_bound > 0 or plan.objective <= NEGLIGIBLE
    return [
        *rows,
        (tr("Proven gap to the best possible"), [Figure(plan.gap, ".2%") if proven else tr("Not known")]),
    ]


def score(takeaway: Takeaway) -> Section:
    plan = takeaway.plan
    labels = (
        tr("Compactness"),
        tr("Income equity"),
        tr("Dissimilarity"),
        tr("Weighted sum"),
        tr("Lower bound"),
    )
    values = *plan.criteria, plan.objective, plan.lower_bound
    rows: list[Row] = [(label, [Figure(value, ".6f")]) for label, value in zip(labels, values, strict=True)]
    return Section(tr("The model's own scores (lower is better)"), [], rows)


def periods(takeaway: Takeaway) -> Section:
    problem, states = takeaway.problem, takeaway.states
    reach, measure = [access(state) for state in states], problem.distances.measure
    rows: list[Row] = [
        (tr("People"), [Figure(heads.sum()) for heads in takeaway.heads]),
        (tr("Centres") + " (p)", [Figure(problem.districts(period)) for period in problem.periods]),
        (tr("GPs") + " (N)", [Figure(problem.gps(period)) for period in problem.periods]),
        (tr("People per GP"), [Figure(problem.people_per_gp(period)) for period in problem.periods]),
        *_growth(takeaway),
        (tr("Mean distance"), [distance_text(each.mean_distance, measure) for each in reach]),
        (tr("Longest distance"), [distance_text(each.longest_distance, measure) for each in reach]),
    ]
    if problem.scenario.distance_limit:
        rows += [
            (
                tr("Assignments beyond the distance limit"),
                [Figure(each.assignments_beyond) for each in reach],
            ),
            (tr("People beyond the distance limit"), [Figure(each.people_beyond) for each in reach]),
        ]
    rows += [
        (tr("Units split between centres"), [Figure(len(split_units(state))) for state in states]),
        (tr("Districts in several pieces"), [Figure((pieces(state) > 1).sum()) for state in states]),
    ]
    return Section(tr("Each period"), [period_name(period) for period in problem.periods], rows)


def changes(takeaway: Takeaway) -> Section:
    steps = takeaway.changes
    rows: list[Row] = [
        (tr("People who change centre"), [Figure(people.sum()) for people in takeaway.movers]),
        (tr("Share who keep their centre"), [Figure(step.share_staying, ".1%") for step in steps]),
        (tr("Centres opened"), [Figure(len(step.opened)) for step in steps]),
        (tr("Centres closed"), [Figure(len(step.closed)) for step in steps]),
    ]
    return Section(tr("Each change of period"), [change_name(step) for step in steps], rows if steps else [])


def settings(takeaway: Takeaway) -> Section:
    scenario, weights = takeaway.problem.scenario, takeaway.plan.weights
    limit, cap = scenario.distance_limit, scenario.max_change
    rows: list[Row] = [
        (tr("Region"), [takeaway.region.name]),
        (tr("Weight of short journeys") + " (α_comp)", [Figure(weights.compactness, "g")]),
        (tr("Weight of equal incomes") + " (α_inc)", [Figure(weights.income_equity, "g")]),
        (tr("Weight of few changes") + " (α_sim)", [Figure(weights.similarity, "g")]),
        (
            (tr("Hard distance limit") if limit and scenario.hard_distance_limit else tr("Distance limit"))
            + " (U)",
            [distance_text(limit, takeaway.problem.distances.measure) if limit else tr("Not set")],
        ),
        (tr("Change cap") + " (γ)", [tr("Not set") if cap is None else Figure(cap, ".1%")]),
        (tr("Most GPs at a centre") + " (c)", [Figure(scenario.max_gps_per_centre)]),
        *_income_factors(takeaway),
        *_locks(takeaway),
    ]
    return Section(tr("Settings"), [], rows)


def sections(takeaway: Takeaway) -> list[Section]:
    every = [
        Section(tr("Outcome"), [], headline(takeaway)),
        settings(takeaway),
        periods(takeaway),
        changes(takeaway),
        score(takeaway),
    ]
    return [section for section in every if section.rows]


def sources(takeaway: Takeaway) -> list[str]:
    region = takeaway.region
    return [
        tr("Region: {name}. Units: {count:,}.", name=region.name, count=len(region)),
        *(render(note) for note in (*region.notes, *remarks(takeaway.problem))),
        tr("Distances come from the region's own travel matrix.")
        if region.travel
        else tr("Distances are straight lines."),
        tr(
            "Made with gp-districts {version}, after the model of Yanık, Kalcsics, Nickel and Bozkaya "
            "(2019), doi:10.1111/itor.12633.",
            version=version("gp-districts"),
        ),
    ]


def title(takeaway: Takeaway) -> str:
    return takeaway.title or tr("Family-doctor districts for {region}", region=takeaway.region.name)


def change_name(change: Change) -> str:
    return f"{period_name(change.before.period)} → {period_name(change.after.period)}"


def _growth(takeaway: Takeaway) -> Iterator[Row]:
    asked = takeaway.problem.scenario.periods
    for group in dict.fromkeys(group for period in asked for group in period.growth):
        label = tr("Growth factor: {group}", group=group_name(group))
        yield label, [Figure(period.growth.get(group, 1.0), "g") for period in asked]


def _income_factors(takeaway: Takeaway) -> Iterator[Row]:
    for group, factor in (takeaway.problem.scenario.income_factors or {}).items():
        yield tr("Income factor: {group}", group=group_name(group)), [Figure(factor, "g")]


def _locks(takeaway: Takeaway) -> Iterator[Row]:
    region, scenario = takeaway.region, takeaway.problem.scenario

    def names(sites: Iterable[str]) -> list[str]:
        return [site_name(region, region.index[site]) for site in sites]

    rooms = zip(names(scenario.capacities), scenario.capacities.values(), strict=True)
    listed = {
        tr("Sites kept open"): names(scenario.keep_open),
        tr("Sites ruled out"): names(scenario.never_open),
        tr("Sites with a capacity set"): [f"{name}: {gps}" for name, gps in rooms],
    }
    return ((label, ["; ".join(sites)]) for label, sites in listed.items() if sites)
