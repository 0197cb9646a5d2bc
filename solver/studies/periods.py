"""Adding and removing a scenario's periods. Every period that stays keeps its people and its year."""

from typing import Any

from solver.errors import InputError
from solver.messages import say
from solver.region.region import Region
from solver.scenario import MAX_PERIODS, Scenario

_DIGITS = 12


def add_period(region: Region, scenario: Scenario) -> Scenario:
    """A copy of the last period, with the people of the data's next period, or else of the same one."""
    if len(scenario.periods) == MAX_PERIODS:
        raise InputError(say("A scenario has at most {most} periods.", most=MAX_PERIODS))
    periods, sources = scenario.to_dict()["periods"], _sources(region, scenario)
    last, added = sources[-1], dict(periods[-1])
    following = min(max(sources) + 1, region.data_periods - 1)
    if "population" in added and following != last:
        # A total that stayed as it was would undo the growth in the data.
        before, after = (float(region.column("population", source).sum()) for source in (last, following))
        added["population"] = (
            max(round(added["population"] * after / before), 1) if before else added["population"]
        )
    return _with_periods(region, scenario, [*periods, added], [*sources, following])


def remove_period(region: Region, scenario: Scenario, period: int) -> Scenario:
    """`period` counts from 0. Its new housing comes in the nearest period that is left."""
    count = len(scenario.periods)
    if count == 1 or period not in range(count):
        raise InputError(say("This period cannot be removed: a scenario needs at least one."))
    periods, sources = scenario.to_dict()["periods"], _sources(region, scenario)
    del periods[period], sources[period]
    developments = [
        homes.model_dump() | {"period": min(homes.period - (homes.period > period + 1), count - 1)}
        for homes in scenario.developments
    ]
    return _with_periods(region, scenario, periods, sources, developments=developments)


def weights_for(region: Region, scenario: Scenario, period_count: int) -> dict[str, float]:
    """The weights that strike the scenario's balance over another number of periods."""
    weights, before = scenario.weights.model_dump(), len(scenario.periods)
    if region.today is not None and weights["similarity"]:
        # A move from today is paid for once, and shortens journeys in every period. Unless its weight
        # follows, a further period would buy more moves.
        weights["similarity"] *= period_count / before
    elif before == 1 < period_count and not weights["similarity"]:
        # With no weight on changes, a second period would move nearly everyone for nothing.
        weights["similarity"] = sum(weights.values()) / 4
    return {name: float(f"{weight:.{_DIGITS}g}") for name, weight in weights.items()}


def _sources(region: Region, scenario: Scenario) -> list[int]:
    """Each period's place in the data. One beyond the data has the first's people."""
    sources = map(scenario.data_period, range(len(scenario.periods)))
    return [source if source < region.data_periods else 0 for source in sources]


def _with_periods(
    region: Region, scenario: Scenario, periods: list[dict[str, Any]], sources: list[int], **settings: Any
) -> Scenario:
    """`data_period` is written only where a period's own place would give other people."""
    placed = [
        period | {"data_period": None if source == place or region.data_periods == 1 else source + 1}
        for place, (period, source) in enumerate(zip(periods, sources, strict=True))
    ]
    return scenario.changed(periods=placed, weights=weights_for(region, scenario, len(periods)), **settings)
