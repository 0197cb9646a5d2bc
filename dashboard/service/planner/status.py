"""How a visitor's request stands, read off the queue."""

from dashboard.service.jobs import scheduler
from dashboard.service.jobs.queue_state import Job, QueueState, Request
from dashboard.service.planner.view import FrontView, State
from dashboard.service.store.base import Store, StoreAway, StoreError, StoreFull
from dashboard.service.store.fronts import Front, readable_front
from solver.errors import InputError
from solver.messages import Message, say

# Workers need some seconds to start and say that they are there.
_NO_WORKER_AFTER = 15.0


def pending_view(store: Store, state: QueueState, request: Request, front: Front) -> FrontView:
    if request.lacked_room:
        return hindered_view(front, StoreFull())
    if front.verdict:
        looking = say("Looking for the nearest settings that have a plan.")
        messages = (*front.verdict.messages, *((looking,) if request.active else request.failure))
        return FrontView(front.verdict.kind, messages=messages, advising=request.active)
    if request.failure:
        return FrontView("failed", front.solves, messages=request.failure)
    running = [job for job in state.jobs_for(request.front) if job.sent is not None]
    done = _progress(request, front, running)
    if request.stopped:
        return FrontView("stopped", front.solves, done)
    notices = []
    if front.repaired:
        notices.append(say("A stored result was lost or damaged, so it is being solved again."))
    if not state.workers and store.now() - request.turn > _NO_WORKER_AFTER:
        notices.append(say("No worker is running. Solving starts as soon as one does."))
    if state.compiling and request.needs_compiled:
        return FrontView("compiling", front.solves, done, messages=tuple(notices))
    if running or (front.solves and state.spare_workers()):
        return FrontView(
            "solving", front.solves, done, messages=tuple(notices), trying=_trying(request, front, running)
        )
    place = None if front.solves or request.has_plan else _place(store, state, request)
    return FrontView("waiting", front.solves, done, place, tuple(notices))


def hindered_view(front: Front | None, error: InputError) -> FrontView:
    """While the store is only away or full the view stays busy, so that the page polls on and recovers."""
    solves = front.solves if front else ()
    if front and front.verdict:
        return FrontView(front.verdict.kind, messages=front.verdict.messages, advising=is_passing(error))
    if is_passing(error):
        waiting = say("Waiting until the server can store plans again")
        return FrontView("waiting", solves, messages=error.messages, trying=waiting)
    state: State = "failed" if isinstance(error, StoreError) else "refused"
    return FrontView(state, solves, messages=error.messages)


def is_passing(error: InputError) -> bool:
    return isinstance(error, StoreAway | StoreFull)


def _trying(request: Request, front: Front, running: list[Job]) -> Message | None:
    if not front.solves:
        return next((job.trying for job in running if job.trying), None)
    if request.near and any(job.near == request.near for job in running):
        return say("Looking for a good plan that is close to your last one.")
    return None


def _progress(request: Request, front: Front, running: list[Job]) -> float:
    if not request.whole or front.complete:
        return max((job.progress for job in running if scheduler.wants(request, job, front)), default=0.0)
    under_way = sum(job.progress for job in running) / (front.aims.plans_wanted + 1)
    return min(0.9 * front.share_done + under_way, 0.99)


def _place(store: Store, state: QueueState, request: Request) -> int:
    keys = {other.front for other in state.waiting()}
    order = scheduler.first_plans_due(
        state, {key: front for key in keys if (front := readable_front(store, key))}
    )
    return order.index(request.front) + 1 if request.front in order else 1
