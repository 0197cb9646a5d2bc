"""Walks the rules, and holds what each declares against what it does."""

from dataclasses import replace

import numpy as np
import pytest

from solver import rules
from solver.analysis.score import assess
from solver.errors import Impossible
from solver.exact import engine, highs, model
from solver.messages import say, settings_in
from solver.rules.rule import Entries, Rule
from solver.run import Settings, Watch
from solver.scenario import BY_PERIOD, OVERALL
from solver.solve import search, solve
from tests.enumeration import optimum, tiny_problem, tiny_system
from tests.samples import problem_of, scattered

# These say who lives where and what they earn. They forbid nothing.
DEMAND = {"growth", "population", "data_period", "income_factors"}
PROBLEMS = [draw(seed) for seed in range(60) for draw in (lambda n: tiny_problem(n, n % 2), tiny_system)]


def test_every_setting_belongs_to_one_rule_and_every_rule_has_its_rows():
    declared = [name for rule in rules.RULES for name in rule.settings]
    assert sorted(declared) == sorted({each.name for each in (*OVERALL, *BY_PERIOD)} - DEMAND)
    assert sorted(rule.name for rule in rules.RULES) == sorted(model.ROWS)


@pytest.mark.parametrize("rule", rules.RULES, ids=lambda rule: rule.name)
def test_a_rule_is_among_the_random_problems_and_its_easings_are_valid_scenarios(rule):
    cases = [problem for problem in PROBLEMS if rule.in_force(problem)] or [
        PROBLEMS[0].changed(one_piece=True)
    ]
    assert rule.in_force(cases[0])
    for problem in cases[:5]:
        for easing in rule.easings:
            if isinstance(easing, Entries):
                assert easing.setting in rule.settings
                continue
            for step in easing.steps(problem)[::7]:
                assert problem.scenario.changed(
                    **settings_in(step)
                ) != problem.scenario or "periods" in settings_in(step)


def test_periods_that_no_rule_ties_score_the_sum_of_their_own_optima():
    def alone(problem, period):
        only = slice(period, period + 1)
        scenario = problem.scenario.model_copy(update={"periods": problem.scenario.periods[only]})
        arrays = {name: getattr(problem, name)[only] for name in ("people", "income", "capacity")}
        return replace(problem, scenario=scenario, **arrays)

    two = [p.changed(weights={"compactness": 1, "income_equity": 1}) for p in PROBLEMS if len(p.periods) == 2]
    untied = [problem for problem in two if not rules.ties_periods(problem)]
    assert len(untied) >= 5
    for problem in untied:
        assert optimum(problem) == pytest.approx(sum(optimum(alone(problem, t)) for t in problem.periods))


def test_what_survives_even_growth_keeps_its_optimum():
    lasting = [p for p in PROBLEMS if len(p.periods) == 1 and rules.survives_even_growth(p)]
    assert len(lasting) >= 10 and any(problem.scenario.part_time for problem in lasting)
    for problem in lasting:
        periods = [period | {"population": 50_000} for period in problem.scenario.to_dict()["periods"]]
        assert optimum(problem.changed(periods=periods)) == pytest.approx(optimum(problem), abs=1e-8)


def test_every_id_that_a_scenario_names_is_listed():
    for problem in PROBLEMS:
        written = {unit for unit in problem.region.ids if f"'{unit}'" in repr(problem.scenario.to_dict())}
        assert written == {unit for units in problem.scenario.named_units().values() for unit in units}


def test_a_trial_rule_that_ties_periods_works_from_its_declaration_and_its_rows(monkeypatch):
    def check(problem, periods, period):
        if period and len(np.setdiff1d(periods[period - 1].centres, periods[period].centres)):
            yield say("A centre closes.")

    def never_closes(model, period, site):
        return model.is_open[period, site] >= model.is_open[period - 1, site]

    def in_this_process(job, watch):
        told = []
        last = highs.search(job, told.append)
        return [*told, last]

    town = scattered(12, seed=3)
    problem = problem_of(town, (2, 4), (3, 4), weights=(1, 0, 0))
    assert problem.people.size * problem.size > 200, "large enough for a search, which cannot know the rule"
    free = search(problem, Settings("exact"), Watch())
    as_relocations = search(problem.changed(max_relocations=0), Settings("exact"), Watch())
    assert not rules.ties_periods(problem) and as_relocations.objective > free.objective * 1.001

    trial = Rule(
        name="never_closes",
        settings=(),
        in_force=lambda problem: True,
        check=check,
        ties_periods=True,
        survives_even_growth=True,
        easings=(),
    )
    monkeypatch.setattr(rules, "RULES", [*rules.RULES, trial])
    monkeypatch.setitem(model.ROWS, trial.name, lambda m: [(never_closes, [k for k in m.is_open if k[0]])])
    monkeypatch.setattr(engine, "run_job", in_this_process)
    assert rules.ties_periods(problem)
    assert [str(fault) for fault in assess(problem, free.periods).broken_rules] == ["A centre closes."]
    assert solve(problem).objective == pytest.approx(as_relocations.objective)
    with pytest.raises(Impossible, match="It works with the number of centres"):
        solve(problem_of(scattered(5), (3, 3), (1, 3), weights=(1, 0, 0)))
