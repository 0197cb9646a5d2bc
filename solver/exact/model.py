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


def within_capacity(model: Model, period: int, site: int) -> Expression:
    """(3, 15)"""
    room = int(model.terms.problem.capacity[period, site])
    return model.gps[period, site] <= room * model.is_open[period, site]


def staffed_if_open(model: Model, period: int, site: int) -> Expression:
    return model.gps[period, site] >= model.is_open[period, site]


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
    """(8, 20). Workloads being equal, a centre's excess income is the sum of its patients'."""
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
    return terms.unlisted_today + pyo.quicksum(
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
    """A criterion with no weight gets no variables.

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

    model = pyo.ConcreteModel("gp_districts")
    model.terms = terms
    model.pairs = pyo.Set(initialize=list(terms.travel_cost), dimen=3)
    model.is_open = pyo.Var(sites, domain=pyo.Binary)
    model.gps = pyo.Var(sites, domain=pyo.NonNegativeIntegers)
    model.share = pyo.Var(model.pairs, bounds=lambda _, *pair: (0, terms.largest_share[pair]))
    model.income_over = pyo.Var(paid_sites, domain=pyo.NonNegativeReals)
    model.income_under = pyo.Var(paid_sites, domain=pyo.NonNegativeReals)
    model.left = pyo.Var(earlier_pairs, domain=pyo.NonNegativeReals)
    model.weighted_sum = pyo.Objective(rule=weighted_sum)
    rules: list[tuple[Any, Any]] = [
        (equal_workload, sites),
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
