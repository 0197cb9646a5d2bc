"""The rules of the line: what each wish needs next, and who goes first."""

import secrets
from collections import Counter
from collections.abc import Mapping

from dashboard.jobs.board import Board, Job, Rank, Wish
from dashboard.store.fronts import Front
from solver.run import Effort
from solver.scenario import Weights

# Beyond this a front is dense enough for any weights, and slow to rank.
MOST_SOLVES = 120
# A page that has not polled for this many seconds is closed or hidden.
QUIET_AFTER = 8.0

Fronts = Mapping[str, Front]


def granted(wish: Wish, front: Front) -> bool:
    if front.verdict:
        return True
    return not _refinement_due(wish, front) and (
        front.complete if wish.whole else front.solved_at(wish.weights)
    )


def wants(wish: Wish, job: Job, front: Front) -> bool:
    if wish.front != job.front:
        return False
    if job.rank == Rank.FIRST_PLAN or (wish.whole and job.rank == Rank.REST_OF_FRONT):
        return True
    chosen = wish.refine if wish.whole else wish.weights
    return chosen is not None and front.alike(chosen, job.weights)


def next_job(board: Board, fronts: Fronts) -> Job | None:
    """Everyone's first plan comes before anything else. Within a rank, visitors take turns."""
    line = _line(board)
    for need in (_first_plan, _chosen_weights, _rest_of_front):
        for wish in line:
            if job := need(wish, fronts[wish.front], board.jobs_for(wish.front)):
                _send_to_the_back(board, wish.visitor)
                return job
    return None


def first_plans_due(board: Board, fronts: Fronts) -> list[str]:
    """The fronts that wait for a worker to give them a first plan, in the order that they will get one."""
    ahead: Counter[str] = Counter()
    rounds = []
    for wish in _line(board):
        if wish.front in fronts and _first_plan(wish, fronts[wish.front], board.jobs_for(wish.front)):
            rounds.append((ahead[wish.visitor], wish.front))
            ahead[wish.visitor] += 1
    return list(dict.fromkeys(key for _, key in sorted(rounds, key=lambda entry: entry[0])))


def new_token() -> str:
    return secrets.token_hex(8)


def _line(board: Board) -> list[Wish]:
    """Those who are watching go first, so that a page that was left does not slow down its successor."""
    latest = max((wish.seen for wish in board.waiting()), default=0.0)
    return sorted(board.waiting(), key=lambda wish: (latest - wish.seen > QUIET_AFTER, wish.turn))


def _first_plan(wish: Wish, front: Front, running: list[Job]) -> Job | None:
    if front.solves or front.verdict or running:
        return None
    return _job(wish, wish.weights, "quick", Rank.FIRST_PLAN)


def _chosen_weights(wish: Wish, front: Front, running: list[Job]) -> Job | None:
    """Like all later solves it waits for the first plan, which proves that there is one to start from."""
    weights = wish.refine if wish.whole else wish.weights
    due = _refinement_due(wish, front) if wish.whole else not front.solved_at(wish.weights)
    if weights is None or not (due and front.solves):
        return None
    if any(front.alike(job.weights, weights) for job in running):
        return None
    return _job(wish, weights, "normal" if wish.whole else "quick", Rank.CHOSEN_WEIGHTS)


def _rest_of_front(wish: Wish, front: Front, running: list[Job]) -> Job | None:
    if not (wish.whole and front.solves) or front.complete:
        return None
    pending = [job.weights for job in running]
    weights = front.next_weights(pending) if front.begun or pending else wish.weights
    return None if weights is None else _job(wish, weights, "quick", Rank.REST_OF_FRONT)


def _refinement_due(wish: Wish, front: Front) -> bool:
    if wish.refine is None or len(front.solves) >= MOST_SOLVES:
        return False
    return not front.solved_at(wish.refine, thoroughly=True)


def _job(wish: Wish, weights: Weights, effort: Effort, rank: Rank) -> Job:
    return Job(token=new_token(), front=wish.front, weights=weights, effort=effort, rank=rank)


def _send_to_the_back(board: Board, visitor: str) -> None:
    last = max(wish.turn for wish in board.wishes) + 1e-3
    for wish in board.wishes:
        if wish.visitor == visitor:
            wish.turn = last
