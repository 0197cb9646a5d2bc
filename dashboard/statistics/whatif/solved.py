"""What a plan that was solved again gains and costs as a whole, since anything in it may have changed."""

from collections.abc import Iterator, Sequence

from dashboard.language import tr
from dashboard.statistics import catalogue
from dashboard.statistics.comparison import Comparison, Step
from dashboard.statistics.statistic import Statistic
from solver.scenario import Scenario


def sentences(comparison: Comparison) -> Iterator[str]:
    before, after = comparison.before.problem.scenario, comparison.after.problem.scenario
    change, weighed = comparison.change, _statistics(before, after)
    yield from comparison.hardest_hit()
    if before.max_relocations != after.max_relocations and not (len(change.opened) or len(change.closed)):
        yield tr("At these weights, no move of a centre was found to be worth it.")
    if before.list_tolerance != after.list_tolerance:
        yield from _unused_band(comparison)
    if gains := comparison.gains(weighed):
        yield tr("It gains: {steps}.", steps=_listed(gains))
    yield tr("It costs: {steps}.", steps=_listed(comparison.losses(weighed)) or tr("nothing that shows"))


def _listed(steps: Sequence[Step]) -> str:
    return "; ".join(f"{step.label} {step.text_before} → {step.text_after}" for step in steps)


def _statistics(before: Scenario, after: Scenario) -> list[Statistic]:
    statistics = [catalogue.MEAN_JOURNEY, catalogue.INCOME, catalogue.PEOPLE_PER_GP]
    if after.list_tolerance or before.list_tolerance:
        statistics.append(catalogue.LONGEST_LIST)
    if before.one_piece != after.one_piece:
        statistics.append(catalogue.IN_PIECES)
    return statistics


def _unused_band(comparison: Comparison) -> Iterator[str]:
    """Equal incomes ask for nearly equal lists, so a band may seem to do nothing."""
    problem, spread = comparison.after.problem, catalogue.LIST_SPREAD.of(comparison.after) or 0
    if problem.weights.income_equity and spread < 0.9 * problem.scenario.list_tolerance:
        yield tr(
            "Lists stay within {share} of the mean. To let them differ more, give equal incomes less weight.",
            share=catalogue.LIST_SPREAD.text(spread),
        )
