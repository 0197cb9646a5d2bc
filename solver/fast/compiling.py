"""How kernels are compiled, and where the compiled code is kept."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import UserProvidedCacheLocator

from solver.fast.kernel_cache import kernel_folder

Function = TypeVar("Function", bound=Callable[..., Any])

HUGE = 1e30


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing and lets other threads run beside it.

    Without numba's runtime, passing a tuple of arrays costs no reference counting, which
    otherwise takes most of the time. Fast maths assumes finite numbers: use HUGE for infinity.
    """
    return _compile(function)


def inner(function: Function) -> Function:
    """A kernel that only other kernels call. Leaving out Python's way in saves much compile time."""
    return _compile(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """A small kernel for the inner loops of others."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True)


class Locator(UserProvidedCacheLocator):
    """Keeps a kernel in `kernel_folder` wherever its source lies, so that a new install reuses it."""

    def get_cache_path(self) -> str:
        return str(kernel_folder())

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "Locator":
        return cls(py_func, py_file)


def _compile(function: Function, **options: bool) -> Function:
    # Numba's stubs lack its settings and the options that save compile time.
    config, njit = cast(Any, numba.config), cast(Any, numba.njit)
    usual, config.CACHE_LOCATOR_CLASSES = config.CACHE_LOCATOR_CLASSES, f"{__name__}.Locator"
    try:
        common = {"nogil": True, "fastmath": True, "_nrt": False, "no_cfunc_wrapper": True}
        cache = "no_cpython_wrapper" not in options and kernel_folder() is not None
        return njit(cache=cache, error_model="numpy", **common, **options)(function)
    finally:
        config.CACHE_LOCATOR_CLASSES = usual
