"""The workers of several machines: Celery, with the store's Redis as its broker."""

import logging
import os
from functools import cache
from typing import Any

from celery import Celery, current_app, shared_task, signals
from kombu.exceptions import OperationalError

from dashboard.logs import start_logging
from dashboard.service.jobs.queue_state import Job, QueueState
from dashboard.service.jobs.solving import patiently
from dashboard.service.jobs.worker import CANNOT_START, Worker, give_way, worker_name
from dashboard.service.store import open_store
from dashboard.service.store.redis_address import broker_settings

_TASK = "gp_districts.solve"

log = logging.getLogger(__name__)


def _app(url: str) -> Celery:
    broker, socket_options = broker_settings(url)
    app = Celery("gp-districts", broker=broker, set_as_current=False)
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
            **socket_options,
        },
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        # Without this a worker that was solving while Redis restarted would leave a process idle.
        worker_enable_prefetch_count_reduction=False,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
        # A process counts as started only once it has loaded the engine.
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

    def fault(self) -> None:
        return None

    def close(self) -> list[str]:
        self._app.close()
        return []


def run_workers(url: str, count: int, threads: int) -> int:
    """Work until told to stop, and give the exit code. Celery replaces a process that dies."""
    app = _app(url)
    app.conf.update(
        # As macOS must, so that every system runs what is tested. A spawned process is given these
        # settings, and finds its task and its signal handler by importing this module.
        worker_pool_start_method="spawn",
        imports=[__name__],
        gp_districts={"url": url, "threads": threads, "log_level": log.getEffectiveLevel()},
    )
    alone = {"without_gossip": True, "without_mingle": True, "without_heartbeat": True}
    celery = app.Worker(hostname=worker_name(), concurrency=count, loglevel="WARNING", quiet=True, **alone)
    celery.start()
    return celery.exitcode or 0


@cache
def _this_worker() -> Worker:
    settings = current_app.conf.gp_districts
    start_logging(settings["log_level"])
    return Worker(patiently(lambda: open_store(settings["url"])), worker_name(), settings["threads"])


@signals.worker_process_init.connect
def _start(**_: Any) -> None:
    give_way()
    try:
        _this_worker().start()
    except Exception:
        # Celery would carry on with this process, which would then swallow jobs.
        log.exception("A worker could not start")
        os._exit(CANNOT_START)


@signals.setup_logging.connect
def _keep_our_log(**_: Any) -> None:
    """Celery leaves logging alone if this signal has any receiver."""


@shared_task(name=_TASK)
def _solve(token: str) -> None:
    _this_worker().work(token)
