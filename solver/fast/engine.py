"""The fast engine: price, round to a first plan, prove a bound, then anneal."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Ints
from solver.errors import NoPlanFound
from solver.fast.allocation import allocate
from solver.fast.bound.chain import Chain
from solver.fast.bound.relaxation import P
from solver.fast.crew import Crew
from solver.fast.effort import BUDGETS
from solver.fast.layout import Layout
from solver.fast.record import Record
from solver.fast.search.annealing import Annealer
from solver.fast.terms import Terms, terms_of
from solver.messages import say
from solver.plan import Plan
from solver.problem import Problem
from solver.run import Settings, Watch

_LEAST_COMPACTNESS = 1e-5


def solve_fast(problem: Problem, settings: Settings, watch: Watch, starts: Sequence[Plan] = ()) -> Plan:
    budget, record = BUDGETS[settings.effort], Record(problem, watch)
    terms = terms_of(problem)
    with Crew(settings.threads) as crew:
        chain = Chain(terms, crew, watch, budget.bound_steps, None)
        chain.climb(P("EARLY", 0.2))
        staff = chain.staff(int(P("DN", 100)))
        layout = None if staff is None else allocate(terms, staff, watch, tolerance=1e-2)
        record.consider(layout)
        watch.on_progress(0.1)
        chain.climb(1.0)
        chain.prove()
        record.bound = chain.bound
        if layout is not None:
            annealer = Annealer(terms, chain.regrets(), crew, np.random.default_rng(settings.seed))
            work = budget.search * terms.districts.sum() * P("W", 1)
            for done, _ in annealer.cool(layout, P("A0", 0.03), P("A1", 0.004), work):
                watch.on_progress(0.25 + 0.75 * done)
                if watch.due():
                    break
            record.consider(layout)
            record.consider(allocate(terms, layout.staff, watch, layout))
    if record.layout is None:
        raise NoPlanFound(say("The search found no plan. One may still exist."))
    return record.plan()
