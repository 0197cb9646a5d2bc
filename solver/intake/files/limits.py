"""How much a file may hold. Each limit is well above real use and is checked before the work it bounds."""

from solver.errors import InputError
from solver.messages import say

MAX_UNITS = 50_000
MAX_MEGABYTES = 100
MAX_BYTES = MAX_MEGABYTES * 1_000_000
MAX_CELLS = 30_000_000
MAX_FILES = 100
MAX_ZIP_DEPTH = 2


def check_size(file: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            say(
                "{file} is over the limit of {most} MB, counted unpacked. Keep only the area and the "
                "columns that you need, or simplify its shapes.",
                file=file,
                most=MAX_MEGABYTES,
            )
        )


def check_units(file: str, count: int) -> None:
    if count > MAX_UNITS:
        raise InputError(
            say(
                "{file} has more than {most:,} units, which is the limit. Use larger units or a smaller "
                "area.",
                file=file,
                most=MAX_UNITS,
            )
        )


def check_cells(file: str, count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(
            say(
                "{file} has more than {most:,} cells, which is the limit. Remove rows or columns.",
                file=file,
                most=MAX_CELLS,
            )
        )


def check_files(file: str, count: int) -> None:
    if count > MAX_FILES:
        raise InputError(
            say(
                "{file} makes more than {most} files, sheets or layers, which is the limit. Keep only "
                "those that you need.",
                file=file,
                most=MAX_FILES,
            )
        )
