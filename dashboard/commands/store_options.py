"""Where `serve`, `worker` and `cache` find their store."""

from pathlib import Path

import click

from dashboard.service.store import Location, default_cache_dir
from dashboard.service.store.base import Store

cache_dir_option = click.option(
    "--cache-dir",
    type=click.Path(file_okay=False, path_type=Path),
    envvar="GP_DISTRICTS_CACHE_DIR",
    show_envvar=True,
    help=f"Where plans, uploads and shortlists are kept. Default: {default_cache_dir()}",
)


def _redis_url(context: click.Context, option: click.Parameter, url: str | None) -> str | None:
    if url and not url.startswith(("redis://", "rediss://")):
        raise click.BadParameter("Write it as redis://HOST:6379/0")
    return url


redis_option = click.option(
    "--redis",
    metavar="URL",
    envvar="GP_DISTRICTS_REDIS",
    show_envvar=True,
    callback=_redis_url,
    help="Keep everything in Redis, and solve on the machines that run `gp-districts worker`.",
)


def location_of(cache_dir: Path | None, redis: str | None) -> Location:
    """An option on the command line outranks the other's environment variable."""
    if cache_dir and redis:
        source = click.get_current_context().get_parameter_source
        if source("cache_dir") == source("redis"):
            raise click.UsageError("Plans are kept in one place. Give --cache-dir or --redis, not both.")
        return cache_dir if source("cache_dir") == click.core.ParameterSource.COMMANDLINE else redis
    return redis or cache_dir or default_cache_dir()


def warn_of_risks(store: Store) -> None:
    for risk in store.risks():
        click.echo(f"Warning: {risk}", err=True)
