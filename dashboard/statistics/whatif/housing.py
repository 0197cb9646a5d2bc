"""What new homes ask of each practice, as a claim on a developer sets it out."""

from typing import NamedTuple

import numpy as np

from dashboard.language import number, tr
from dashboard.statistics.number_format import COUNT, STAFF, NumberFormat, money
from dashboard.statistics.table import Table, text_row
from dashboard.statistics.wording import period_name, site_name
from solver.analysis.costs import Rates
from solver.plan import Plan
from solver.problem import Problem
from solver.studies.provision import Provision
from solver.studies.whatif.housing import claim, newcomers

_MOST_NAMED = 6
# A practice with a smaller share of the newcomers is counted with the others.
_LEAST_SHARE = 0.01
_GPS = NumberFormat(2)


class Told(NamedTuple):
    sentences: list[str]
    tables: list[Table]


def claim_of(
    before: Problem,
    start: Provision,
    after: tuple[Problem, Plan],
    period: int,
    rates: Rates,
    longest_list: float | None,
) -> Told:
    """Empty where the what-if builds no homes. GPs count at the user's longest list, or else the mean."""
    problem, plan = after
    people = newcomers(before, problem)
    if not people.any():
        return Told([], [])
    totals = people.sum(axis=1)
    by_period = "; ".join(f"{period_name(t, problem)}: {number(total)}" for t, total in enumerate(totals))
    sentences = [tr("People in the new homes so far: {periods}.", periods=by_period)] * (len(totals) > 1)
    if not totals[period]:
        return Told(sentences, [])
    list_per_gp = longest_list or start.mean_list
    due = claim(people[period], start, Provision.planned(problem, plan.periods[period], period), list_per_gp)
    lead = tr(
        "The homes bring {people:,.0f} patients, who need {gps} GPs at {patients:,.0f} patients each.",
        people=totals[period],
        gps=STAFF.text(due.gps.sum()),
        patients=list_per_gp,
    )
    order = np.argsort(-due.patients, kind="stable")[: np.count_nonzero(due.patients > 1e-6)]
    named = [site for site in order[:_MOST_NAMED] if due.patients[site] >= _LEAST_SHARE * totals[period]]
    region, amount = problem.region, money(rates.currency)

    def cells(sites: list[int]) -> list[str]:
        patients, gps = due.patients[sites].sum(), due.gps[sites].sum()
        costs = zip((COUNT, amount, amount), rates.costs(patients, gps), strict=True)
        shortfall = STAFF.text(due.shortfall[sites].sum()) if len(sites) == 1 else ""
        return [
            COUNT.text(patients),
            _GPS.text(gps),
            *(form.text(c) for form, c in costs if c is not None),
            shortfall,
        ]

    rows = [text_row(site_name(region, site), *cells([site]), site=region.ids[site]) for site in named]
    if rest := order[len(named) :].tolist():
        rows.append(text_row(tr("Other practices ({count:,})", count=len(rest)), *cells(rest)))
    if len(rows) > 1:
        rows.append(text_row(tr("In all"), *cells(order.tolist())))
    priced = zip((tr("Floor space (m²)"), tr("Building"), tr("GPs a year")), rates.costs(1, 1), strict=True)
    headings = [tr("Practice"), tr("Added patients"), tr("GPs needed")]
    headings += [*(heading for heading, cost in priced if cost is not None), tr("GPs short already")]
    note = tr("The GPs who are short already are not due to the homes, and are in none of the other columns.")
    return Told([lead, *sentences], [Table(tr("What the homes need"), headings, rows, note)])
