"""How kernels are compiled, and where the compiled code is kept."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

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


def _compile(function: Function, **options: bool) -> Function:
    # Numba's stubs lack its settings and the options that save compile time.
    config, njit = cast(Any, numba.config), cast(Any, numba.njit)
    usual, config.CACHE_DIR = config.CACHE_DIR, str(kernel_folder())
    try:
        common = {"nogil": True, "fastmath": True, "_nrt": False, "no_cfunc_wrapper": True}
        cache = "no_cpython_wrapper" not in options
        return njit(cache=cache, error_model="numpy", **common, **options)(function)
    finally:
        config.CACHE_DIR = usual
