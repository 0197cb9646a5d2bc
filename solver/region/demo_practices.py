"""Modelled practices and growth for a demo, so that it has a today. None of it is real."""

import math
import random
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from solver.arrays import Floats, Ints
from solver.messages import say
from solver.region.apportion import apportion
from solver.region.demo_figures import Practices
from solver.region.modelled_today import FITTED, fitted_to_lists
from solver.region.region import Region
from solver.shares import Shares

_LEAST_SPACING_KM = 0.45
# The standard deviations of the logarithms: of lists, beyond what location explains, and of workloads.
_LIST_VARIATION = 0.25
_WORKLOAD_VARIATION = 0.22


def with_practices(region: Region, figures: Practices) -> Region:
    """Each practice is a further unit with no people, as when a user uploads them."""
    # Python promises that `random()` repeats for a seed in every version; NumPy does not.
    draws = random.Random(figures.number)
    hosts = _hosts(region, figures.number, draws)
    lists = np.sqrt(_nearest_people(region, hosts)) * _variation(len(hosts), _LIST_VARIATION, draws)
    staff = lists / _variation(len(hosts), _WORKLOAD_VARIATION, draws)
    gps = apportion(2 * figures.gps, staff) / 2
    ids = tuple(f"P{number:02}" for number in range(1, len(hosts) + 1))
    first, second = (
        {name: np.r_[values, np.zeros(len(ids))] for name, values in columns.items()}
        for columns in (region.columns, _grown(region, figures))
    )
    region = replace(
        region,
        ids=region.ids + ids,
        names=region.names
        + tuple(f"{region.names[host]} {id_}" for host, id_ in zip(hosts, ids, strict=True)),
        lon=np.r_[region.lon, region.lon[hosts]],
        lat=np.r_[region.lat, region.lat[hosts]],
        columns=first,
        later=(second,),
        shapes=region.shapes and region.shapes + (None,) * len(ids),
        practices=dict(zip(ids, gps.tolist(), strict=True)),
        notes=(
            region.notes[0],
            say(
                "Modelled too: the practices with their places, lists and GPs, and each neighbourhood's "
                "growth. The income factors are illustrative."
            ),
            FITTED,
        ),
    )
    today = fitted_to_lists(region, np.flatnonzero(region.todays_centres), lists)
    return replace(region, today=today and _in_hundredths(today))


def _hosts(region: Region, count: int, draws: random.Random) -> Ints:
    """Cells drawn by their people, none too near another."""
    people, everyone = region.columns["population"].copy(), np.arange(len(region))
    hosts = []
    for _ in range(count):
        hosts.append(np.searchsorted(people.cumsum(), draws.random() * people.sum()))
        people[region.distances.block(everyone, np.array(hosts[-1:]))[:, 0] < _LEAST_SPACING_KM] = 0
    return np.sort(hosts)


def _nearest_people(region: Region, hosts: Ints) -> Floats:
    # Rounded, so that the last bits of a distance cannot decide a tie on the grid.
    nearest = region.distances.block(np.arange(len(region)), hosts).round(4).argmin(axis=1)
    return np.bincount(nearest, region.columns["population"], len(hosts)).astype(float)


def _variation(count: int, deviation: float, draws: random.Random) -> Floats:
    return np.array([math.exp(NormalDist(0, deviation).inv_cdf(draws.random())) for _ in range(count)])


def _grown(region: Region, figures: Practices) -> dict[str, Floats]:
    growth = np.array([figures.growth.get(name, 1.0) for name in region.names])
    groups = {group: np.rint(region.columns[group] * growth) for group in region.groups}
    return groups | {"population": np.sum(list(groups.values()), axis=0)}


def _in_hundredths(today: Shares) -> Shares:
    """So that the region is the same on every machine. Each unit's shares still add up to 1."""
    running = np.rint(100 * today.share.cumsum().round(6))
    share = np.diff(running, prepend=0) / 100
    return Shares(today.unit[share > 0], today.centre[share > 0], share[share > 0])
