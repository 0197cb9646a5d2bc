"""`gp-districts cache`: sizes, pruning and bundles."""

import math
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from functools import wraps
from pathlib import Path
from typing import Any

import click

from dashboard.commands.options import FILE
from dashboard.commands.store_options import cache_dir_option, location_of, redis_option
from dashboard.service.store import open_store
from dashboard.service.store.base import Store, StoreError
from dashboard.service.store.bundle import export_bundle, import_bundle
from dashboard.service.store.fronts import FRONT, fronts_in
from dashboard.service.store.links import LINK
from dashboard.service.store.plans import PLAN, SHARED
from dashboard.service.store.regions import REGION, is_upload, load_region
from dashboard.service.store.shortlists import SHORTLIST
from dashboard.service.store.upkeep import Size, ids_under, prunable, sizes
from solver.errors import InputError

LABELS = {
    REGION: "Regions",
    FRONT: "Scenarios",
    PLAN: "Plans",
    SHARED: "  pinned or copied",
    SHORTLIST: "Shortlists",
    LINK: "Long links",
}


def _with_store(create: bool = False) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Takes the store's options before the subcommand's name or after it."""

    def decorate(action: Callable[..., None]) -> Callable[..., None]:
        @cache_dir_option
        @redis_option
        @click.pass_obj
        @wraps(action)
        def run(outer: Any, cache_dir: Path | None, redis: str | None, **options: Any) -> None:
            source = click.get_current_context().get_parameter_source
            typed = click.core.ParameterSource.COMMANDLINE in (source("cache_dir"), source("redis"))
            location = location_of(cache_dir, redis) if typed else outer
            if isinstance(location, Path) and not (create or location.is_dir()):
                raise click.UsageError(f"There is no cache at {location}. Check --cache-dir.")
            with closing(open_store(location)) as store:
                action(store, **options)

        return run

    return decorate


@click.group("cache", invoke_without_command=True)
@cache_dir_option
@redis_option
@click.pass_context
def command(context: click.Context, cache_dir: Path | None, redis: str | None) -> None:
    """Show, prune, export or import the stored plans."""
    context.obj = location_of(cache_dir, redis)
    if context.invoked_subcommand is None:
        context.invoke(show)


@command.command()
@_with_store()
def show(store: Store) -> None:
    """Show what is stored, and its size. This is the default."""
    _print_sizes(store, store.keys())
    scenarios = Counter(front.region for _, front in fronts_in(store) if front.solves)
    for key in ids_under(store, REGION):
        kind = "upload" if is_upload(key) else "region"
        click.echo(f"{kind} {key}: {_name(store, key)}, {scenarios[key]:,} solved")


@command.command()
@click.option(
    "--older-than",
    type=click.FloatRange(0, 1e6),
    default=0,
    metavar="DAYS",
    help="Also keep the scenarios that were first asked for since.",
)
@click.option("--dry-run", is_flag=True, help="Only say what would go.")
@_with_store()
def prune(store: Store, older_than: float, dry_run: bool) -> None:
    """Remove the plans that nobody pinned or copied. Uploads, shortlists and long links stay."""
    keys = prunable(store, store.now() - older_than * 24 * 3600)
    click.echo("Would remove:" if dry_run else "Removing:")
    _print_sizes(store, keys)
    for key in () if dry_run else keys:
        store.delete(key)


@command.command("export")
@click.argument("bundle", type=FILE)
@click.option("--shared-only", is_flag=True, help="Leave out what pruning would remove.")
@_with_store()
def export_(store: Store, bundle: Path, shared_only: bool) -> None:
    """Write regions, plans and shortlists to one file. It includes everyone's uploads."""
    written, damaged = export_bundle(store, bundle, set(prunable(store, math.inf) if shared_only else ()))
    for key in damaged:
        click.echo(f"Left out {key}, which is damaged.", err=True)
    click.echo(f"Wrote {bundle}:")
    _print_sizes(store, written)


@command.command("import")
@click.argument("bundle", type=FILE)
@_with_store(create=True)
def import_(store: Store, bundle: Path) -> None:
    """Add a bundle to what is stored. Its links then open here."""
    keys = import_bundle(store, bundle)
    click.echo(f"Read {bundle}:")
    _print_sizes(store, keys)
    for key in (key.removeprefix(REGION) for key in keys if key.startswith(REGION)):
        click.echo(f"To open on {_name(store, key)}: gp-districts serve --region {key}")


def _print_sizes(store: Store, keys: list[str]) -> None:
    found = sizes(store, keys)
    for kind, label in LABELS.items():
        size = found.get(kind, Size(0, 0))
        click.echo(
            f"{label:<20}{size.entries:>9,}" + ("" if kind == SHARED else f"{size.bytes / 1e6:>10,.2f} MB")
        )
    click.echo(f"{'In all':<29}{sum(size.bytes for size in found.values()) / 1e6:>10,.2f} MB")


def _name(store: Store, region_key: str) -> str:
    """Quoted, since an uploader chose it and a terminal obeys control characters."""
    try:
        return repr(load_region(store, region_key).name)
    except StoreError:
        raise
    except InputError:
        return "(damaged)"
