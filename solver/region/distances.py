"""d: how far each unit is from each site, without ever holding all pairs of a large region."""

import base64
import zlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist

from solver.arrays import Floats, Ints

_EQUATOR_KM = 6378.137
_ECCENTRICITY_SQUARED = 6.69437999014e-3
_BLOCK_PAIRS = 2_000_000
# In a larger region, it pays to measure each line once for both directions.
_MOST_SUMMED_BOTH_WAYS = 2_000
_MOST_CELLS_TABLED = 4_000_000


@dataclass(frozen=True, eq=False)
class StraightLines:
    """Straight lines in km between points on the WGS84 ellipsoid.

    With each unit's `spread` ρ, a line of length d from it counts as √(d² + ρ²).
    """

    points: Floats
    spread: Floats | None = None
    measure = "km"

    @classmethod
    def from_degrees(cls, lon: Floats, lat: Floats, spread: Floats | None = None) -> "StraightLines":
        lon, lat = np.radians(lon), np.radians(lat)
        normal = _EQUATOR_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
        across, up = normal * np.cos(lat), normal * (1 - _ECCENTRICITY_SQUARED) * np.sin(lat)
        return cls(np.column_stack([across * np.cos(lon), across * np.sin(lon), up]), spread)

    def between(self, units: Ints, sites: Ints) -> Floats:
        """Pair by pair."""
        lines = np.linalg.norm(self.points[units] - self.points[sites], axis=-1)
        return lines if self.spread is None else np.hypot(lines, self.spread[units])

    def block(self, units: Ints, sites: Ints) -> Floats:
        """A row for each unit and a column for each site."""
        lines = cdist(self.points[units], self.points[sites])
        return lines if self.spread is None else np.hypot(lines, self.spread[units][:, None])

    @cached_property
    def mean(self) -> float:
        everyone = np.arange(len(self.points))
        blocks = in_blocks(everyone, len(everyone))
        if self.spread is None and len(everyone) > _MOST_SUMMED_BOTH_WAYS:
            later = (self.block(units, everyone[units[-1] + 1 :]).sum() for units in blocks)
            total = 2 * sum(later) + sum(self.block(units, units).sum() for units in blocks)
        else:
            total = sum(self.block(units, everyone).sum() for units in blocks)
        if self.spread is not None:
            total -= self.spread.sum()  # The mean leaves out a unit's way to itself.
        return float(total) / max(len(everyone) * (len(everyone) - 1), 1)


@dataclass(frozen=True, eq=False)
class TravelMatrix:
    """The user's own distances or times, each pair at most once, in `measure` (such as km or min).

    A missing pair is forbidden and reads as infinity. A unit to itself is 0 unless given.
    """

    size: int
    unit: Ints
    site: Ints
    distance: Floats
    measure: str = "km"

    def packed(self) -> str:
        """The pairs as short text, exactly and in their order. Millions of them take under a second."""
        steps = np.diff(self.unit.astype(np.int64) * self.size + self.site, prepend=0)
        content = steps.astype("<i8").tobytes() + self.distance.astype("<f8").tobytes()
        return base64.b64encode(zlib.compress(content, 1)).decode()

    @classmethod
    def unpacked(cls, text: str, size: int, measure: str) -> "TravelMatrix":
        """Raises ValueError or zlib.error if `text` is damaged."""
        content = zlib.decompressobj().decompress(base64.b64decode(text), 16 * size**2 + 1)
        steps, distance = np.frombuffer(content, "<i8").reshape(2, -1)
        keys = np.cumsum(steps)
        if ((keys < 0) | (keys >= size**2)).any():
            raise ValueError("A pair lies outside the matrix.")
        return cls(size, *np.divmod(keys, size), distance.view("<f8").astype(float), measure)

    def between(self, units: Ints, sites: Ints) -> Floats:
        """Pair by pair."""
        if self.size**2 <= min(_MOST_CELLS_TABLED, 4 * len(self.unit)):
            return self._table[units, sites]
        keys, values = self._sorted
        wanted = np.asarray(units) * self.size + sites
        at = np.searchsorted(keys, wanted)
        return np.where(keys[at] == wanted, values[at], np.where(units == sites, 0.0, np.inf))

    def block(self, units: Ints, sites: Ints) -> Floats:
        """A row for each unit and a column for each site."""
        return self.between(np.asarray(units)[:, None], np.asarray(sites)[None, :])

    @cached_property
    def mean(self) -> float:
        apart = self.distance[self.unit != self.site]
        return float(apart.mean()) if len(apart) else 0.0

    @cached_property
    def _table(self) -> Floats:
        """Where most pairs are given, looking one up is many times faster than searching for it."""
        table = np.full((self.size, self.size), np.inf)
        np.fill_diagonal(table, 0)
        table[self.unit, self.site] = self.distance
        return table

    @cached_property
    def _sorted(self) -> tuple[Ints, Floats]:
        # The last key is above every real one, so that each search lands inside the arrays.
        keys = np.append(self.unit * self.size + self.site, self.size**2)
        order = np.argsort(keys)
        return keys[order], np.append(self.distance, np.inf)[order]


@dataclass(frozen=True, eq=False)
class NearestSites:
    """The way to a practice is the way to the nearest of its own site and its branches.

    `branches` has a row for each site, padded with -1. `mean` counts every site as a unit of its own.
    """

    plain: StraightLines | TravelMatrix
    branches: Ints

    @classmethod
    def of(cls, plain: StraightLines | TravelMatrix, parent: Ints) -> "NearestSites":
        """`parent` is each open branch's practice, and -1 elsewhere."""
        sites = np.flatnonzero(parent >= 0)
        sites = sites[np.argsort(parent[sites], kind="stable")]
        rank = np.arange(len(sites)) - np.searchsorted(parent[sites], parent[sites])
        branches = np.full((len(parent), rank.max() + 1), -1)
        branches[parent[sites], rank] = sites
        return cls(plain, branches)

    @property
    def measure(self) -> str:
        return self.plain.measure

    @property
    def mean(self) -> float:
        return self.plain.mean

    def between(self, units: Ints, sites: Ints) -> Floats:
        """Pair by pair."""
        units, sites = np.broadcast_arrays(units, sites)
        nearest = np.array(self.plain.between(units, sites))
        for branch in self.branches.T:
            has = branch[sites] >= 0
            nearest[has] = np.minimum(nearest[has], self.plain.between(units[has], branch[sites[has]]))
        return nearest

    def block(self, units: Ints, sites: Ints) -> Floats:
        """A row for each unit and a column for each site."""
        nearest = self.plain.block(units, sites)
        for branch in self.branches[sites].T:
            if (has := branch >= 0).any():
                nearest[:, has] = np.minimum(nearest[:, has], self.plain.block(units, branch[has]))
        return nearest


Distances = StraightLines | TravelMatrix | NearestSites


def in_blocks(rows: Ints, width: int) -> list[Ints]:
    """Split rows so that each part, `width` columns wide, takes little memory."""
    step = max(_BLOCK_PAIRS // max(width, 1), 1)
    return [rows[start : start + step] for start in range(0, len(rows), step)]
