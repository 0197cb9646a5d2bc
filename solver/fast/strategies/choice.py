"""Choosing the kind of run that a problem and its settings call for."""

from functools import partial

from solver.fast.strategies.attempt import Attempt, Run
from solver.fast.strategies.one_piece import OnePieceRun
from solver.fast.strategies.steady import SteadyRun
from solver.fast.thread_pool import ThreadPool
from solver.problem import Problem
from solver.run import Settings, Watch


def run_for(problem: Problem, settings: Settings, watch: Watch, pool: ThreadPool) -> Run:
    if problem.scenario.one_piece:
        return OnePieceRun(problem, settings, watch, partial(run_for, pool=pool))
    if settings.near is not None:
        return SteadyRun(problem, settings.near, settings, watch, pool)
    return Attempt(problem, settings, watch, pool)
