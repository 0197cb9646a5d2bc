"""A progress bar for a solve, and Ctrl-C that keeps what was found."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from solver.errors import Impossible, NoPlanFound, PlanningError
from solver.messages import Message
from solver.plan import Plan
from solver.run import Watch

_STEPS = 100


@contextmanager
def stoppable(time_limit: float | None) -> Iterator[Watch]:
    """A watch that is due at the time limit or at the first Ctrl-C. A second Ctrl-C aborts."""
    asked: list[bool] = []

    def ask_to_stop(*_: object) -> None:
        asked.append(True)
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield Watch(stop_asked=lambda: bool(asked)).within(time_limit)
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def with_bar(watch: Watch, label: str, describe: Callable[[Plan], str]) -> Iterator[Watch]:
    """The watch, reporting to a bar on standard error.

    Why there is no plan is printed at once. The error that follows then carries only the repairs.
    """
    layout = "{desc} {percentage:3.0f}%|{bar:25}| {elapsed}{postfix}"
    told: list[Message] = []

    def tell(failure: PlanningError) -> None:
        told.extend(failure.messages)
        tqdm.write(str(failure), file=sys.stderr)

    with tqdm(total=_STEPS, desc=label, bar_format=layout, mininterval=0.5) as bar, _ticking(bar):
        try:
            yield Watch(
                on_plan=lambda plan: bar.set_postfix_str(describe(plan), refresh=False),
                on_progress=lambda done: bar.update(max(int(done * _STEPS) - bar.n, 0)),
                on_status=lambda trying: bar.set_postfix_str(str(trying)),
                on_no_plan=tell,
                stop_asked=watch.stop_asked,
                deadline=watch.deadline,
            )
        except (Impossible, NoPlanFound) as failure:
            raise type(failure)(*(message for message in failure.messages if message not in told)) from None
        if not watch.due():
            bar.update(_STEPS - bar.n)


@contextmanager
def _ticking(bar: tqdm) -> Iterator[None]:
    """Keeps the bar's clock going through long steps. A log file gets far fewer lines than a terminal."""
    ended, pause = threading.Event(), 1 if sys.stderr.isatty() else 30

    def tick() -> None:
        while not ended.wait(pause):
            bar.refresh()

    ticker = threading.Thread(target=tick, daemon=True)
    ticker.start()
    try:
        yield
    finally:
        ended.set()
        ticker.join()
