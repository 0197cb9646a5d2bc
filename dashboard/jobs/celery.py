"""The workers of several machines: Celery, with the store's Redis as its broker."""

import logging
import os
from typing import Any

from celery import Celery, signals
from kombu.exceptions import OperationalError

from dashboard.jobs.queue_state import Job, QueueState
from dashboard.jobs.solving import patiently
from dashboard.jobs.worker import Worker, give_way, worker_name
from dashboard.store import open_store

_TASK = "gp_districts.solve"

log = logging.getLogger(__name__)


def _app(url: str) -> Celery:
    app = Celery("gp-districts", broker=url, set_as_current=False)
    app.conf.update(
        task_serializer="json",
        accept_content=["json"],
        task_ignore_result=True,
        # Together these keep a busy worker from reserving a job that an idle one could start.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        # Lost jobs are retried by the dispatcher, within a lease. Redis would deliver one again only
        # after the visibility timeout, and a worker skips it then, as it does a long solve's double.
        broker_transport_options={
            "global_keyprefix": "gp-districts-queue:",
            "visibility_timeout": 3600,
            "socket_connect_timeout": 3,
        },
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        # Without this a worker that was solving while Redis restarted would leave a process idle.
        worker_enable_prefetch_count_reduction=False,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
        # A process counts as started only once it has compiled the engine.
        worker_proc_alive_timeout=900,
    )
    return app


class CeleryPool:
    def __init__(self, url: str) -> None:
        self._app = _app(url)

    def openings(self, state: QueueState) -> list[str | None]:
        return [None] * state.spare_workers()

    def send(self, job: Job) -> None:
        try:
            self._app.send_task(_TASK, [job.token], ignore_result=True)
        except OperationalError as error:
            log.warning("Could not queue %s: %s", job.front, error)

    def departed(self) -> list[str]:
        return []

    def close(self) -> list[str]:
        self._app.close()
        return []


def run_workers(url: str, count: int, threads: int) -> int:
    """Work until told to stop, and give the exit code. Celery replaces a process that dies.

    Forking is safe here, since the main process never solves.
    """
    app = _app(url)
    own: list[Worker] = []

    @signals.worker_process_init.connect(weak=False)
    def start(**_: Any) -> None:
        give_way()
        try:
            own.append(Worker(patiently(lambda: open_store(url)), worker_name(), threads))
            own[0].start()
        except Exception:
            # Celery would carry on with this process, which would then swallow jobs.
            log.exception("A worker could not start")
            os._exit(1)

    @app.task(name=_TASK)
    def solve(token: str) -> None:
        own[0].work(token)

    alone = {"without_gossip": True, "without_mingle": True, "without_heartbeat": True}
    celery = app.Worker(hostname=worker_name(), concurrency=count, loglevel="WARNING", quiet=True, **alone)
    celery.start()
    return celery.exitcode or 0
