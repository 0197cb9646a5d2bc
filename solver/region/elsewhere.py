"""Residents who are registered at practices outside the region, and so are in no plan."""

import numpy as np

from solver.arrays import Flags, Floats
from solver.region.region import Region

# The indicator that holds each area's share of them, from 0 to 1.
REGISTERED_ELSEWHERE = "registered_elsewhere"


def share_elsewhere(region: Region) -> Floats:
    """0 where it is not known."""
    return np.nan_to_num(region.indicators.get(REGISTERED_ELSEWHERE, np.zeros(len(region))))


def mostly_elsewhere(region: Region) -> Flags:
    return share_elsewhere(region) > 0.5
