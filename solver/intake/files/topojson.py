"""TopoJSON, whose shapes share their arcs, as GeoJSON's features."""

from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.errors import InputError
from solver.intake.files.limits import check_files, check_size
from solver.messages import say

_BYTES_A_POINT = 16
_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError)


def topology_layers(name: str, content: dict[str, Any]) -> dict[str, list[dict[str, Any]]]:
    """The features of each of its objects."""
    try:
        check_files(name, len(content["objects"]))
        topology = _Topology(name, content)
        return {
            title: [topology.feature(member) for member in layer.get("geometries", [layer])]
            for title, layer in content["objects"].items()
        }
    except _MALFORMED:
        raise InputError(
            say("{file} is damaged, or is not what its name says. Export it again.", file=name)
        ) from None


class _Topology:
    def __init__(self, name: str, content: dict[str, Any]) -> None:
        transform = content.get("transform") or {}
        self._name, self._points = name, 0
        self._scale = np.array(transform.get("scale", [1, 1]), dtype=float)[:2]
        self._shift = np.array(transform.get("translate", [0, 0]), dtype=float)[:2]
        self._arcs = [self._placed(arc, steps=bool(transform)) for arc in content.get("arcs", [])]

    def feature(self, member: dict[str, Any]) -> dict[str, Any]:
        try:
            geometry = self._geometry(member)
        except (*_MALFORMED, RecursionError):
            geometry = None
        return {key: member[key] for key in ("id", "properties") if key in member} | {"geometry": geometry}

    def _placed(self, positions: list[list[float]], *, steps: bool = False) -> Floats:
        points = np.array([position[:2] for position in positions], dtype=float).reshape(-1, 2)
        with np.errstate(all="ignore"):
            return (points.cumsum(axis=0) if steps else points) * self._scale + self._shift

    def _geometry(self, member: dict[str, Any]) -> dict[str, Any] | None:
        coordinates: Any
        match kind := member["type"]:
            case "GeometryCollection":
                return {"type": kind, "geometries": [self._geometry(part) for part in member["geometries"]]}
            case "Point":
                coordinates = self._placed([member["coordinates"]])[0].tolist()
            case "MultiPoint":
                coordinates = self._placed(member["coordinates"]).tolist()
            case "Polygon":
                coordinates = [self._ring(arcs) for arcs in member["arcs"]]
            case "MultiPolygon":
                coordinates = [[self._ring(arcs) for arcs in polygon] for polygon in member["arcs"]]
            case _:
                return None
        return {"type": kind, "coordinates": coordinates}

    def _ring(self, indices: list[int]) -> Floats:
        arcs = [self._arcs[k] if k >= 0 else self._arcs[~k][::-1] for k in indices]
        # A small file can use one long arc any number of times.
        self._points += sum(map(len, arcs))
        check_size(self._name, self._points * _BYTES_A_POINT)
        return np.concatenate([arcs[0][:1], *(arc[1:] for arc in arcs)])
