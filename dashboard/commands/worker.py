"""`gp-districts worker`: solves for the dashboards that share a Redis."""

import sys
from contextlib import closing

import click

from dashboard.commands.store_options import redis_option, warn_of_risks
from dashboard.logs import start_logging
from dashboard.service.jobs.local import cores
from dashboard.service.store import open_store


@click.command("worker")
@redis_option
@click.option(
    "--workers", type=click.IntRange(min=1), metavar="N", help="Solves at once. Default: one a core."
)
def command(redis: str | None, workers: int | None) -> None:
    """Run a Celery worker for dashboards started with --redis."""
    if sys.platform == "win32":
        raise click.UsageError(
            "Celery does not support Windows. Run workers on Linux, macOS or WSL. "
            "Without --redis, `gp-districts serve` solves on this machine and needs no worker."
        )
    if not redis:
        raise click.UsageError("A worker needs the dashboards' Redis. Give --redis redis://HOST:6379/0")
    with closing(open_store(redis)) as store:
        warn_of_risks(store)
    from dashboard.service.jobs.celery import (
        run_workers,  # An optional extra, which opening the store has checked.
    )

    start_logging()
    count = workers or cores()
    sys.exit(run_workers(redis, count, max(cores() // count, 1)))
