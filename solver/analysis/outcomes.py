"""The three criteria in units that a planner can picture."""

from typing import NamedTuple

from solver.analysis.score import departures, travelled
from solver.plan import Criteria, Plan
from solver.problem import Problem


class Outcomes(NamedTuple):
    """In the order of `Criteria`. Lower is better.

    `mean_distance` is per person, in the distances' measure. `income_deviation` is how far the
    average GP's income is from the mean, in %. Both are averaged over the periods. `movers` are the
    people who change centre, added up over the changes of period. A merger moves nobody.
    """

    mean_distance: float
    income_deviation: float
    movers: float


def outcomes(problem: Problem, plan: Plan) -> Outcomes:
    distance = movers = 0.0
    for period, districts in enumerate(plan.periods):
        people = problem.people[period]
        left = departures(problem, plan.periods, period)
        distance += travelled(problem, districts, period) / float(people.sum())
        movers += float(left.data @ people[left.row])
    count = len(plan.periods)
    return Outcomes(distance / count, 100 * plan.criteria.income_equity / count, movers)


def criteria_per_outcome(problem: Problem) -> Criteria:
    """The most that one unit of each outcome can add to its criterion.

    Periods are normalised differently, so the two scales are not quite proportional. With these
    factors a bound stays true in plain units: no plan has Σ weight · factor · outcome below it.
    """
    totals, count = problem.people.sum(axis=1), len(problem.periods)
    per_distance = max(totals[period] / problem.travel_norm(period) for period in problem.periods)
    changing = totals if problem.region.today is not None or count == 1 else totals[1:]
    return Criteria(float(count * per_distance), count / 100, float(2 / changing.min()))
