"""Where compiled kernels are kept. Importing this does not load numba."""

import hashlib
import os
import platform
import sys
import uuid
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path


@cache
def kernel_folder() -> Path | None:
    """One folder for each version of the kernels on each kind of processor, or None if it cannot be written.

    Numba notices a change only in a kernel's own file, not in the kernels that it calls, so an
    upgrade could otherwise leave stale code running. There is no falling back to the system's
    temporary folder: whoever can write compiled code there could run it as this user.
    """
    digest = hashlib.sha256(f"{sys.version} {version('numba')} {_processor()}".encode())
    for code in _kernel_sources():
        digest.update(code)
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("gp-districts") / "kernels"
    folder = Path(root, digest.hexdigest()[:16])
    return folder if _is_usable(folder) else None


def is_kept() -> bool:
    """Whether the folder holds the search's kernel, which is the last to be compiled."""
    folder = kernel_folder()
    return folder is not None and any(folder.glob("*anneal_window*.nbc"))


def _kernel_sources() -> Iterator[bytes]:
    """The files that define kernels or the tuples of arrays that they take."""
    for source in sorted(Path(__file__).resolve().parent.rglob("*.py")):
        code = source.read_bytes()
        if source.stem == "compiling" or b"fast.compiling import" in code or b"(NamedTuple)" in code:
            yield code


def _processor() -> str:
    """What numba compiles for. A folder that is shared between machines may hold code for several."""
    from llvmlite import binding

    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # Some systems do not tell.
        features = ""
    chosen = [os.environ.get(name) for name in ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES")]
    return f"{platform.machine()} {binding.get_host_cpu_name()} {features} {chosen}"


def _is_usable(folder: Path) -> bool:
    """One attempt to write. `tempfile` would try for hours on Windows, before Python 3.13.13."""
    probe = folder / f"{uuid.uuid4().hex}.tmp"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError:
        return False
    return True
