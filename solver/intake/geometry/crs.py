"""From a file's coordinates to longitude and latitude."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from solver.arrays import Floats
from solver.intake.files.table import Table
from solver.intake.reading import Reading
from solver.intake.words import fold, mentioning
from solver.messages import listing, say

if TYPE_CHECKING:
    import pyproj

ToDegrees = Callable[[Floats, Floats], tuple[Floats, Floats]]

_DEGREES = "EPSG:4326"
# National grids are often used a little beyond the area that they were made for.
_MARGIN_DEGREES = 5
# Degrees as whole numbers, with so many of their digits after the decimal point.
_SCALES = {"millionths": 6, "ten-millionths": 7, "hundred-thousandths": 5}
# Half the way round the Earth, and a little more.
_MOST_METRES = 20_100_000


def find_system(reading: Reading, table: Table, setting: str, x: Floats, y: Floats) -> ToDegrees | None:
    """The conversion for these coordinates, or None with a fault if their system is in doubt."""
    known = np.isfinite(x) & np.isfinite(y)
    if not known.any():
        return None
    x, y = x[known], y[known]
    small = bool(np.median(np.maximum(abs(x), abs(y))) <= 360)
    in_name = re.findall(r"EPSG[\W_]*(\d{4,5})", table.name, re.IGNORECASE)
    stated = None if table.crs == _DEGREES and not small else table.crs
    scales = [] if small or stated or in_name else _likely_scales(table, x, y)
    guess = stated or (
        _DEGREES if small else scales[0] if len(scales) == 1 and _beyond_metres(x, y) else None
    )
    system = reading.ask(
        setting, guess, options=tuple(scales), suggestions=tuple(f"EPSG:{code}" for code in in_name)
    )
    where = {"file": table.name, "x": f"{x[0]:.10g}", "y": f"{y[0]:.10g}"}
    if system and system.strip().lower() in _SCALES:
        return _unscaling(reading, setting, _SCALES[system.strip().lower()], (x, y), where)
    if not system and scales:
        reading.fault(
            say(
                "{file} has coordinates such as {x}, {y}, which look like degrees without their decimal "
                "point. If they mean {lon}, {lat}, give “{scale}” as the coordinate system. If they are "
                "metres, give their EPSG code.",
                **_unscaled(where, _SCALES[scales[0]]),
                scale=scales[0],
            ),
            setting,
        )
        if scales[1:]:
            reading.fault(
                say("If the point belongs elsewhere, give one of: {scales}.", scales=listing(scales[1:]))
            )
        return None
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


def _likely_scales(table: Table, x: Floats, y: Floats) -> list[str]:
    """The fractions of a degree that these could count. A header such as latE7 tells which."""
    headers = mentioning(table.columns, "lat")
    if (x % 1).any() or (y % 1).any() or not (headers or _beyond_metres(x, y)):
        return []
    fitting = [name for name, scale in _SCALES.items() if _fits(scale, x, y)]
    named = [name for name in fitting if any(fold(h).endswith(f"e{_SCALES[name]}") for h in headers)]
    return named or fitting


def _fits(scale: int, x: Floats, y: Floats) -> bool:
    return bool(np.median(abs(x)) <= 180 * 10**scale and np.median(abs(y)) <= 90 * 10**scale)


def _beyond_metres(x: Floats, y: Floats) -> bool:
    """Eastings may have their zone's number in front, so only a negative one tells."""
    return bool(np.median(abs(y)) > _MOST_METRES or np.median(x) < -_MOST_METRES)


def _unscaled(where: dict[str, str], scale: int) -> dict[str, str]:
    lon, lat = (f"{float(where[axis]) / 10**scale:.10g}" for axis in "xy")
    return where | {"lon": lon, "lat": lat}


def _unscaling(
    reading: Reading, setting: str, scale: int, points: tuple[Floats, Floats], where: dict[str, str]
) -> ToDegrees | None:
    where = _unscaled(where, scale)
    if not _fits(scale, *points) or np.median(np.maximum(*map(abs, points))) <= 360:
        reading.fault(
            say(
                "{file}: coordinates such as {x}, {y} cannot mean {lon}, {lat}. Choose another coordinate "
                "system.",
                **where,
            ),
            setting,
        )
        return None
    reading.note(say("{file}: coordinates such as {x}, {y} were read as the degrees {lon}, {lat}.", **where))
    return lambda x, y: (x / 10**scale, y / 10**scale)


def system_name(system: str) -> str:
    """Such as "EPSG:27700 · OSGB36 / British National Grid"."""
    if system in _SCALES:
        return f"{system} · 1° = {10 ** _SCALES[system]}"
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
        if np.isfinite(lon + lat) and _within(crs, lon, lat) and not _wraps_round(crs, *points):
            return convert
        fault = say(
            "{file}: coordinates such as {x}, {y} lie far outside the area of the system {system}. Check "
            "the system, and that the two coordinates are not swapped.",
            system=crs.name,
            **where,
        )
    reading.fault(fault, setting)
    return None


def _wraps_round(crs: "pyproj.CRS", x: Floats, y: Floats) -> bool:
    """A system for the whole world, such as a web map's, turns any number into some place."""
    return crs.is_projected and crs.axis_info[0].unit_conversion_factor >= 1 and _beyond_metres(x, y)


def _within(crs: "pyproj.CRS", lon: float, lat: float) -> bool:
    if (area := crs.area_of_use) is None:
        return True
    across = area.west > area.east or area.west - _MARGIN_DEGREES <= lon <= area.east + _MARGIN_DEGREES
    return across and area.south - _MARGIN_DEGREES <= lat <= area.north + _MARGIN_DEGREES
