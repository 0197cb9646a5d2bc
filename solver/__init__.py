"""The districting model and its engines. Knows nothing of Dash, the cache or the command line.

`from solver import …` gives the public names. Each is imported when first asked for, and none loads numba.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_HOMES = {
    "Impossible": "errors",
    "InputError": "errors",
    "NoPlanFound": "errors",
    "Plan": "plan",
    "Problem": "problem",
    "Region": "region.region",
    "Scenario": "scenario",
    "Settings": "run",
    "build_problem": "problem",
    "outcomes": "analysis.outcomes",
    "plan_tables": "analysis.frames",
    "read_region": "region.read",
    "read_scenario": "scenario_file",
    "solve": "solve",
    "starting_scenario": "region.starting",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = import_module(f"{__name__}.{_HOMES[name]}")
    return home if name == "solve" else getattr(home, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})


class _CallableModule(ModuleType):
    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.solve(*arguments, **options)


class _Package(ModuleType):
    """`solver.solve` names both a public module and its function, so the module can be called."""

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "solve" and type(value) is ModuleType:
            value.__class__ = _CallableModule
        super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
