"""What a file is: by its first bytes where names mislead, and otherwise by its name."""

import re
from pathlib import PurePosixPath
from typing import Literal

from solver.errors import InputError
from solver.intake.files.table import File
from solver.messages import say

Kind = Literal["delimited", "workbook", "html", "json", "kml", "geopackage", "parquet", "raster"]

ZIP_MARK = b"PK\x03\x04"
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_OFFICE_MARKS = (ZIP_MARK, b"\xd0\xcf\x11\xe0")
_RASTER_MARKS = re.compile(rb"II[*+]\0|MM\0[*+]|\s*ncols\s+\d+\s+nrows\s", re.I)
_SUFFIXES: dict[Kind, tuple[str, ...]] = {
    "delimited": (".csv", ".tsv", ".txt", ".tab", ""),
    "workbook": WORKBOOKS,
    "json": (".geojson", ".json", ".topojson"),
    "kml": (".kml",),
    "geopackage": (".gpkg",),
    "parquet": (".parquet", ".geoparquet", ".parq", ".pq"),
    "raster": (".tif", ".tiff", ".geotiff", ".asc", ".img", ".bil", ".grd", ".adf", ".jp2", ".nc", ".hgt"),
}
_GEODATABASE_FILE = re.compile(
    r"a[0-9a-f]{8}\.(gdb(table|tablx|indexes)|spx|freelist|horizon|.*\.atx)|gdb|timestamps|.*\.(sr|rd|wr|ed)\.lock"
)


def suffix_of(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def kind_named(name: str) -> Kind | None:
    return next((kind for kind, suffixes in _SUFFIXES.items() if suffix_of(name) in suffixes), None)


def kind_of(file: File) -> Kind | None:
    if _RASTER_MARKS.match(file.data[:200]):
        return "raster"
    if suffix_of(file.name) == ".xls" and not file.data.startswith(_OFFICE_MARKS):
        # Many portals' "Excel" download is a web page, or text.
        return "html" if b"<" in file.data[:2000].replace(b"\0", b"").lstrip()[:4] else "delimited"
    return kind_named(file.name)


def is_in_geodatabase(name: str) -> bool:
    path = PurePosixPath(name.lower())
    return path.parent.suffix == ".gdb" or bool(_GEODATABASE_FILE.fullmatch(path.name))


def is_geodatabase_table(name: str) -> bool:
    """The rest of a geodatabase's files are indexes and locks, which reading it whole does not need."""
    return bool(re.fullmatch(r"a[0-9a-f]{8}\.gdbtabl[ex]", PurePosixPath(name.lower()).name))


def refusal(name: str, kind: Kind | None) -> InputError:
    """For a file that is not read."""
    if kind == "raster":
        message = say(
            "{file} is a raster, a grid of pixels, and is not read. Make points of it: in QGIS, clip it to "
            "your area, run “Raster pixels to points” with the field name “population”, and save the result "
            "as a GeoPackage.",
            file=name,
        )
    elif suffix_of(name) == ".gpkg-wal":
        message = say("{file} holds only the last edits to a GeoPackage. Add the .gpkg file too.", file=name)
    elif suffix_of(name) in (".pbf", ".osm"):
        message = say(
            "{file} is an OpenStreetMap extract. Add it by itself, unzipped, or name it with --streets.",
            file=name,
        )
    else:
        message = say(
            "{file} is not read. Tables may be CSV, Excel, ods or Parquet. Shapes may be GeoJSON, "
            "GeoPackage, shapefile, File Geodatabase (zipped), KML, KMZ, TopoJSON or GeoParquet.",
            file=name,
        )
    return InputError(message)
