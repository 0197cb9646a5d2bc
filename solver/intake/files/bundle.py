"""All the files that a user hands over, as tables."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from solver.errors import InputError
from solver.intake.files.archive import check_count, unpack
from solver.intake.files.delimited import read_delimited, read_html
from solver.intake.files.kinds import (
    Kind,
    is_geodatabase_table,
    is_in_geodatabase,
    kind_named,
    kind_of,
    refusal,
    suffix_of,
)
from solver.intake.files.limits import check_files, check_size
from solver.intake.files.located import with_places
from solver.intake.files.table import File, NoTable, Table
from solver.intake.files.workbook import read_workbook
from solver.messages import Message, say

ABOUT_SUFFIX = ".about.json"
SCENARIO_SUFFIX = ".scenario.json"
_SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_GIS_EXTRAS = (
    ".sbn",
    ".sbx",
    ".qix",
    ".qmd",
    ".qpj",
    ".shp.xml",
    ".aux.xml",
    ".tfw",
    ".ovr",
    ".gpkg-shm",
    SCENARIO_SUFFIX,
)
# Beside a GeoPackage that is open in a program, a file with this after its name holds the last edits.
_EDITS = "-wal"
_READ_ME = re.compile(r"read.?me|licen[cs]e|copyright|metadata|notes|beni.?oku|lies.?mich", re.I)


@dataclass
class Bundle:
    """`abouts` are the companions that `prepare` writes, by the name of their units file."""

    tables: dict[str, Table] = field(default_factory=dict)
    abouts: dict[str, File] = field(default_factory=dict)
    faults: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)


def open_files(files: Sequence[File], encoding: str | None = None) -> Bundle:
    """A file that cannot be read becomes a fault, and the others are still read."""
    bundle = Bundle()
    shapefiles: dict[str, dict[str, bytes]] = defaultdict(dict)
    geodatabases: dict[str, dict[str, bytes]] = defaultdict(dict)
    loose_edits = _edits_among(files)
    for given in files:
        with _collecting(bundle):
            unpacked = unpack(given)
            edits = loose_edits if unpacked == [given] else _edits_among(unpacked)
            is_packed = unpacked != [given] and suffix_of(given.name) != ".gz"
            read_mes = _read_mes(unpacked) if is_packed else set()
            for file in unpacked:
                path = PurePosixPath(file.name)
                if is_geodatabase_table(file.name):
                    folder = str(path.parent) if path.parent.name else "geodatabase.gdb"
                    geodatabases[folder][path.name.lower()] = file.data
                elif suffix_of(file.name) in _SHAPEFILE:
                    stem = next(
                        (s for s in shapefiles if s.lower() == file.name[:-4].lower()), file.name[:-4]
                    )
                    shapefiles[stem][suffix_of(file.name)] = file.data
                elif is_in_geodatabase(file.name) or file.name.lower().endswith(_GIS_EXTRAS):
                    continue
                elif file.name in read_mes:
                    note = say(
                        "{file} was taken for a read-me, and not read. If it holds a table, unzip it and add "
                        "it by itself.",
                        file=file.name,
                    )
                    bundle.notes.append(note)
                else:
                    _open(bundle, file, encoding, edits, packed=is_packed)
    for stem, parts in shapefiles.items():
        from solver.intake.files.gis import read_shapefile

        # A raster or a CSV may come with a .prj too.
        if parts.keys() - {".prj", ".cpg"} or not (bundle.tables or bundle.faults or bundle.notes):
            with _collecting(bundle):
                _add(bundle, read_shapefile(f"{stem}.shp", parts, encoding))
    for folder, parts in geodatabases.items():
        from solver.intake.files.geodatabase import read_geodatabase

        with _collecting(bundle):
            _add(bundle, *read_geodatabase(folder, parts))
    if not (bundle.tables or bundle.faults):
        bundle.faults, bundle.notes = bundle.notes, []
    return bundle


def _read_mes(packed: Sequence[File]) -> set[str]:
    """An archive's plain texts only explain its data, unless it has no other."""
    texts = {file.name for file in packed if suffix_of(file.name) in (".txt", "")}
    others = (file.name for file in packed if file.name not in texts)
    if any(kind_named(name) or suffix_of(name) in _SHAPEFILE or is_in_geodatabase(name) for name in others):
        return texts
    return {name for name in texts if not suffix_of(name) or _READ_ME.search(PurePosixPath(name).name)}


def _edits_among(files: Sequence[File]) -> dict[str, bytes]:
    """By the name of their GeoPackage."""
    names = {file.name + _EDITS: file.name for file in files if kind_named(file.name) == "geopackage"}
    return {names[file.name]: file.data for file in files if file.name in names}


@contextmanager
def _collecting(bundle: Bundle) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        bundle.faults += error.messages


def load(path: Path) -> list[File]:
    """A file with the others that belong to it, or all the files in a folder."""
    try:
        paths = _belonging(path)
        check_count(path.name, list(paths))
        for name, each in paths.items():
            if kind_named(name) == "raster" and len(paths) == 1:
                raise refusal(name, "raster")  # Most are over the limit, which would be the wrong advice.
            check_size(name, each.stat().st_size)
        check_size(
            path.name, sum(p.stat().st_size for name, p in paths.items() if is_geodatabase_table(name))
        )
        return [File(name, each.read_bytes()) for name, each in paths.items()]
    except OSError as error:
        raise InputError(
            say("{file} cannot be opened ({why}). Check its path.", file=path, why=error.strerror)
        ) from None


def _belonging(path: Path) -> dict[str, Path]:
    if path.is_dir():
        inside = sorted(p for p in path.iterdir() if not p.name.startswith((".", "~$")))
        if tables := [p for p in inside if is_geodatabase_table(p.name)]:
            return {f"{path.resolve().name}/{p.name}": p for p in tables}
        geodatabases = [_belonging(p) for p in inside if p.is_dir() and suffix_of(p.name) == ".gdb"]
        return {p.name: p for p in inside if p.is_file()} | {
            n: p for parts in geodatabases for n, p in parts.items()
        }
    if path.suffix.lower() in _SHAPEFILE and path.exists():
        alike = (p for p in path.parent.iterdir() if p.stem.lower() == path.stem.lower())
        return {p.name: p for p in sorted(alike) if p.suffix.lower() in _SHAPEFILE}
    beside = (path.with_name(path.name + suffix) for suffix in (ABOUT_SUFFIX, _EDITS))
    return {p.name: p for p in (path, *filter(Path.is_file, beside))}


def _open(
    bundle: Bundle, file: File, encoding: str | None, edits: Mapping[str, bytes], *, packed: bool
) -> None:
    if file.name.endswith(ABOUT_SUFFIX):
        bundle.abouts[file.name.removesuffix(ABOUT_SUFFIX)] = file
        return
    if file.name.endswith(_EDITS) and file.name.removesuffix(_EDITS) in edits:
        return
    kind = kind_of(file)
    if kind and kind != "raster":
        try:
            _add(bundle, *_tables(kind, file, encoding, edits.get(file.name)))
        except NoTable as error:
            (bundle.notes if packed else bundle.faults).extend(error.messages)
    else:
        (bundle.notes if packed else bundle.faults).extend(refusal(file.name, kind).messages)


def _tables(kind: Kind, file: File, encoding: str | None, edits: bytes | None) -> list[Table]:
    """The readers are imported when needed: a CSV should not wait for GDAL to load."""
    match kind:
        case "workbook":
            return read_workbook(file)
        case "json":
            from solver.intake.files.geojson import read_geojson

            return read_geojson(file, encoding)
        case "kml":
            from solver.intake.files.kml import read_kml

            return read_kml(file, encoding)
        case "geopackage":
            from solver.intake.files.gis import read_geopackage

            return read_geopackage(file, edits)
        case "parquet":
            from solver.intake.files.parquet import read_parquet

            return [read_parquet(file, encoding)]
        case "html":
            return [read_html(file, encoding)]
    return [read_delimited(file, encoding)]


def _add(bundle: Bundle, *tables: Table) -> None:
    """Empty layers are passed over, if the file has others."""
    for table in [table for table in tables if len(table)] or tables:
        check_files(table.name, len(bundle.tables) + 1)
        if table.name in bundle.tables:
            bundle.faults.append(say("Two files are named {file}. Rename or remove one.", file=table.name))
        elif not len(table):
            raise NoTable(say("{file} holds no table with a header and rows of data.", file=table.name))
        else:
            bundle.tables[table.name] = with_places(table)
