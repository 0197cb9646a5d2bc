"""Whether a scenario's ids and groups are a region's."""

import numpy as np

from solver.errors import InputError
from solver.messages import Message, listing, say
from solver.region.region import Region
from solver.scenario import Scenario


def fitted(region: Region, scenario: Scenario) -> Scenario:
    """The scenario in the region's spelling. Raises InputError where the two do not fit together."""
    scenario = _in_regions_spelling(scenario, region)
    faults = [
        *_unknown_names(region, scenario),
        *_late_developments(scenario),
        *_missing_periods(region, scenario),
    ]
    if faults := faults or [*_groups_off_total(region, scenario), *_false_branches(region, scenario)]:
        raise InputError(*faults)
    return scenario


def fits(region: Region, scenario: Scenario) -> bool:
    try:
        fitted(region, scenario)
    except InputError:
        return False
    return True


def _in_regions_spelling(scenario: Scenario, region: Region) -> Scenario:
    """A header saved as AGE_0_4 is still the scenario's age_0_4."""
    spelt = {group.casefold(): group for group in region.groups}

    def respell(values: dict[str, float]) -> dict[str, float]:
        return {g if g in region.groups else spelt.get(g.casefold(), g): v for g, v in values.items()}

    periods = tuple(p.model_copy(update={"growth": respell(p.growth)}) for p in scenario.periods)
    factors = scenario.income_factors and respell(scenario.income_factors)
    return scenario.model_copy(update={"income_factors": factors, "periods": periods})


def _unknown_names(region: Region, scenario: Scenario) -> list[Message]:
    faults = [
        say(
            "{setting} names {ids}, but the region has no such unit. Use the region's ids.",
            setting=setting,
            ids=listing(unknown),
        )
        for setting, ids in scenario.named_units().items()
        if (unknown := [unit for unit in dict.fromkeys(ids) if unit not in region.index])
    ]
    groups = scenario.income_factors or {"population": 1.0}
    if unknown := [group for group in groups if group not in (*region.groups, "population")]:
        faults.append(
            say(
                "income_factors names {groups}, but the region's groups are: {known}. Use those.",
                groups=listing(unknown),
                known=listing(region.groups or ["population"], 30),
            )
        )
    for number, period in enumerate(scenario.periods, start=1):
        if unknown := [group for group in period.growth if group not in groups]:
            faults.append(
                say(
                    "Period {period} has growth for {groups}, which has no income factor. Use: {known}.",
                    period=number,
                    groups=listing(unknown),
                    known=listing(groups, 30),
                )
            )
    return faults


def _late_developments(scenario: Scenario) -> list[Message]:
    return [
        say(
            "The new housing in {unit} begins in period {period}, but the last period is {last}. "
            "Add periods, or let it begin earlier.",
            unit=homes.unit,
            period=homes.period,
            last=len(scenario.periods),
        )
        for homes in scenario.developments
        if homes.period > len(scenario.periods)
    ]


def _missing_periods(region: Region, scenario: Scenario) -> list[Message]:
    return [
        say(
            "Period {period} takes its people from the data's period {source}, but the data has {count}. "
            "Lower its data_period, or leave it out.",
            period=number,
            source=period.data_period,
            count=region.data_periods,
        )
        for number, period in enumerate(scenario.periods, start=1)
        if period.data_period not in (None, number) and (period.data_period or 0) > region.data_periods
    ]


def _false_branches(region: Region, scenario: Scenario) -> list[Message]:
    parent, faults = {**region.branches, **scenario.branch_of}, []
    for site in scenario.branch_of:
        chain = [site]
        while chain[-1] in parent and chain[-1] not in chain[:-1]:
            chain.append(parent[chain[-1]])
        if chain[-1] in chain[:-1]:
            return [
                say(
                    "branch_of makes {site} a branch of itself: {chain}. Leave one of these out.",
                    site=chain[-1],
                    chain=" → ".join(chain),
                )
            ]
        if region.todays_centres[region.index[site]] and not region.todays_centres[region.index[chain[-1]]]:
            faults.append(
                say(
                    "branch_of merges {site} into {other}, which is not a practice today. Name one that is.",
                    site=site,
                    other=chain[-1],
                )
            )
    return faults


def _groups_off_total(region: Region, scenario: Scenario) -> list[Message]:
    groups = scenario.income_factors
    faults = []
    for period in range(len(scenario.periods)):
        source = scenario.data_period(period)
        if not groups or "population" not in region.given_for(source):
            continue
        counted = np.sum([region.column(group, source) for group in groups], axis=0)
        # Published tables round each group on its own.
        off = np.flatnonzero(abs(counted - region.column("population", source)) > len(groups) / 2)
        if len(off):
            faults.append(
                say(
                    "In period {period} the groups in income_factors do not add up to the population of "
                    "{ids}. Give a factor to every group, and count nobody twice.",
                    period=period + 1,
                    ids=listing(region.ids[unit] for unit in off),
                )
            )
    return faults
