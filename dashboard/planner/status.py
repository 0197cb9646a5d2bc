"""How a visitor's wish stands, read off the board."""

from dashboard.jobs import turns
from dashboard.jobs.board import Board, Job, Wish
from dashboard.planner.view import FrontView, State
from dashboard.store.base import Store, StoreAway, StoreError
from dashboard.store.fronts import Front, readable_front
from solver.errors import InputError
from solver.front.weights import progress
from solver.messages import say

# Workers need some seconds to start and say that they are there.
_NO_WORKER_AFTER = 15.0


def pending_view(store: Store, board: Board, wish: Wish, front: Front) -> FrontView:
    if wish.failure:
        return FrontView("failed", front.solves, messages=wish.failure)
    running = [job for job in board.jobs_for(wish.front) if job.sent is not None]
    done = _progress(wish, front, running)
    if wish.stopped:
        return FrontView("stopped", front.solves, done)
    notices = []
    if front.repaired:
        notices.append(say("A stored result was lost or damaged, so it is being solved again."))
    if not board.workers and store.now() - wish.turn > _NO_WORKER_AFTER:
        notices.append(say("No worker is running. Solving starts as soon as one does."))
    workers = board.workers.values()
    if any(worker.compiling for worker in workers) and not any(worker.ready for worker in workers):
        return FrontView("compiling", front.solves, done, messages=tuple(notices))
    if running or (front.solves and board.spare_workers()):
        return FrontView("solving", front.solves, done, messages=tuple(notices))
    place = None if front.solves else _place(store, board, wish)
    return FrontView("waiting", front.solves, done, place, tuple(notices))


def hindered_view(front: Front | None, error: InputError) -> FrontView:
    """While the store is only away the view stays busy, so that the page polls on and recovers."""
    state: State = "refused"
    if isinstance(error, StoreError):
        state = "waiting" if isinstance(error, StoreAway) else "failed"
    return FrontView(state, front.solves if front else (), messages=error.messages)


def _progress(wish: Wish, front: Front, running: list[Job]) -> float:
    if not wish.whole or front.complete:
        return max((job.progress for job in running if turns.wants(wish, job, front)), default=0.0)
    under_way = sum(job.progress for job in running) / (front.aims.plans_wanted + 1)
    return min(0.9 * progress(front.aims, front.finals) + under_way, 0.99)


def _place(store: Store, board: Board, wish: Wish) -> int:
    keys = {other.front for other in board.waiting()}
    line = turns.first_plans_due(board, {key: front for key in keys if (front := readable_front(store, key))})
    return line.index(wish.front) + 1 if wish.front in line else 1
