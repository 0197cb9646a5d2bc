"""Which files are extracts, and how large one may be."""

from solver.errors import InputError
from solver.messages import say

SUFFIXES = (".pbf", ".osm", ".osh")
# Far more than any city needs, and enough for many whole countries.
MAX_EXTRACT_MEGABYTES = 1_000
MAX_EXTRACT_BYTES = MAX_EXTRACT_MEGABYTES * 1_000_000
# Points of the ways that are kept, which bounds the memory.
MAX_POINTS = 10_000_000


def is_extract(name: str) -> bool:
    return name.lower().endswith(SUFFIXES)


def check_extract_size(file: str, size: int) -> None:
    if size > MAX_EXTRACT_BYTES:
        raise InputError(
            say(
                "{file} is over the limit of {most:,} MB for streets. Use an extract of a smaller area, "
                "as .osm.pbf.",
                file=file,
                most=MAX_EXTRACT_MEGABYTES,
            )
        )


def check_points(file: str, count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(
            say(
                "The streets of {file} have more than {most:,} points in and around the region, which is "
                "the limit. Use a smaller region, and check that no unit lies far from the others.",
                file=file,
                most=MAX_POINTS,
            )
        )
