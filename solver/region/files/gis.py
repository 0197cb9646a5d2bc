"""Shapefiles and GeoPackages, through GDAL.

GDAL picks a driver by a file's content, and some drivers open other files or addresses. So it
sees only copies under names of ours, whose first bytes prove their format, in an empty folder.
"""

import re
import sqlite3
import warnings
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyogrio
import shapely

from solver.errors import InputError
from solver.messages import listing, say
from solver.region.files.limits import MAX_UNITS, check_files, check_units
from solver.region.files.table import File, Table, layer_table
from solver.region.files.text import decode

_SHAPEFILE_MARK = b"\x00\x00\x27\x0a"
_GEOPACKAGE_MARK = b"SQLite format 3\x00"
_UNDECLARED_CODE_PAGES = (b"\x00", b"\x57")
_POINTS_TO_FILES = re.compile(
    r"grids\s*=(?!@null\s)|(init|file|model)\s*=|PARAMETERFILE|_GRIDS|GEOIDMODEL", re.I
)
_SPATIAL_INDEX = re.compile(r'CREATE VIRTUAL TABLE ("[^"]+"|\w+) USING rtree\s*\([\w\s,]+\)', re.I)


def read_shapefile(name: str, parts: Mapping[str, bytes], encoding: str | None = None) -> Table:
    """`parts` are by lower-case suffix."""
    if missing := [suffix for suffix in (".shp", ".shx", ".dbf") if suffix not in parts]:
        raise InputError(
            say(
                "{file}: a shapefile is several files of one name. Add its {parts} too.",
                file=name,
                parts=listing(missing),
            )
        )
    crs = (
        _plain_crs(name, parts[".prj"].decode("latin-1").strip("\xef\xbb\xbf \r\n"))
        if ".prj" in parts
        else None
    )
    declared = ".cpg" in parts or parts[".dbf"][29:30] not in _UNDECLARED_CODE_PAGES
    with _scratch(name, parts[".shp"].startswith(_SHAPEFILE_MARK)) as folder:
        for suffix in parts.keys() - {".prj"}:
            (folder / f"layer{suffix}").write_bytes(parts[suffix])
        columns, shapes, _ = _layer(name, folder / "layer.shp", encoding=None if declared else "ISO-8859-1")
    code_page = None
    if not declared:
        columns, code_page = _recoded(name, columns, encoding)
    return replace(layer_table(name, columns, shapes, crs or None), encoding=code_page)


def read_geopackage(file: File) -> list[Table]:
    with _scratch(file.name, file.data.startswith(_GEOPACKAGE_MARK)) as folder:
        path = folder / "layers.gpkg"
        path.write_bytes(file.data)
        _check_plain_data(file.name, path)
        layers = [(layer, kind) for layer, kind in pyogrio.list_layers(path) if layer != "layer_styles"]
        check_files(file.name, len(layers))
        tables = []
        for layer, kind in layers:
            name = f"{file.name}: {layer}" if len(layers) > 1 else file.name
            table = layer_table(name, *_layer(name, path, layer=layer))
            tables.append(table if kind else replace(table, shapes=None))
    return tables


@contextmanager
def _scratch(name: str, is_its_format: bool) -> Iterator[Path]:
    damaged = InputError(say("{file} is damaged, or is not what its name says. Export it again.", file=name))
    if not is_its_format:
        raise damaged
    try:
        with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            yield Path(folder)
    except (RuntimeError, ValueError, IndexError, sqlite3.Error):
        raise damaged from None


def _layer(name: str, path: Path, **options: Any) -> tuple[dict[str, Any], np.ndarray, str | None]:
    about, _, outlines, fields = pyogrio.raw.read(
        path, force_2d=True, max_features=MAX_UNITS + 1, datetime_as_string=True, **options
    )
    count = len(fields[0] if outlines is None else outlines)
    check_units(name, count)
    shapes = np.full(count, None) if outlines is None else shapely.from_wkb(outlines, on_invalid="fix")
    crs = about["crs"] if about["crs"] and "Undefined" not in about["crs"] else None
    return dict(zip(about["fields"], fields, strict=True)), shapes, crs


def _recoded(name: str, columns: dict[str, Any], encoding: str | None) -> tuple[dict[str, Any], str | None]:
    """Text that was read byte for byte, in the encoding that it turns out to have."""
    texts = list(
        {text: 0 for header, values in columns.items() for text in (header, *values) if isinstance(text, str)}
    )
    decoded, code_page = decode(name, "\x1f".join(texts).encode("latin-1"), encoding)
    proper = dict(zip(texts, decoded.split("\x1f"), strict=False))
    return {
        proper[header]: [proper.get(v, v) for v in values] for header, values in columns.items()
    }, code_page


def _plain_crs(name: str, definition: str) -> str:
    if _POINTS_TO_FILES.search(definition):
        raise InputError(
            say(
                "{file}: its coordinate system refers to other files, which are never opened. Export it in "
                "a system with an EPSG code.",
                file=name,
            )
        )
    return definition


def _check_plain_data(name: str, path: Path) -> None:
    """A database can hold queries, and tables that stand for other files."""
    with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
        for (statement,) in database.execute("SELECT sql FROM sqlite_master WHERE sql NOT NULL").fetchall():
            stored = re.match(r"CREATE (TABLE|(UNIQUE )?INDEX|TRIGGER) ", statement, re.I)
            computed = re.match(r"CREATE TABLE .*\bAS\s*[(/-]", statement, re.I | re.S)
            if computed or not (stored or _SPATIAL_INDEX.fullmatch(statement)):
                raise InputError(
                    say(
                        "{file} holds views or linked tables, which are never opened. Export the layer to a "
                        "GeoPackage of its own.",
                        file=name,
                    )
                )
        for system in database.execute("SELECT * FROM gpkg_spatial_ref_sys"):
            _plain_crs(name, " ".join(map(str, system)))
