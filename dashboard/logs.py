"""The log of a server or a worker: what was solved, for how long, and why a job failed."""

import io
import logging
import sys

NOWHERE_TO_KEEP = (
    "No folder for compiled code can be written, so the engine is compiled at every start, which takes "
    "a minute or so. Set NUMBA_CACHE_DIR to a folder that you can write."
)


def write_any_letter() -> None:
    """Redirected output is UTF-8, like our files. Windows would choose a code page that lacks ı or ğ."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def start_logging(level: int = logging.INFO) -> None:
    write_any_letter()
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    logging.getLogger("dashboard").setLevel(level)
    # It warns of every request that waits a moment for a thread.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
