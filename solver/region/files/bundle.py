"""All the files that a user hands over, as tables."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from solver.errors import InputError
from solver.messages import Message, say
from solver.region.files.archive import suffix_of, unpack
from solver.region.files.delimited import read_delimited
from solver.region.files.limits import check_files, check_size
from solver.region.files.table import File, Table

ABOUT_SUFFIX = ".about.json"
SCENARIO_SUFFIX = ".scenario.json"
_SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_GIS_EXTRAS = (".sbn", ".sbx", ".qix", ".qmd", ".qpj", ".shp.xml", SCENARIO_SUFFIX)
_DELIMITED = (".csv", ".tsv", ".txt", ".tab", "")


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
    for given in files:
        try:
            for file in unpack(given):
                if suffix_of(file.name) in _SHAPEFILE:
                    stem = next(
                        (s for s in shapefiles if s.lower() == file.name[:-4].lower()), file.name[:-4]
                    )
                    shapefiles[stem][suffix_of(file.name)] = file.data
                else:
                    _open(bundle, file, encoding, packed=file is not given)
        except InputError as error:
            bundle.faults += error.messages
    for stem, parts in shapefiles.items():
        from solver.region.files.gis import read_shapefile

        try:
            _add(bundle, read_shapefile(f"{stem}.shp", parts, encoding))
        except InputError as error:
            bundle.faults += error.messages
    return bundle


def load(path: Path) -> list[File]:
    """A file with the others that belong to it, or all the files in a folder."""
    try:
        if path.is_dir():
            paths = sorted(p for p in path.iterdir() if p.is_file() and not p.name.startswith((".", "~$")))
        elif path.suffix.lower() in _SHAPEFILE and path.exists():
            alike = (p for p in path.parent.iterdir() if p.stem.lower() == path.stem.lower())
            paths = sorted(p for p in alike if p.suffix.lower() in _SHAPEFILE)
        else:
            about = path.with_name(path.name + ABOUT_SUFFIX)
            paths = [path, about] if about.is_file() else [path]
        check_files(path.name, len(paths))
        for each in paths:
            check_size(each.name, each.stat().st_size)
        return [File(each.name, each.read_bytes()) for each in paths]
    except OSError as error:
        raise InputError(
            say("{file} cannot be opened ({why}). Check its path.", file=path, why=error.strerror)
        ) from None


def _open(bundle: Bundle, file: File, encoding: str | None, *, packed: bool) -> None:
    """The readers are imported when needed: a CSV should not wait for GDAL to load."""
    kind = suffix_of(file.name)
    if file.name.lower().endswith(_GIS_EXTRAS):
        return
    if file.name.endswith(ABOUT_SUFFIX):
        bundle.abouts[file.name.removesuffix(ABOUT_SUFFIX)] = file
    elif kind in _DELIMITED and not (packed and kind in (".txt", "")):
        _add(bundle, read_delimited(file, encoding))
    elif kind in (".xlsx", ".xlsm"):
        from solver.region.files.workbook import read_workbook

        _add(bundle, *read_workbook(file))
    elif kind in (".geojson", ".json"):
        from solver.region.files.geojson import read_geojson

        _add(bundle, read_geojson(file, encoding))
    elif kind == ".gpkg":
        from solver.region.files.gis import read_geopackage

        _add(bundle, *read_geopackage(file))
    else:
        message = say(
            "{file} is not read. The formats are CSV, TSV, xlsx, GeoJSON, GeoPackage and shapefile, "
            "loose or zipped.",
            file=file.name,
        )
        (bundle.notes if packed else bundle.faults).append(message)


def _add(bundle: Bundle, *tables: Table) -> None:
    for table in tables:
        check_files(table.name, len(bundle.tables) + 1)
        if table.name in bundle.tables:
            bundle.faults.append(say("Two files are named {file}. Rename or remove one.", file=table.name))
        elif not len(table):
            bundle.faults.append(
                say("{file} holds no table with a header and rows of data.", file=table.name)
            )
        else:
            bundle.tables[table.name] = table
