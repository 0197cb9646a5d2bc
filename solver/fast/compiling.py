"""How kernels are compiled, and where the compiled code is kept."""

import hashlib
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from solver.fast.kernel_cache import keep_code, kept_code, kernel_folder

Function = TypeVar("Function", bound=Callable[..., Any])

HUGE = 1e30


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing and lets other threads run beside it.

    Without numba's runtime, passing a tuple of arrays costs no reference counting, which
    otherwise takes most of the time. Fast maths assumes finite numbers: use HUGE for infinity.
    """
    dispatcher = _compile(function)
    if folder := kernel_folder():
        cast(Any, dispatcher)._cache = _Cache(folder, function.__name__)
    return dispatcher


def inner(function: Function) -> Function:
    """A kernel that only other kernels call. Leaving out Python's way in saves much compile time."""
    return _compile(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """A small kernel for the inner loops of others."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True)


class _Cache(NullCache):
    """A checked file for each kernel and signature. The folder's name vouches for the source.

    Numba's own cache fails on a damaged file or a full disk, and in 0.62 it takes a new install's file
    dates for changes. It also loads the whole compiler first, which kernels that allocate nothing never need.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self._folder, self._name = folder, name

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        code = kept_code(self._path(sig))
        return code and cast(Any, CompileResult)._rebuild(target_context, *pickle.loads(code))

    def save_overload(self, sig: Any, cres: Any) -> None:
        keep_code(self._path(sig), dumps(cres._reduce()))

    def _path(self, signature: Any) -> Path:
        return self._folder / f"{self._name}-{hashlib.sha256(str(signature).encode()).hexdigest()[:16]}.nbc"


def _compile(function: Function, **options: bool) -> Function:
    # Numba's stubs lack the options that save compile time.
    common = {"nogil": True, "fastmath": True, "_nrt": False, "no_cfunc_wrapper": True}
    return cast(Any, numba.njit)(error_model="numpy", **common, **options)(function)
