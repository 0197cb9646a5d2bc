"""The process that builds and solves exact models: jobs on standard input, news on standard output."""

import os
import pickle
import queue
import signal
import threading
import traceback

from solver.exact.highs import search
from solver.exact.job import Job, News


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    outlet = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must not get between the news.
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()

    def tell(news: News | Exception) -> None:
        outlet.write(pickle.dumps(news))
        outlet.flush()

    while True:
        try:
            tell(search(jobs.get(), tell))
        except BrokenPipeError:
            os._exit(0)
        except Exception:
            tell(RuntimeError(f"The exact engine failed:\n{traceback.format_exc()}"))


def _listen(jobs: queue.SimpleQueue[Job]) -> None:
    """The pipe closes when the parent ends, however it ends. So does this process, even in mid-solve."""
    try:
        with os.fdopen(os.dup(0), "rb") as inlet:
            while True:
                jobs.put(pickle.load(inlet))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()
