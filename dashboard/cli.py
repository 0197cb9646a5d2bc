"""The `gp-districts` command."""

import atexit
import gc
import json
import os
import sys
from importlib import import_module

import click

from dashboard.logs import write_any_letter
from solver.errors import Impossible, InputError, NoPlanFound, PlanningError
from solver.messages import Message, settings_in

COMMANDS = ("serve", "solve", "front", "prepare", "check", "rank", "export", "cache", "worker")
_SERVERS = ("serve", "worker")
EXIT_CODES = {InputError: 2, Impossible: 3, NoPlanFound: 4}


class _Commands(click.Group):
    """Imports only the command that is asked for: `solve` should not wait for Dash to load."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"dashboard.commands.{cmd_name}").command if cmd_name in COMMANDS else None

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        write_any_letter()
        # Our products are small, and after each one numpy's idle threads spin on the cores that solvers need.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        bare = not args or (args[0].startswith("-") and args[0] not in ("-h", "--help", "--version"))
        if not bare and args[0] not in _SERVERS:
            _collect_less()
        return super().parse_args(ctx, ["serve", *args] if bare else args)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except PlanningError as error:
            if error.messages:
                click.echo("\n".join(map(_with_settings, error.messages)), err=True)
            sys.exit(next(code for kind, code in EXIT_CODES.items() if isinstance(error, kind)))


def _with_settings(message: Message) -> str:
    """Advice names a control, so a scenario file's keys follow it."""
    settings = settings_in(message)
    if settings is None:
        return str(message)
    return f"{message} In the scenario: {json.dumps(settings, ensure_ascii=False)[1:-1]}"


def _collect_less() -> None:
    """Imports make many objects and next to no garbage. Looking through them slows the start and the exit."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="gp-districts")
def main() -> None:
    """Plan family-doctor (GP) districts. With no command, start the dashboard."""
