"""The Pyomo rows that keep GPs and patients where they are. Indices are period, unit and site."""

from collections.abc import Callable, Iterable
from typing import Any

import pyomo.environ as pyo

Model = Any
Expression = Any
Rows = list[tuple[Callable[..., Expression], Iterable[Any]]]


def gps_taken(model: Model, period: int, site: int) -> Expression:
    """A centre that closes loses its GPs for free."""
    problem, is_open = model.terms.problem, model.is_open[period, site]
    if period == 0:
        before = float(problem.system.gps[site]) * is_open
    else:
        before = model.gps[period - 1, site] - problem.capacity[period - 1, site].item() * (1 - is_open)
    return model.taken[period, site] >= before - model.gps[period, site]


def gps_moved_cap(model: Model, period: int) -> Expression:
    taken = [model.taken[when, site] for when, site in model.taken if when == period]
    return pyo.quicksum(taken) <= model.terms.problem.gps_may_move(period) if taken else pyo.Constraint.Skip


def gps_stay_rows(model: Model) -> Rows:
    lasting = model.terms.lasting_sites()
    model.taken = pyo.Var(lasting, domain=pyo.NonNegativeReals)
    return [(gps_taken, lasting), (gps_moved_cap, model.terms.problem.periods)]


def leaving_an_open_centre(model: Model, period: int, unit: int, site: int) -> Expression:
    settled, closed = model.terms.settled[period][unit], 1 - model.is_open[period, site]
    before, now = (share_in(model, when, unit, site) for when in (period - 1, period))
    return model.swapped[period, unit, site] >= settled * (before - closed) - now


def joining_at_most_the_share(model: Model, period: int, unit: int, site: int) -> Expression:
    return model.joined[period, unit, site] <= model.share[period, unit, site]


def joining_only_a_new_centre(model: Model, period: int, unit: int, site: int) -> Expression:
    if period == 0:
        was_open = int(model.terms.open_today[site])
    else:
        was_open = model.is_open[period - 1, site] if model.terms.may_open[period - 1, site] else 0
    return model.joined[period, unit, site] <= 1 - was_open


def patients_stay(model: Model, period: int, unit: int) -> Expression:
    """Those who leave centres that stay open are at most those who join centres that open now."""
    pairs = [(period, unit, site) for site in model.terms.sites[period]]
    leaving = pyo.quicksum(model.swapped[pair] for pair in pairs if pair in model.swapped)
    return leaving <= pyo.quicksum(model.joined[pair] for pair in pairs if pair in model.joined)


def patients_stay_rows(model: Model) -> Rows:
    terms = model.terms
    leaving = [pair for pair in terms.earlier_pairs() if terms.may_open[pair[0], pair[2]]]
    units = list(dict.fromkeys(pair[:2] for pair in leaving))
    joining = [(period, unit, site) for period, unit in units for site in terms.sites_of[period, unit]]
    model.swapped = pyo.Var(leaving, domain=pyo.NonNegativeReals)
    model.joined = pyo.Var(joining, domain=pyo.NonNegativeReals)
    return [
        (leaving_an_open_centre, leaving),
        (joining_at_most_the_share, joining),
        (joining_only_a_new_centre, joining),
        (patients_stay, units),
    ]


def share_in(model: Model, period: int, unit: int, site: int) -> Expression:
    """x, where period -1 is today."""
    if period < 0:
        return model.terms.today[unit, site]
    return model.share[period, unit, site] if (period, unit, site) in model.pairs else 0
