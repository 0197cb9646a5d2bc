"""The rankings and tests of a plan, each as a sentence and a table."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from dashboard.language import number, tr
from dashboard.statistics import catalogue
from dashboard.statistics.breakdowns import fifths_table, split_columns
from dashboard.statistics.centres import doubts
from dashboard.statistics.number_format import COUNT, STAFF, money
from dashboard.statistics.period_view import PeriodView, period_views
from dashboard.statistics.statistic import ABSENT
from dashboard.statistics.table import Row, Table, text_row
from dashboard.statistics.wording import distance_text, period_name, site_name
from solver.analysis.access import by_fifths
from solver.analysis.costs import Rates
from solver.analysis.snapshot import TODAY
from solver.diagnosis.names import shown_name
from solver.region.elsewhere import REGISTERED_ELSEWHERE
from solver.studies.growth import YEARS, Outcome, growth_test
from solver.studies.provision import HANDFUL, Provision
from solver.studies.rankings import Plots, Ranked, possible_sites, rank_closures
from solver.studies.whatif.edits import Study

_WORST = 8
_RUNNERS_UP = 8
_NEIGHBOURS = 6
_TIES = 3


class Finding(NamedTuple):
    """`sites` are where the map goes. `pair` are the best two plots together.

    `more` are further tables. With `unfolded`, only so many rows of `table` are worth showing at first.
    """

    sentences: list[str]
    table: Table
    sites: list[int]
    pair: tuple[int, ...] = ()
    more: tuple[Table, ...] = ()
    unfolded: int | None = None


def finding(study: Study, view: PeriodView, rates: Rates, longest_list: float | None) -> Finding:
    provision = Provision.planned(view.problem, view.plan.periods[view.period], view.period)
    match study.name:
        case "provision":
            return _provision(view, provision)
        case "closures":
            return _closures(view, provision, rates)
        case "plots":
            return _plots(study, view, provision, rates)
    return _growth(study, view, longest_list or usual_limit(provision.mean_list))


def usual_limit(mean_list: float) -> float:
    """A longest list to begin with: a fifth above the mean, in round figures."""
    return float(f"{1.2 * mean_list:.2g}")


def _provision(view: PeriodView, provision: Provision) -> Finding:
    region, sites = provision.region, provision.practices
    per_gp = provision.weighted_lists[sites] / provision.gps[sites]
    order = np.argsort(-per_gp, kind="stable")[:_WORST]
    figure = catalogue.per_gp_name(view.problem)
    told = {
        "figure": figure,
        "mean": provision.weighted_lists.sum() / provision.gps.sum(),
        "most": per_gp.max(),
    }
    sentences = [
        tr(
            "{figure}: {mean:,.0f} on average, and {most:,.0f} at {name}.",
            name=site_name(region, sites[order[0]]),
            **told,
        )
    ]
    ranking = [
        name for name in split_columns(region) if name in region.indicators.keys() - {REGISTERED_ELSEWHERE}
    ]
    for name in ranking[:1]:
        fifths = by_fifths(view.state, region.indicators[name], 0)[0]
        ends = fifths.weighted_per_gp[[-1, 0]]
        if np.isfinite(ends).all():
            near = [_length(view, distance) for distance in fifths.mean_distance[[-1, 0]]]
            sentences.append(
                tr(
                    "The fifth of people with the highest {indicator} has {high:,.0f} and travels "
                    "{high_journey}; the fifth with the lowest has {low:,.0f} and travels {low_journey}.",
                    indicator=shown_name(name),
                    **{"high": ends[0], "low": ends[1], "high_journey": near[0], "low_journey": near[1]},
                )
            )
    remotest = int(np.where(provision.people >= HANDFUL, provision.nearest, -1).argmax())
    far = _length(view, provision.nearest[remotest])
    sentences.append(
        tr(
            "Farthest from a surgery is {place}: {distance}.",
            place=site_name(region, remotest),
            distance=far,
        )
    )
    today = period_views(view.problem, view.plan).get(TODAY)
    note = " ".join(doubts(today)) if today else ""
    rows = [
        _row(view, site, COUNT.text(provision.lists[site]), STAFF.text(provision.gps[site]), COUNT.text(load))
        for site, load in zip(sites[order].tolist(), per_gp[order], strict=True)
    ]
    headings = [tr("Practice"), tr("List"), catalogue.GPS.name(view.problem), figure]
    more = (fifths_table(view.state, None, catalogue.usual_near(view), name) for name in ranking[:1])
    return Finding(
        sentences, Table("", headings, rows, note), [*sites[order].tolist(), remotest], more=tuple(more)
    )


def _closures(view: PeriodView, provision: Provision, rates: Rates) -> Finding:
    ranked, region = rank_closures(provision), provision.region
    least, most = ranked[0], ranked[-1]
    sentences = [
        tr(
            "Closing {name} does least harm to access: the nearest surgery of its {people:,.0f} patients "
            "becomes {distance} farther.",
            name=site_name(region, least.site),
            people=least.people,
            distance=_length(view, least.access_change),
        ),
        tr(
            "Closing {name} does most harm: {distance} farther for {people:,.0f}.",
            name=site_name(region, most.site),
            people=most.people,
            distance=_length(view, most.access_change),
        ),
    ]
    if (harmless := sum(entry.place < 0 for entry in ranked)) > 1:
        sentences[0] = tr(
            "{count:,} practices tie at {zero}: each of their patients has another surgery as near, such as "
            "one in the same building. Distance cannot choose among them, so the smallest comes first: "
            "{name}, with {people:,.0f} patients in the region who would still need another practice.",
            count=harmless,
            zero=_length(view, 0),
            name=site_name(region, least.site),
            people=least.people,
        )
    if len(ranked) == 1:
        sentences = [tr("This is the only centre. Close it with a replacement.")]
    headings = [tr("Practice to close"), tr("Its patients"), tr("Nearest surgery"), tr("Hit hardest")]
    note = tr(
        "Ranked by its patients in the region times how much farther their nearest surgery becomes. "
        "A name shows what its closure does to the neighbours' lists."
    )
    if rates.space_per_patient:
        sentences.append(
            tr(
                "New space is what other practices would need for its patients, if none has room to spare. "
                "No saving from the closure is counted."
            )
        )
    far = region.distances.block(np.array([least.site]), provision.practices)[0]
    around = provision.practices[np.argsort(far, kind="stable")[:_NEIGHBOURS]].tolist()
    table, sites = _ranking(view, ranked, headings, note, rates), [least.site, *around]
    if not _TIES < harmless < len(ranked):
        return Finding(sentences, table, sites)
    # Or the ties would fill the screen, and hide every practice that the ranking tells apart.
    pairs = list(zip(ranked, table.rows, strict=True))
    tied = Table(tr("Another surgery is as near"), table.headings, [row for e, row in pairs if e.place < 0])
    rest = table._replace(title=tr("Journeys grow"), rows=[row for e, row in pairs if e.place >= 0])
    return Finding(sentences, tied, sites, more=(rest,), unfolded=_TIES)


def _plots(study: Study, view: PeriodView, provision: Provision, rates: Rates) -> Finding:
    problem, region = view.problem, provision.region
    named = [region.index[site] for site in dict.fromkeys((*problem.scenario.candidates, *study.plots))]
    plots = Plots(provision, named or possible_sites(problem).tolist(), study.gps * provision.mean_list)
    ranked = plots.ranked if named else list(islice(plots.distinct(), _RUNNERS_UP))
    sentences, pair = [tr("None of these places would be anybody's nearest surgery.")], plots.best_pair()
    if ranked and ranked[0].people:
        sentences = [
            tr(
                "The best is {name}: {people:,.0f} people would have a surgery {distance} nearer.",
                name=site_name(region, ranked[0].site),
                people=ranked[0].people,
                distance=_length(view, ranked[0].access_change),
            )
        ]
    if pair:
        people = sum(plot.people for plot in pair)
        sentences.append(
            tr(
                "The best pair is {first} and {second}: {distance} nearer for {people:,.0f}.",
                first=site_name(region, pair[0].site),
                second=site_name(region, pair[1].site),
                distance=_length(view, sum(plot.total for plot in pair) / people),
                people=people,
            )
        )
    headings = [tr("Plot"), tr("People who join"), tr("Nearest surgery"), tr("Helped most")]
    note = tr(
        "A practice with {gps} GPs takes up to {patients:,.0f} of those whose nearest surgery it becomes. "
        "Ranked by those people times how much nearer it is. A name opens the practice there.",
        gps=STAFF.text(study.gps),
        patients=study.gps * provision.mean_list,
    )
    if not named:
        note += " " + tr("No plots are named, so every area was tried. Click an area on the map to name it.")
    if staff := rates.costs(0, study.gps).staff:
        sentences.append(
            tr("Each practice's GPs cost {amount} a year.", amount=money(rates.currency).text(staff))
        )
    table = _ranking(view, ranked, headings, note, rates)
    both = tuple(plot.site for plot in pair or ())
    return Finding(sentences, table, [*both, *(plot.site for plot in ranked[:_RUNNERS_UP])], both)


def _ranking(
    view: PeriodView, ranked: Sequence[Ranked], headings: list[str], note: str, rates: Rates
) -> Table:
    """With rates, also the room that those who move need: its cost, or else its size."""

    def costs(people: float) -> dict[str, str]:
        space, building, _ = rates.costs(people, 0)
        if building is not None:
            return {tr("Cost of new space"): money(rates.currency).text(building)}
        return {} if space is None else {tr("New space (m²)"): COUNT.text(space)}

    def place(entry: Ranked) -> str:
        if entry.place < 0:
            return ABSENT
        name = site_name(view.problem.region, entry.place)
        step = " → ".join(_length(view, end) for end in (entry.before, entry.after))
        return f"{name}: " + step.replace(" ", "\N{NO-BREAK SPACE}")

    def step(distance: float) -> str:
        text = _length(view, distance)
        return text if text == _length(view, 0) or np.isinf(distance) else "+−"[distance < 0] + text

    rows = [
        _row(view, e.site, COUNT.text(e.people), step(e.access_change), *costs(e.people).values(), place(e))
        for e in ranked
    ]
    return Table("", [*headings[:-1], *costs(1), headings[-1]], rows, note)


def _growth(study: Study, view: PeriodView, limit: float) -> Finding:
    test, region = growth_test(view.problem, view.plan, limit, study.growth), view.problem.region

    def label(outcome: Outcome) -> str:
        if outcome.factor is None:
            return shown_name(outcome.variant)
        if test.horizon is None:
            return tr("{share:.2%} a year", share=outcome.factor * study.growth)
        return (
            tr("As projected")
            if outcome.factor == 1
            else tr("{share:.0%} of the growth", share=outcome.factor)
        )

    def when(step: int) -> str:
        return (
            tr("Year {number}", number=step + 1) if test.horizon is None else period_name(step, test.horizon)
        )

    def passing(outcome: Outcome) -> Table:
        gps = view.state.by_site(view.state.gps)
        lines = [
            _row(
                view,
                site,
                STAFF.text(gps[site]),
                " → ".join(map(COUNT.text, outcome.lists[[0, -1], site])),
                when(int((outcome.lists[1:, site] > limit).argmax())),
            )
            for site in outcome.passing
        ]
        names = [tr("Practice"), catalogue.GPS.name(view.problem), tr("Patients per GP"), tr("When")]
        return Table(f"{tr('Practices that pass')}: {label(outcome)}", names, lines)

    def rows() -> Iterator[Row]:
        for outcome in test.outcomes:
            first = outcome.passing[:1]
            names = [site_name(region, first[0]), when(outcome.when)] if first else [ABSENT, ABSENT]
            texts = number(outcome.added, "+,.0f"), COUNT.text(len(outcome.passing)), *names
            yield text_row(label(outcome), *texts, site=region.ids[first[0]] if first else "")

    failing = [outcome for outcome in test.outcomes if outcome.passing]
    more: tuple[Table, ...] = ()
    if not failing:
        sentences = [tr("It holds: no practice newly passes {limit:,.0f} patients per GP.", limit=limit)]
    else:
        chosen = next((outcome for outcome in failing if outcome.factor == 1), failing[0])
        more, (before, after) = (passing(chosen),), chosen.lists[[0, -1], chosen.passing[0]]
        sentences = [
            tr(
                "{growth}: {name} is the first to pass {limit:,.0f} patients per GP ({when}), "
                "going from {before:,.0f} to {after:,.0f} in the end.",
                growth=label(chosen),
                name=site_name(region, chosen.passing[0]),
                **{"limit": limit, "when": when(chosen.when), "before": before, "after": after},
            )
        ]
    if test.over:
        sentences.append(tr("Practices that are above it from the start: {count:,}.", count=len(test.over)))
    note = tr("Centres, GPs and each area's shares stay as they are in this plan.")
    if test.horizon is None:
        note += " " + tr(
            "Nothing is projected to grow here, so every area grows alike for {years} years.", years=YEARS
        )
    headings = [tr("Growth"), tr("People added"), tr("Practices that pass"), tr("The first"), tr("When")]
    sites = [outcome.passing[0] for outcome in failing]
    return Finding(sentences, Table("", headings, list(rows()), note), sites, more=more)


def _row(view: PeriodView, site: int, *texts: str) -> Row:
    return text_row(site_name(view.problem.region, site), *texts, site=view.problem.region.ids[site])


def _length(view: PeriodView, distance: float) -> str:
    return distance_text(abs(distance), view.measure) if np.isfinite(distance) else tr("no route")
