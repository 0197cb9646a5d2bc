"""From a file's coordinates to longitude and latitude."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from solver.arrays import Floats
from solver.intake.files.table import Table
from solver.intake.reading import Reading
from solver.messages import say

if TYPE_CHECKING:
    import pyproj

ToDegrees = Callable[[Floats, Floats], tuple[Floats, Floats]]

_DEGREES = "EPSG:4326"
# National grids are often used a little beyond the area that they were made for.
_MARGIN_DEGREES = 5


def find_system(reading: Reading, table: Table, setting: str, x: Floats, y: Floats) -> ToDegrees | None:
    """The conversion for these coordinates, or None with a fault if their system is in doubt."""
    known = np.isfinite(x) & np.isfinite(y)
    if not known.any():
        return None
    x, y = x[known], y[known]
    small = bool(np.median(np.maximum(abs(x), abs(y))) <= 360)
    in_name = re.findall(r"EPSG[\W_]*(\d{4,5})", table.name, re.IGNORECASE)
    stated = None if table.crs == _DEGREES and not small else table.crs
    system = reading.ask(
        setting, stated or (_DEGREES if small else None), suggestions=tuple(f"EPSG:{c}" for c in in_name)
    )
    where = {"file": table.name, "x": f"{x[0]:.8g}", "y": f"{y[0]:.8g}"}
    if not system:
        reading.fault(
            say(
                "{file} has coordinates such as {x}, {y}, which are not degrees, and does not say in which "
                "system. Give its coordinate system as an EPSG code; the file's publisher states it.",
                **where,
            ),
            setting,
        )
        if in_name:
            reading.fault(say("The file's name suggests EPSG:{code}.", code=in_name[0]))
        return None
    if code := re.fullmatch(r"\s*(?:EPSG\W*)?(\d{4,6})\s*", system, re.IGNORECASE):
        system = f"EPSG:{code[1]}"
    elif system != table.crs:
        system = ""  # Anything more than a code could name a file for PROJ to open.
    if system == _DEGREES and small:
        return lambda lon, lat: (lon, lat)
    return _conversion(reading, setting, system, small, (x, y), where)


def system_name(system: str) -> str:
    """Such as "EPSG:27700 · OSGB36 / British National Grid"."""
    import pyproj

    try:
        crs = _parsed(system)
    except pyproj.exceptions.ProjError:
        return system[:60]
    return f"{system} · {crs.name}" if system.startswith("EPSG:") else crs.name


def _parsed(system: str) -> "pyproj.CRS":
    import pyproj  # Most tables are in degrees already, and should not wait for it.

    pyproj.network.set_network_enabled(False)
    code = re.fullmatch(r"([A-Z]+):(\w+)", system)
    return pyproj.CRS.from_authority(*code.groups()) if code else pyproj.CRS.from_wkt(system)


def _conversion(
    reading: Reading,
    setting: str,
    system: str,
    small: bool,
    points: tuple[Floats, Floats],
    where: dict[str, str],
) -> ToDegrees | None:
    import pyproj

    try:
        crs = _parsed(system)
        convert = pyproj.Transformer.from_crs(crs, _DEGREES, always_xy=True).transform
    except pyproj.exceptions.ProjError:
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        fault = say(
            "{file}: its coordinate system is not known. Give an EPSG code, such as 4326.", file=where["file"]
        )
    elif small != crs.is_geographic:
        fault = say(
            "{file}: coordinates such as {x}, {y} do not fit the system {system}: one is in degrees and the "
            "other in metres. Give the right EPSG code (4326 for longitude and latitude).",
            system=crs.name,
            **where,
        )
    else:
        lon, lat = (float(np.median(values)) for values in convert(*points))
        if np.isfinite(lon + lat) and _within(crs, lon, lat):
            return convert
        fault = say(
            "{file}: coordinates such as {x}, {y} lie far outside the area of the system {system}. Check "
            "the system, and that the two coordinates are not swapped.",
            system=crs.name,
            **where,
        )
    reading.fault(fault, setting)
    return None


def _within(crs: "pyproj.CRS", lon: float, lat: float) -> bool:
    if (area := crs.area_of_use) is None:
        return True
    across = area.west > area.east or area.west - _MARGIN_DEGREES <= lon <= area.east + _MARGIN_DEGREES
    return across and area.south - _MARGIN_DEGREES <= lat <= area.north + _MARGIN_DEGREES
