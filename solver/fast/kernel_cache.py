"""Where compiled kernels are kept. Importing this does not load numba."""

import hashlib
import os
import platform
import sys
import uuid
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

_CHECKSUM = hashlib.sha256().digest_size
_USES_COMPILING = b"\nfrom solver.fast.compiling import"


@cache
def kernel_folder() -> Path | None:
    """One folder for each version of the kernels on each kind of processor, or None if it cannot be written.

    Numba notices a change only in a kernel's own file, not in the kernels that it calls, so an
    upgrade could otherwise leave stale code running. There is no falling back to the system's
    temporary folder: whoever can write compiled code there could run it as this user.
    """
    digest = hashlib.sha256(f"{sys.version} {version('numba')} {processor()}".encode())
    for code in _kernel_sources():
        digest.update(code)
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("gp-districts") / "kernels"
    folder = Path(root, digest.hexdigest()[:16])
    return folder if _is_usable(folder) else None


def is_kept() -> bool:
    """Whether the folder holds the search's kernel, which is the last to be compiled, and nothing damaged."""
    folder = kernel_folder()
    whole = {path.name: kept_code(path) is not None for path in folder.glob("*.nbc")} if folder else {}
    return all(whole.values()) and any(name.startswith("anneal_window-") for name in whole)


def kept_code(path: Path) -> bytes | None:
    """None if the file is missing or damaged. A damaged one is removed."""
    with suppress(OSError):
        content = path.read_bytes()
        checksum, code = content[:_CHECKSUM], content[_CHECKSUM:]
        if hashlib.sha256(code).digest() == checksum:
            return code
        path.unlink()
    return None


def keep_code(path: Path, code: bytes) -> None:
    """If the disk is full, the code is compiled again next time. The solve goes on."""
    draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(hashlib.sha256(code).digest() + code)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def _kernel_sources() -> Iterator[bytes]:
    """The files that define kernels, and those named `arrays.py`, which define what kernels work on."""
    root = Path(__file__).resolve().parent
    for source in sorted(root.rglob("*.py")):
        code = source.read_bytes()
        if source.stem in ("compiling", "arrays") or _USES_COMPILING in code:
            yield source.relative_to(root).as_posix().encode() + code


def processor() -> str:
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
