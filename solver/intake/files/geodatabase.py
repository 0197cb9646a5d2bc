"""Esri's File Geodatabase: a folder of numbered tables."""

import re
from collections.abc import Mapping

from solver.errors import InputError
from solver.intake.files.gis import gis_layer, plain_crs, shapes_from_wkb
from solver.intake.files.sandbox import read_in_sandbox
from solver.intake.files.table import Table, part_names
from solver.messages import say

_CATALOGUE = "a00000001.gdbtable"
_MARKS = (b"\x03\x00\x00\x00", b"\x04\x00\x00\x00")
# Coordinate systems stand in the tables as UTF-8 or UTF-16, among the user's own text.
_SYSTEM_WITH_FILES = re.compile(
    rb"PARAMETERFILE\s*[\[(]|GEOIDMODEL\s*[\[(]|PROJ4_GRIDS|\+proj=[ -~]{0,500}|\+init=", re.I
)


def read_geodatabase(name: str, parts: Mapping[str, bytes]) -> list[Table]:
    """`parts` are its tables and their row indexes, by lower-case name."""
    stems = {part.partition(".")[0] for part in (*parts, _CATALOGUE)}
    if any(f"{stem}.{suffix}" not in parts for stem in stems for suffix in ("gdbtable", "gdbtablx")):
        raise InputError(
            say("{file}: a File Geodatabase is a whole folder. Zip the .gdb folder and add that.", file=name)
        )
    for data in parts.values():
        if not data.startswith(_MARKS):
            raise InputError(
                say("{file} is damaged, or is not what its name says. Export it again.", file=name)
            )
        for found in _SYSTEM_WITH_FILES.finditer(data.replace(b"\0", b"")):
            plain_crs(name, found[0].decode())
    layers = read_in_sandbox("geodatabase", name, parts)
    if not layers:
        raise InputError(say("{file} holds no usable shapes. Export it again.", file=name))
    return [
        gis_layer(
            layer_name,
            layer["columns"],
            None if layer["shapes"] is None else shapes_from_wkb(layer["shapes"]),
            layer["crs"],
        )
        for layer_name, layer in zip(
            part_names(name, [layer["name"] for layer in layers]), layers, strict=True
        )
    ]
