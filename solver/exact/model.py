"""The whole model in Pyomo, one named rule per equation. Numbers in brackets are the paper's.

Indices are period, unit and site, in that order. People and income are measured in GP loads, which
keeps the coefficients near 1.
"""

from collections.abc import Callable

import numpy as np
import pyomo.environ as pyo

from solver.exact.staying import Expression, Model, Rows, gps_stay_rows, patients_stay_rows, share_in
from solver.exact.terms import Terms
from solver.problem import Problem
from solver.rules import in_force


def equal_workload(model: Model, period: int, site: int) -> Expression:
    """(2, 14)"""
    return _patients(model, period, site) == model.gps[period, site]


def shortest_list(model: Model, period: int, site: int) -> Expression:
    """With `longest_list`, the band that replaces (2, 14)."""
    return _patients(model, period, site) >= model.terms.shortest[period][site] * model.gps[period, site]


def longest_list(model: Model, period: int, site: int) -> Expression:
    return _patients(model, period, site) <= model.terms.longest[period][site] * model.gps[period, site]


def within_capacity(model: Model, period: int, site: int) -> Expression:
    """(3, 15)"""
    room = model.terms.problem.capacity[period, site].item()
    return model.gps[period, site] <= room * model.is_open[period, site]


def staffed_if_open(model: Model, period: int, site: int) -> Expression:
    least = model.terms.problem.least_gps[site].item()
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
    if model.terms.equal_lists:
        excess = _gathered(model, period, site, model.terms.excess[period])
    else:
        earned = _gathered(model, period, site, model.terms.earning[period]) + _outside(model, period, site)
        excess = earned - model.gps[period, site]
    return excess == model.income_over[period, site] - model.income_under[period, site]


def share_leaving(model: Model, period: int, unit: int, site: int) -> Expression:
    """(21). Whoever leaves one centre joins another, so only the leaving needs a variable."""
    before, now = (share_in(model, when, unit, site) for when in (period - 1, period))
    return model.left[period, unit, site] >= model.terms.settled[period][unit] * before - now


def change_cap(model: Model, period: int, unit: int, site: int) -> Expression:
    cap = model.terms.problem.scenario.max_change
    before, now = (share_in(model, when, unit, site) for when in (period - 1, period))
    return pyo.inequality(-cap, now - before, cap)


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
        2 * terms.part_of_all[period][unit] * model.left[period, unit, site]
        for period, unit, site in model.left
    )


def weighted_sum(model: Model) -> Expression:
    """(1, 13)"""
    weighted = zip(
        model.terms.problem.weights.as_tuple(), (compactness, income_equity, dissimilarity), strict=True
    )
    return sum(weight * criterion(model) for weight, criterion in weighted if weight)


def _list_rows(model: Model) -> Rows:
    sites = list(model.is_open)
    return (
        [(equal_workload, sites)]
        if model.terms.equal_lists
        else [(shortest_list, sites), (longest_list, sites)]
    )


def _reach_rows(model: Model) -> Rows:
    return [
        (distance_limit, [] if model.as_printed else model.pairs),
        (everyone_assigned, list(model.terms.sites_of)),
    ]


def _lock_rows(model: Model) -> Rows:
    problem = model.terms.problem
    sites = np.flatnonzero(problem.keep_open).tolist()
    return [(kept_open, [(period, site) for period in problem.periods for site in sites])]


def _hand_rows(model: Model) -> Rows:
    problem = model.terms.problem
    units = [(period, unit) for period in problem.periods for unit in problem.assigned_units(period).tolist()]
    return [(assigned_by_hand, units)]


def _relocation_rows(model: Model) -> Rows:
    problem = model.terms.problem
    capped = [period for period in problem.periods if problem.least_kept(period)]
    lasting = [(period, site) for period, site in model.terms.lasting_sites() if period in capped]
    model.stays = pyo.Var(lasting, domain=pyo.NonNegativeReals)
    return [(stays_if_open, lasting), (stays_if_was_open, lasting), (relocation_cap, capped)]


def _no_rows(model: Model) -> Rows:
    """For a rule that only changes the others' coefficients."""
    return []


# Each of solver/rules by its name, with its rows and their index sets. A function may add variables.
ROWS: dict[str, Callable[[Model], Rows]] = {
    "totals": lambda model: [(row, model.terms.problem.periods) for row in (total_gps, total_centres)],
    "capacity": lambda model: [(row, list(model.is_open)) for row in (within_capacity, staffed_if_open)],
    "lists": _list_rows,
    "everyone_within_reach": _reach_rows,
    "kept_open": _lock_rows,
    "assigned_by_hand": _hand_rows,
    "relocations": _relocation_rows,
    "change_cap": lambda model: [(change_cap, model.terms.capped_pairs())],
    "gps_stay": gps_stay_rows,
    "patients_stay": patients_stay_rows,
    "one_piece": _no_rows,  # mending.py sees to it.
    **dict.fromkeys(
        [
            "part_time",
            "from_today",
            "outside_patients",
            "developments",
            "ruled_out",
            "candidates",
            "branches",
        ],
        _no_rows,
    ),
}


def build_model(problem: Problem, *, as_printed: bool = False) -> Model:
    """A criterion with no weight gets no variables.

    `as_printed` gives the paper's weaker form, a baseline for benchmarks: its distance limit is not
    tied to the site being open. Both forms allow the same plans.
    """
    terms = Terms(problem)
    sites = [(period, site) for period in problem.periods for site in terms.sites[period]]
    paid_sites = sites if problem.weights.income_equity else []
    earlier_pairs = terms.earlier_pairs() if problem.weights.similarity else []

    model = pyo.ConcreteModel("gp_districts")
    model.terms, model.as_printed = terms, as_printed
    model.pairs = pyo.Set(initialize=list(terms.travel_cost), dimen=3)
    model.is_open = pyo.Var(sites, domain=pyo.Binary)
    staff = pyo.NonNegativeReals if problem.scenario.part_time else pyo.NonNegativeIntegers
    model.gps = pyo.Var(sites, domain=staff)
    model.share = pyo.Var(model.pairs, bounds=lambda _, *pair: (0, terms.largest_share[pair]))
    model.income_over = pyo.Var(paid_sites, domain=pyo.NonNegativeReals)
    model.income_under = pyo.Var(paid_sites, domain=pyo.NonNegativeReals)
    model.left = pyo.Var(earlier_pairs, domain=pyo.NonNegativeReals)
    model.weighted_sum = pyo.Objective(rule=weighted_sum)
    rows = [each for rule in in_force(problem) for each in ROWS[rule.name](model)]
    for row, index in [*rows, (income_balance, paid_sites), (share_leaving, earlier_pairs)]:
        model.add_component(row.__name__, pyo.Constraint(index, rule=row))
    return model


def _patients(model: Model, period: int, site: int) -> Expression:
    return _gathered(model, period, site, model.terms.load[period]) + _outside(model, period, site)


def _outside(model: Model, period: int, site: int) -> Expression:
    """Outside patients earn the mean, so in GP loads their income is their number."""
    return model.terms.outside[period][site] * model.is_open[period, site]


def _gathered(model: Model, period: int, site: int, amount: list[float]) -> Expression:
    units = model.terms.units_of[period, site]
    return pyo.quicksum(amount[unit] * model.share[period, unit, site] for unit in units)


def _adds_up(variables: list[Expression], total: float) -> Expression:
    return pyo.quicksum(variables) == total if variables else pyo.Constraint.Infeasible
