"""The scenarios that `front --vary` asks for."""

from collections.abc import Sequence
from itertools import product
from math import prod
from typing import Any

import click

import solver.scenario
from solver.scenario import Scenario

BY_PERIOD = tuple(
    setting.name for setting in solver.scenario.BY_PERIOD if setting.shape in ("number", "flag")
)
OVERALL = tuple(setting.name for setting in solver.scenario.OVERALL if setting.shape in ("number", "flag"))

_MOST_SCENARIOS = 500


def scenario_grid(base: Scenario, variations: Sequence[str]) -> dict[str, Scenario]:
    """Every combination, by a name fit for a folder. With no variations, the base under the name ""."""
    axes = [_axis(variation, len(base.periods)) for variation in variations]
    if len({axis[0][0] for axis in axes}) < len(axes):
        raise click.BadParameter("Give each setting once, with all its values.", param_hint="--vary")
    if (count := prod(map(len, axes))) > _MOST_SCENARIOS:
        raise click.BadParameter(
            f"That is {count:,} scenarios. The most is {_MOST_SCENARIOS}.", param_hint="--vary"
        )
    return {
        ",".join(f"{key}={value}" for key, value in choice): _varied(base, choice)
        for choice in product(*axes)
    }


def _axis(variation: str, periods: int) -> list[tuple[str, str]]:
    key, _, values = (part.strip() for part in variation.partition("="))
    numbered = [f"{name}.{period + 1}" for name in BY_PERIOD for period in range(periods)]
    if key not in (known := [*BY_PERIOD, *numbered, *OVERALL]) or not values:
        raise click.BadParameter(
            f"Write it as gps=150,160 and not as {variation}. The settings are: {', '.join(known)}.",
            param_hint="--vary",
        )
    return [(key, value.strip()) for value in values.split(",")]


def _varied(base: Scenario, choice: Sequence[tuple[str, str]]) -> Scenario:
    """Values stay text: Scenario turns them into numbers, or says what is wrong with them."""
    settings: dict[str, Any] = base.to_dict()
    for key, text in choice:
        name, _, period = key.partition(".")
        periods = settings["periods"]
        for place in [settings] if name in OVERALL else [periods[int(period) - 1]] if period else periods:
            place[name] = None if text == "none" else text
    return Scenario.from_dict(settings, "--vary")
