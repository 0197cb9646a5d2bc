"""The rules of the queue: what each request needs next, and who goes first."""

from collections import Counter
from collections.abc import Mapping

from dashboard.service.jobs.queue_state import Job, QueueState, Rank, Request, new_token
from dashboard.service.store.fronts import Front
from solver.run import Effort
from solver.scenario import Weights
from solver.studies.front.weights import without_similarity

# Beyond this a front is dense enough for any weights, and slow to rank.
MOST_SOLVES = 120
# A page that has not polled for this many seconds is closed or hidden.
QUIET_AFTER, _QUIET_FOR_EACH, _LONGEST_QUIET = 8.0, 0.15, 20.0

Fronts = Mapping[str, Front]


def granted(request: Request, front: Front) -> bool:
    if front.verdict:
        return not _repairs_due(request, front)
    if _refinement_due(request, front) or _steady_plan_due(request, front):
        return False
    return front.complete if request.whole else front.solved_at(request.weights)


def wants(request: Request, job: Job, front: Front) -> bool:
    if request.front != job.front:
        return False
    if job.repairs:
        return request.whole
    if job.rank == Rank.FIRST_PLAN or (request.whole and job.rank == Rank.REST_OF_FRONT):
        return True
    if job.near and job.near == request.near and front.alike(request.weights, job.weights):
        return True
    chosen = request.refine if request.whole else request.weights
    return chosen is not None and front.alike(chosen, job.weights)


def next_job(state: QueueState, fronts: Fronts) -> Job | None:
    """Everyone's first plan comes before anything else. Within a rank, visitors take turns."""
    order, compiling = _in_order(state), state.compiling
    running = {key: state.jobs_for(key) for key in fronts}
    for need in (_first_plan, _repairs, _steady_plan, _chosen_weights, _rest_of_front):
        for request in order:
            if compiling and request.needs_compiled and need is not _first_plan:
                continue
            if job := need(request, fronts[request.front], running[request.front]):
                _send_to_the_back(state, request.visitor)
                return job
    return None


def first_plans_due(state: QueueState, fronts: Fronts) -> list[str]:
    """The fronts that wait for a worker to give them a first plan, in the order that they will get one."""
    ahead: Counter[str] = Counter()
    rounds = []
    for request in _in_order(state):
        front = fronts.get(request.front)
        if front and _first_plan_due(request, front) and not state.jobs_for(request.front):
            rounds.append((ahead[request.visitor], request.front))
            ahead[request.visitor] += 1
    return list(dict.fromkeys(key for _, key in sorted(rounds, key=lambda entry: entry[0])))


def quiet_after(state: QueueState) -> float:
    """Longer in a crowd, where pages poll less often."""
    return min(QUIET_AFTER + _QUIET_FOR_EACH * len(state.requests), _LONGEST_QUIET)


def _in_order(state: QueueState) -> list[Request]:
    """Those who are watching go first, so that a page that was left does not slow down its successor."""
    waiting = state.waiting()
    watching_since = max((request.seen for request in waiting), default=0.0) - quiet_after(state)
    return sorted(waiting, key=lambda request: (request.seen < watching_since, request.turn))


def _first_plan(request: Request, front: Front, running: list[Job]) -> Job | None:
    if running or not _first_plan_due(request, front):
        return None
    return _job(request, request.weights, "quick", Rank.FIRST_PLAN, request.near)


def _repairs(request: Request, front: Front, running: list[Job]) -> Job | None:
    if running or not _repairs_due(request, front):
        return None
    job = _job(request, request.weights, "quick", Rank.CHOSEN_WEIGHTS, None)
    return job.model_copy(update={"repairs": True})


def _steady_plan(request: Request, front: Front, running: list[Job]) -> Job | None:
    """For a visitor who comes to a front that has no plan like the one that they had."""
    if not (front.solves and _steady_plan_due(request, front)):
        return None
    # The plan of a solve that is under way may turn out near enough.
    if any(front.alike(job.weights, request.weights) for job in running):
        return None
    return _job(request, request.weights, "quick", Rank.CHOSEN_WEIGHTS, request.near)


def _chosen_weights(request: Request, front: Front, running: list[Job]) -> Job | None:
    """Like all later solves it waits for the first plan, which proves that there is one to start from."""
    weights = request.refine if request.whole else request.weights
    due = _refinement_due(request, front) if request.whole else not front.solved_at(request.weights)
    if weights is None or not (due and front.solves):
        return None
    if any(front.alike(job.weights, weights) for job in running):
        return None
    return _job(
        request,
        weights,
        "normal" if request.whole else "quick",
        Rank.CHOSEN_WEIGHTS,
        front.neighbour(weights),
    )


def _rest_of_front(request: Request, front: Front, running: list[Job]) -> Job | None:
    if not (request.whole and (front.solves or request.has_plan)) or front.verdict or front.complete:
        return None
    if running and not any(solve.final for solve in front.solves):
        return None  # There is no finished plan yet for the others to resemble.
    if front.limit_due is not None and all(job.most_moved is None for job in running):
        weights = without_similarity(front.scenario.weights)
        job = _job(request, weights, "quick", Rank.REST_OF_FRONT, None)
        return job.model_copy(update={"most_moved": front.limit_due})
    pending = [job.weights for job in running]
    due = front.next_weights(pending) if front.begun or pending else request.weights
    if due is None:
        return None
    return _job(request, due, "quick", Rank.REST_OF_FRONT, front.neighbour(due))


def _first_plan_due(request: Request, front: Front) -> bool:
    return not (front.solves or front.verdict or request.has_plan)


def _repairs_due(request: Request, front: Front) -> bool:
    """The steps of a sweep need only their reasons."""
    return request.whole and front.verdict is not None and not front.verdict.advised


def _steady_plan_due(request: Request, front: Front) -> bool:
    if request.near is None or len(front.solves) >= MOST_SOLVES:
        return False
    return not front.solved_near(request.near, request.weights)


def _refinement_due(request: Request, front: Front) -> bool:
    if request.refine is None or len(front.solves) >= MOST_SOLVES:
        return False
    return not front.solved_at(request.refine, thoroughly=True)


def _job(request: Request, weights: Weights, effort: Effort, rank: Rank, near: str | None) -> Job:
    return Job(token=new_token(), front=request.front, weights=weights, effort=effort, rank=rank, near=near)


def _send_to_the_back(state: QueueState, visitor: str) -> None:
    last = max(request.turn for request in state.requests) + 1e-3
    state.amend((request for request in state.requests if request.visitor == visitor), turn=last)
