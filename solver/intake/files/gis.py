"""Shapefiles and GeoPackages, through GDAL.

GDAL picks a driver by a file's content, and some drivers open other files or addresses. So it
sees only copies under names of ours, whose first bytes prove their format, in an empty folder.
"""

import re
import sqlite3
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyogrio
import shapely

from solver.errors import InputError
from solver.intake.files.dbf_text import recoded, stated_encoding
from solver.intake.files.kinds import refusal
from solver.intake.files.limits import MAX_UNITS, check_files, check_units
from solver.intake.files.table import File, Table, layer_table, object_array, part_names
from solver.intake.words import is_code, names_rows
from solver.messages import Message, listing, say

_SHAPEFILE_MARK = b"\x00\x00\x27\x0a"
_GEOPACKAGE_MARK = b"SQLite format 3\x00"
# The byte of SQLite's header that tells whether edits go to a -wal file first.
_JOURNAL_MODE, _WRITE_AHEAD = 18, 2
# The GeoPackage standard defines these, for programs that expect SQL/MM or Simple Features.
_STANDARD_VIEWS = ("st_spatial_ref_sys", "st_geometry_columns", "spatial_ref_sys", "geometry_columns")
_POINTS_TO_FILES = re.compile(
    r"grids\s*=(?!@null\s)|(init|file|model)\s*=|PARAMETERFILE|_GRIDS|GEOIDMODEL|difference file", re.I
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
        plain_crs(name, parts[".prj"].decode("latin-1").strip("\xef\xbb\xbf \r\n"))
        if ".prj" in parts
        else None
    )
    with _scratch(name, parts[".shp"].startswith(_SHAPEFILE_MARK)) as folder:
        for suffix in (".shp", ".shx", ".dbf"):
            (folder / f"layer{suffix}").write_bytes(parts[suffix])
        columns, shapes, _ = _layer(folder / "layer.shp", encoding="ISO-8859-1")
    columns, code_page = recoded(name, columns, stated_encoding(parts), encoding)
    return replace(gis_layer(name, columns, shapes, crs), encoding=code_page)


def read_geopackage(file: File, edits: bytes | None = None) -> list[Table]:
    """`edits` is its -wal file, which SQLite works into our copy."""
    with _scratch(file.name, file.data.startswith(_GEOPACKAGE_MARK)) as folder:
        path = folder / "layers.gpkg"
        path.write_bytes(file.data)
        if edits:
            (folder / "layers.gpkg-wal").write_bytes(edits)
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            _drop_standard_views(database)
            _check_plain_data(file.name, database)
            kinds = {kind for (kind,) in database.execute("SELECT data_type FROM gpkg_contents")}
        if kinds and kinds <= {"tiles", "2d-gridded-coverage"}:
            raise refusal(file.name, "raster")
        layers = [layer for layer, _ in pyogrio.list_layers(path) if layer != "layer_styles"]
        check_files(file.name, len(layers))
        tables = [
            gis_layer(name, *_layer(path, pyogrio.read_info(path, layer=layer)["fid_column"], layer=layer))
            for name, layer in zip(part_names(file.name, layers), layers, strict=True)
        ]
    if edits is not None or file.data[_JOURNAL_MODE] != _WRITE_AHEAD:
        return tables
    note = say(
        "{file} may have been open in a program such as QGIS. If a file {file}-wal lies beside it, the last "
        "edits are in there: add it too.",
        file=file.name,
    )
    return [_noted(table, note) for table in tables]


def _noted(table: Table, note: Message) -> Table:
    return replace(table, notes=(*table.notes, note))


def gis_layer(
    name: str, columns: Mapping[str, Sequence[Any]], shapes: np.ndarray | None, crs: str | None
) -> Table:
    """One with too many features is refused only if it is used: it may be the town's buildings."""
    count = max(map(len, columns.values()), default=0) if shapes is None else len(shapes)
    known = crs if crs and "Undefined" not in crs else None
    table = layer_table(name, columns, np.full(count, None) if shapes is None else shapes, known)
    return replace(
        table,
        shapes=None if shapes is None else table.shapes,
        read_all=partial(_within_limit, table, count) if count > MAX_UNITS else None,
    )


def _within_limit(table: Table, count: int) -> Table:
    check_units(table.name, count)
    return table


def shapes_from_wkb(outlines: Sequence[bytes | str | None]) -> np.ndarray:
    """None for a broken one, which is then reported with its row and id."""
    with np.errstate(invalid="ignore"):
        return shapely.from_wkb(object_array(outlines), on_invalid="fix")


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


def _layer(path: Path, key: str = "", **options: Any) -> tuple[dict[str, Any], np.ndarray | None, str | None]:
    """`key` names the primary key, which GDAL keeps apart from the other columns."""
    about, keys, outlines, fields = pyogrio.raw.read(
        path,
        force_2d=True,
        return_fids=bool(key),
        max_features=MAX_UNITS + 1,
        datetime_as_string=True,
        **options,
    )
    shapes = None if outlines is None else shapes_from_wkb(outlines)
    columns = dict(zip(about["fields"], fields, strict=True))
    if key and _may_be_id(key, keys, columns):
        columns[key] = keys
    return columns, shapes, about["crs"]


def _may_be_id(key: str, keys: np.ndarray, columns: Mapping[str, np.ndarray]) -> bool:
    """Every layer has a key. Most only count the rows, and must not displace a code or a name."""
    if not np.array_equal(keys, np.arange(1, len(keys) + 1)):
        return True
    has_code = any(is_code(header) and len(set(values)) == len(keys) for header, values in columns.items())
    return not (names_rows(key) or has_code)


def plain_crs(name: str, definition: str) -> str:
    if _POINTS_TO_FILES.search(definition):
        raise InputError(
            say(
                "{file}: its coordinate system refers to other files, which are never opened. Export it in "
                "a system with an EPSG code.",
                file=name,
            )
        )
    return definition


def _drop_standard_views(database: sqlite3.Connection) -> None:
    """From our copy, so that whatever query bears such a name is never run."""
    for (view,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'view'").fetchall():
        if str(view).lower() in _STANDARD_VIEWS:
            database.execute(f"DROP VIEW {view}")


def _check_plain_data(name: str, database: sqlite3.Connection) -> None:
    """A database can hold queries, and tables that stand for other files."""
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
        plain_crs(name, " ".join(map(str, system)))
