"""The model as a file for other solvers."""

from pathlib import Path

from solver.errors import InputError
from solver.exact.model import build_model
from solver.exact.terms import check_size
from solver.messages import say
from solver.problem import Problem


def write_model(problem: Problem, path: Path) -> None:
    """LP or MPS, by the file's ending. Names count periods and units from 0, in the region's order."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in ("lp", "mps"):
        raise InputError(say("{path} must end in .lp or .mps.", path=path))
    check_size(problem)
    build_model(problem).write(str(path), format=kind, io_options={"symbolic_solver_labels": True})
