"""The whole model in Pyomo, one named rule per equation. Numbers in brackets are the paper's.

Indices are period, unit and site, in that order. People and income are measured in GP loads, which
keeps the coefficients near 1.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from solver.exact.terms import Terms
from solver.problem import Problem

Model = Any
Expression = Any


def equal_workload(model: Model, period: int, site: int) -> Expression:
    """(2, 14)"""
    return _gathered(model, period, site, model.terms.load[period]) == model.gps[period, site]


def shortest_list(model: Model, period: int, site: int) -> Expression:
    """With `longest_list`, the band that replaces (2, 14)."""
    least = 1 - model.terms.problem.scenario.list_tolerance
    return _gathered(model, period, site, model.terms.load[period]) >= least * model.gps[period, site]


def longest_list(model: Model, period: int, site: int) -> Expression:
    most = 1 + model.terms.problem.scenario.list_tolerance
    return _gathered(model, period, site, model.terms.load[period]) <= most * model.gps[period, site]


def within_capacity(model: Model, period: int, site: int) -> Expression:
    """(3, 15)"""
    room = int(model.terms.problem.capacity[period, site])
    return model.gps[period, site] <= room * model.is_open[period, site]


def staffed_if_open(model: Model, period: int, site: int) -> Expression:
    least = int(model.terms.problem.least_gps[site])
    return model.gps[period, site] >= least * model.is_open[period, site]


def distance_limit(model: Model, period: int, unit: int, site: int) -> Expression:
    """(4, 16), tied to the site being open, which makes the relaxation far tighter."""
    most = model.terms.largest_share[period, unit, site]
    return model.share[period, unit, site] <= most * model.is_open[period, site]


def total_gps(model: Model, period: int) -> Expression:
    """(5, 17)"""
    staff = [model.gps[period, site] for site in model.terms.sites[period]]
    return _adds_up(staff, model.terms.problem.gps(period))


def total_centres(model: Model, period: int) -> Expression:
    """(6, 18)"""
    centres = [model.is_open[period, site] for site in model.terms.sites[period]]
    return _adds_up(centres, model.terms.problem.districts(period))


def everyone_assigned(model: Model, period: int, unit: int) -> Expression:
    """(7, 19)"""
    return _adds_up([model.share[period, unit, site] for site in model.terms.sites_of[period, unit]], 1)


def income_balance(model: Model, period: int, site: int) -> Expression:
    """(8, 20). Where lists are equal, a centre's excess income is the sum of its patients'."""
    if model.terms.problem.scenario.list_tolerance:
        excess = _gathered(model, period, site, model.terms.earning[period]) - model.gps[period, site]
    else:
        excess = _gathered(model, period, site, model.terms.excess[period])
    return excess == model.income_over[period, site] - model.income_under[period, site]


def share_leaving(model: Model, period: int, unit: int, site: int) -> Expression:
    """(21). Whoever leaves one centre joins another, so only the leaving needs a variable."""
    return model.left[period, unit, site] >= -_change(model, period, unit, site)


def change_cap(model: Model, period: int, unit: int, site: int) -> Expression:
    cap = model.terms.problem.scenario.max_change
    return pyo.inequality(-cap, _change(model, period, unit, site), cap)


def kept_open(model: Model, period: int, site: int) -> Expression:
    return _adds_up([model.is_open[period, site]] if (period, site) in model.is_open else [], 1)


def assigned_by_hand(model: Model, period: int, unit: int) -> Expression:
    pair = period, unit, int(model.terms.problem.assigned[unit])
    return _adds_up([model.share[pair]] if pair in model.pairs else [], 1)


def stays_if_open(model: Model, period: int, site: int) -> Expression:
    """With `stays_if_was_open`, this makes `stays` at most the product of y before and y now."""
    return model.stays[period, site] <= model.is_open[period, site]


def stays_if_was_open(model: Model, period: int, site: int) -> Expression:
    return model.stays[period, site] <= (model.is_open[period - 1, site] if period else 1)


def relocation_cap(model: Model, period: int) -> Expression:
    staying = [model.stays[when, site] for when, site in model.stays if when == period]
    if not staying:
        return pyo.Constraint.Infeasible
    return pyo.quicksum(staying) >= model.terms.problem.least_kept(period)


def compactness(model: Model) -> Expression:
    return pyo.quicksum(cost * model.share[pair] for pair, cost in model.terms.travel_cost.items())


def income_equity(model: Model) -> Expression:
    return pyo.quicksum(
        (model.income_over[period, site] + model.income_under[period, site]) / model.terms.problem.gps(period)
        for period, site in model.income_over
    )


def dissimilarity(model: Model) -> Expression:
    """(12)"""
    terms = model.terms
    return pyo.quicksum(
        2 * terms.load[period][unit] / terms.problem.gps(period) * model.left[period, unit, site]
        for period, unit, site in model.left
    )


def weighted_sum(model: Model) -> Expression:
    """(1, 13)"""
    weighted = zip(
        model.terms.problem.weights.as_tuple(), (compactness, income_equity, dissimilarity), strict=True
    )
    return sum(weight * criterion(model) for weight, criterion in weighted if weight)


def build_model(problem: Problem, *, as_printed: bool = False) -> Model:
    """A criterion with no weight gets no variables. `one_piece` has no rows: `mending.py` sees to it.

    `as_printed` gives the paper's weaker form, a baseline for benchmarks: its distance limit is not
    tied to the site being open. Both forms allow the same plans.
    """
    terms = Terms(problem)
    sites = [(period, site) for period in problem.periods for site in terms.sites[period]]
    paid_sites = sites if problem.weights.income_equity else []
    earlier_pairs = terms.earlier_pairs() if problem.weights.similarity else []
    kept = [
        (period, site) for period in problem.periods for site in np.flatnonzero(problem.keep_open).tolist()
    ]
    by_hand = [
        (period, unit) for period in problem.periods for unit in problem.assigned_units(period).tolist()
    ]
    equal, banded = ([], sites) if problem.scenario.list_tolerance else (sites, [])
    lasting = terms.lasting_sites()

    model = pyo.ConcreteModel("gp_districts")
    model.terms = terms
    model.pairs = pyo.Set(initialize=list(terms.travel_cost), dimen=3)
    model.is_open = pyo.Var(sites, domain=pyo.Binary)
    model.gps = pyo.Var(sites, domain=pyo.NonNegativeIntegers)
    model.share = pyo.Var(model.pairs, bounds=lambda _, *pair: (0, terms.largest_share[pair]))
    model.income_over = pyo.Var(paid_sites, domain=pyo.NonNegativeReals)
    model.income_under = pyo.Var(paid_sites, domain=pyo.NonNegativeReals)
    model.left = pyo.Var(earlier_pairs, domain=pyo.NonNegativeReals)
    model.stays = pyo.Var(lasting, domain=pyo.NonNegativeReals)
    model.weighted_sum = pyo.Objective(rule=weighted_sum)
    rules: list[tuple[Any, Any]] = [
        (equal_workload, equal),
        (shortest_list, banded),
        (longest_list, banded),
        (within_capacity, sites),
        (staffed_if_open, sites),
        (distance_limit, [] if as_printed else model.pairs),
        (total_gps, problem.periods),
        (total_centres, problem.periods),
        (everyone_assigned, list(terms.sites_of)),
        (income_balance, paid_sites),
        (share_leaving, earlier_pairs),
        (change_cap, terms.capped_pairs()),
        (kept_open, kept),
        (assigned_by_hand, by_hand),
        (stays_if_open, lasting),
        (stays_if_was_open, lasting),
        (relocation_cap, [period for period in problem.periods if problem.least_kept(period)]),
    ]
    for rule, index in rules:
        model.add_component(rule.__name__, pyo.Constraint(index, rule=rule))
    return model


def _gathered(model: Model, period: int, site: int, amount: list[float]) -> Expression:
    units = model.terms.units_of[period, site]
    return pyo.quicksum(amount[unit] * model.share[period, unit, site] for unit in units)


def _change(model: Model, period: int, unit: int, site: int) -> Expression:
    def share(when: int) -> Expression:
        if when < 0:
            return model.terms.today[unit, site]
        return model.share[when, unit, site] if (when, unit, site) in model.pairs else 0

    return share(period) - share(period - 1)


def _adds_up(variables: list[Expression], total: int) -> Expression:
    return pyo.quicksum(variables) == total if variables else pyo.Constraint.Infeasible
