"""Each unit's need, modelled so that the practices' incomes come close to their weighted lists."""

from collections.abc import Mapping

import numpy as np

from solver.arrays import Floats
from solver.intake.reading import Reading
from solver.messages import say
from solver.region.region import Region

# Further rounds fit closer, but only by driving the needs of neighbouring areas far apart.
_ROUNDS = 20
_NEED_RANGE = (0.2, 5)


def fitted_need(
    reading: Reading, region: Region, weighted: Floats, factors: Mapping[str, float]
) -> Floats | None:
    """`weighted` is by site, NaN where unknown. Need makes up what the income `factors` leave unexplained."""
    system, people = region.system, region.columns["population"]
    known = (weighted > 0) & (system.patients > system.outside)
    if (shares := system.shares) is None or not known.any():
        return None
    # Where residents are the people, a practice has not quite as many as its list.
    lists = np.where((listed := region.by_site(region.list_sizes)) > 0, listed, system.patients)
    wanted = weighted[known] / lists[known] * system.patients[known]
    income = sum(
        (factor * region.columns[group] for group, factor in factors.items()), people * (not factors)
    )

    def misfit(need: Floats) -> Floats:
        earned = np.bincount(shares.centre, shares.share * (need * income)[shares.unit], len(region))
        earned += system.outside * (need @ income) / people.sum()
        return np.log(wanted / np.maximum(earned[known], 1e-9))

    need, step = np.ones(len(region)), np.zeros(len(region))
    for _ in range(_ROUNDS):
        step[known] = misfit(need)
        need *= np.exp(np.bincount(shares.unit, shares.share * step[shares.centre], len(region)))
        need = need.clip(*_NEED_RANGE)
    off = abs(np.expm1(-misfit(need)))
    reading.note(
        say(
            "Modelled: each area's need, fitted to the practices' weighted lists. Half of these are met "
            "within {median:.1%}, and nine in ten within {most:.1%}.",
            median=np.ceil(1000 * np.median(off)) / 1000,
            most=np.ceil(1000 * np.quantile(off, 0.9)) / 1000,
        )
    )
    return need.round(4)
