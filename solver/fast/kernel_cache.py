"""Where compiled kernels are kept. Importing this does not load numba."""

import hashlib
import os
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path


@cache
def kernel_folder() -> Path:
    """One folder for each version of the kernels.

    Numba notices a change only in a kernel's own file, not in the kernels that it calls, so an
    upgrade could otherwise leave stale code running.
    """
    here = Path(__file__).resolve().parent
    digest = hashlib.sha256(f"{here} {sys.version} {version('numba')}".encode())
    for source in sorted(here.rglob("*.py")):
        if b"fast.compiling import" in (code := source.read_bytes()) or source.stem == "compiling":
            digest.update(code + str(source.stat().st_mtime).encode())
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("gp-districts") / "kernels"
    return Path(root, digest.hexdigest()[:16])
