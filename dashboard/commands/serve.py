"""`gp-districts serve`: the dashboard."""

import re
import signal
from contextlib import closing, suppress
from pathlib import Path

import click

from dashboard.app import create_app
from dashboard.commands.options import FILE
from dashboard.commands.store_options import cache_dir_option, location_of, redis_option, warn_of_risks
from dashboard.logs import start_logging
from dashboard.page.map.map_box import Tiles
from dashboard.server import listening
from dashboard.server.access import Gate, is_loopback, known_hosts
from dashboard.server.passphrase import Passphrase
from dashboard.server.turns import Turns
from dashboard.service.planner import Limits, Planner, open_planner
from dashboard.service.store import is_redis, open_store
from dashboard.service.store.regions import UnknownRegion
from solver.region.read import read_region
from solver.scenario_file import read_scenario

OSM = Tiles(
    "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
    '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
)
COUNT = click.IntRange(min=1)
_AT_ONCE_ON_REDIS = 3


def _prefix(context: click.Context, option: click.Parameter, path: str) -> str:
    parts = [part for part in path.split("/") if part]
    if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
        raise click.BadParameter("Use a plain path, such as /districts/")
    return "/".join(["", *parts, ""])


def _not_blank(context: click.Context, option: click.Parameter, phrase: str | None) -> str | None:
    if phrase is not None and not phrase.strip():
        raise click.BadParameter("It is blank. Give a phrase, or leave the option out.")
    return phrase


@click.command("serve", context_settings={"show_default": True})
@click.option("--host", default="127.0.0.1", help="0.0.0.0 lets the network in.")
@click.option("--port", type=click.IntRange(0, 65535), default=8050, metavar="PORT")
@click.option(
    "--region", "regions", multiple=True, metavar="FILE", help="A region to offer. May be repeated."
)
@click.option("--scenario", "scenarios", type=FILE, multiple=True, help="Starting values, for each --region.")
@click.option("--distances", type=FILE, multiple=True, help="Your own distances or times, for each --region.")
@click.option("--tiles", metavar="osm|URL", help="A base map, from the internet. Default: none.")
@click.option("--tiles-credit", metavar="HTML", help="The attribution that a --tiles URL asks for.")
@cache_dir_option
@redis_option
@click.option("--workers", type=COUNT, metavar="N", help="Solver processes. Default: one a core, up to 4.")
@click.option(
    "--passphrase",
    envvar="GP_DISTRICTS_PASSPHRASE",
    show_envvar=True,
    callback=_not_blank,
    help="Ask each browser for this.",
)
@click.option("--view-only", is_flag=True, help="Show stored scenarios. Solve nothing and take no uploads.")
@click.option("--allow-host", multiple=True, metavar="NAME", help="A name by which people call this server.")
@click.option("--prefix", default="/", callback=_prefix, metavar="PATH", help="The path behind a proxy.")
@click.option("--max-queue", "queue", type=COUNT, default=Limits.queue, help="Scenarios in the queue.")
@click.option(
    "--max-rate", "rate", type=COUNT, default=Limits.rate, help="A visitor's new requests a minute."
)
@click.option("--max-size", "size", type=COUNT, default=Limits.size, help="Units times periods.")
@click.option(
    "--lease",
    type=click.IntRange(min=3),
    default=Limits.lease,
    help="Seconds of silence after which a worker's job goes to another.",
)
def command(
    host: str,
    port: int,
    regions: tuple[str, ...],
    scenarios: tuple[Path, ...],
    distances: tuple[Path, ...],
    tiles: str | None,
    tiles_credit: str | None,
    cache_dir: Path | None,
    redis: str | None,
    workers: int | None,
    passphrase: str | None,
    view_only: bool,
    allow_host: tuple[str, ...],
    prefix: str,
    **limits: int,
) -> None:
    """Start the dashboard."""
    location, base_map = location_of(cache_dir, redis), _tiles(tiles, tiles_credit)
    if workers and is_redis(location):
        raise click.UsageError("With --redis, solvers are started by `gp-districts worker`. Drop --workers.")
    start_logging()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with closing(open_store(location)) as store:
        warn_of_risks(store)
    with (
        suppress(KeyboardInterrupt),
        listening.listen(host, port) as socket,
        open_planner(location, workers, view_only, Limits(**limits)) as planner,
    ):
        _offer(planner, regions, scenarios, distances)
        app = create_app(planner, prefix=prefix, tiles=base_map)
        # Dash sets itself up during its first request, and serves half a page to one that comes meanwhile.
        app.server.test_client().get("/")
        lock = Passphrase(passphrase, prefix) if passphrase else None
        if not (lock or view_only or is_loopback(host)):
            click.echo("Anyone on this network can solve and upload. --passphrase limits that.", err=True)
        click.echo(
            f"gp-districts is at {listening.address(socket, host, prefix)} (Ctrl-C stops it)", err=True
        )
        urgent = {"/", "/healthz", prefix, prefix.rstrip("/"), f"{prefix}healthz"}
        turns = Turns(_AT_ONCE_ON_REDIS if is_redis(location) else 1, urgent)
        gate = Gate(app.server, known_hosts(host, allow_host), lock, planner.fault, turns.is_overrun)
        listening.run(gate, socket, host, prefix, turns)


def _tiles(source: str | None, credit: str | None) -> Tiles | None:
    if source is None:
        return None
    if source.lower() == "osm":
        return OSM
    if not all(part in source for part in ("{z}", "{x}", "y}")):
        raise click.UsageError("--tiles takes osm, or an address with {z}, {x} and {y} in it.")
    if not credit:
        raise click.UsageError("A base map must name its source. Add --tiles-credit.")
    return Tiles(source, credit)


def _offer(
    planner: Planner, regions: tuple[str, ...], scenarios: tuple[Path, ...], distances: tuple[Path, ...]
) -> None:
    """The first --scenario goes with the first --region, and so on. Alone, it is for the first demo."""
    names = regions or ((planner.regions()[0].id,) if scenarios else ())
    if len(scenarios) > len(names) or len(distances) > len(regions):
        raise click.UsageError("Give at most one --scenario and one --distances for each --region.")
    for position, name in enumerate(names):
        start = read_scenario(scenarios[position]) if position < len(scenarios) else None
        matrix = distances[position] if position < len(distances) else None
        if not (matrix or Path(name).exists()):
            with suppress(UnknownRegion):
                planner.list_stored(name, start)
                continue
        planner.add_region(read_region(name, matrix), start)
