"""Writing a command's files, and telling of a plan in a line."""

import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import click

from dashboard.logs import NOWHERE_TO_KEEP
from solver.analysis.outcomes import outcomes
from solver.analysis.similarity import Change, period_changes
from solver.analysis.tolerance import PROVEN_BEST
from solver.diagnosis.remarks import remarks
from solver.errors import InputError
from solver.messages import say
from solver.plan import Plan
from solver.problem import Problem
from solver.run import Engine
from solver.solve import can_keep_compiled, is_compiled


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Make the file's folder, and turn any refusal by the system into a message."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield
    except (FileExistsError, NotADirectoryError):
        raise InputError(
            say("{path} cannot be written: one of its folders is a file. Choose another place.", path=path)
        ) from None
    except OSError as error:
        raise InputError(
            say("{path} cannot be written: {reason}. Choose another place.", path=path, reason=error.strerror)
        ) from None


def check_writable(path: Path, *inputs: str | Path | None) -> None:
    """Fail before the work rather than after it, and never write over an input."""
    if any(given and Path(given).resolve() == path.resolve() for given in inputs):
        raise InputError(say("{path} is one of the input files. Write to another.", path=path))
    if not _is_stream(path):
        with writing(path):
            # Not `tempfile`, which on Windows takes a refusal for a name in use and tries 2³¹ others.
            probe = _draft_of(path)
            probe.touch()
            probe.unlink()


def write_file(path: Path, content: str | bytes) -> None:
    """All or nothing, so that a failure leaves an earlier file as it was."""
    data = content.encode() if isinstance(content, str) else content
    with writing(path):
        if _is_stream(path):
            path.write_bytes(data)
            return
        draft = _draft_of(path)
        try:
            draft.write_bytes(data)
            draft.replace(path.resolve())
        finally:
            draft.unlink(missing_ok=True)


def print_remarks(problem: Problem, engine: Engine) -> None:
    for remark in remarks(problem):
        click.echo(str(remark), err=True)
    if engine != "exact" and not can_keep_compiled():
        click.echo(NOWHERE_TO_KEEP, err=True)
    elif engine != "exact" and not is_compiled():
        click.echo("The fast engine is compiled when it is first used. That takes a minute or so.", err=True)


def in_plain_units(problem: Problem, plan: Plan) -> str:
    distance, deviation, movers = outcomes(problem, plan)
    measure = problem.distances.measure
    length = f"{1000 * distance:,.0f} m" if measure == "km" and distance < 1 else f"{distance:,.2f} {measure}"
    moving = f", {movers:,.0f} people change centre" if len(plan.periods) > 1 or problem.region.today else ""
    evenness = "income deviation" if problem.region.need is None else "weighted patient deviation"
    staff = staff_changes(period_changes(problem, plan))
    return f"mean distance {length}, {evenness} {deviation:.2f}%{moving}{staff}"


def staff_changes(changes: Sequence[Change]) -> str:
    """Both sums, since their difference would hide staff who move. Empty where none do, or it is unknown."""
    gained = round(sum(change.gps_gained for change in changes), 1)
    lost = round(sum(change.gps_lost for change in changes), 1)
    return f", GPs gained {gained:,g} and lost {lost:,g}" if gained > 0 or lost > 0 else ""


def proof(plan: Plan) -> str:
    """The gap is rounded up, so that what it promises stays true."""
    if plan.gap < PROVEN_BEST:
        return "proven the best possible"
    if plan.gap >= 1:
        return "no bound proven yet"
    return f"proven within {math.ceil(plan.gap * 1e4 - 1e-6) / 1e4:.2%} of the best possible"


def _draft_of(path: Path) -> Path:
    target = path.resolve()
    return target.with_name(f".{target.name}.{os.getpid()}")


def _is_stream(path: Path) -> bool:
    """Such as /dev/stdout, which must be written to and not replaced."""
    return path.exists() and not path.is_file()
