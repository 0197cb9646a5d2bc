"""Every rule of the model, declared once, and what the rules in force imply together."""

from solver.problem import Problem
from solver.rules import assignment, changes, lists, sites, staffing
from solver.rules.rule import Rule, Search

# Faults are listed in this order, the basic ones first. Repairs are tried from the other end.
RULES: list[Rule] = [*staffing.RULES, *lists.RULES, *changes.RULES, *assignment.RULES, *sites.RULES]


def in_force(problem: Problem) -> list[Rule]:
    return [rule for rule in RULES if rule.in_force(problem)]


def ties_periods(problem: Problem) -> bool:
    """False where each period can be solved on its own."""
    return problem.weights.similarity > 0 or any(rule.ties_periods for rule in in_force(problem))


def survives_even_growth(problem: Problem) -> bool:
    """Whether plans and bounds stay as they are when every unit's people are scaled alike."""
    return all(rule.survives_even_growth for rule in in_force(problem))


def kept_by(problem: Problem, search: Search) -> bool:
    """Whether an engine knows every rule in force."""
    return all(search in rule.searches for rule in in_force(problem))
