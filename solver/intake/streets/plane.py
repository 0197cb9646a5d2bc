"""Flat coordinates in metres around a region, and boxes in degrees."""

import math
from typing import NamedTuple

import numpy as np
from pyproj import Proj

from solver.arrays import Floats

_METRES_A_DEGREE = 111_000


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, lon: Floats, lat: Floats) -> "Box":
        return cls(float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max()))

    def widened(self, metres: float) -> "Box":
        up = metres / _METRES_A_DEGREE
        across = up / max(math.cos(math.radians(max(abs(self.south), abs(self.north)))), 0.01)
        return Box(
            max(self.west - across, -180),
            max(self.south - up, -90),
            min(self.east + across, 180),
            min(self.north + up, 90),
        )

    def holds(self, lon: Floats | float, lat: Floats | float) -> np.ndarray | bool:
        return (self.west <= lon) & (lon <= self.east) & (self.south <= lat) & (lat <= self.north)

    def meets(self, other: "Box") -> bool:
        across = self.west <= other.east and other.west <= self.east
        return across and self.south <= other.north and other.south <= self.north

    def joined(self, other: "Box") -> "Box":
        return Box(*map(min, self[:2], other[:2]), *map(max, self[2:], other[2:]))

    def shared(self, other: "Box") -> "Box":
        return Box(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))


NOWHERE = Box(math.inf, math.inf, -math.inf, -math.inf)


class Plane:
    """Lengths are true to 0.1% within 500 km of the middle."""

    def __init__(self, lon: Floats, lat: Floats) -> None:
        middle = np.angle(np.exp(1j * np.radians(lon)).mean(), deg=True)
        self._projection = Proj(proj="aeqd", lon_0=middle, lat_0=np.mean(lat), ellps="WGS84")

    def metres(self, lon: Floats, lat: Floats) -> Floats:
        return np.column_stack(self._projection(lon, lat))

    def degrees(self, points: Floats) -> Floats:
        return np.column_stack(self._projection(points[:, 0], points[:, 1], inverse=True))
