"""A program that reads one file with a compiled library, and prints its sheets or layers as JSON.

A file of a few kilobytes can make these libraries ask for gigabytes, and they abort their process
when refused. So they get a process of their own (see sandbox.py). It imports nothing of the project,
to start quickly.
"""

import io
import json
import re
import sys
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple
from xml.etree import ElementTree

_MEMORY_BYTES = 2_000_000_000
# WKB begins with one of these. Text of a fixed length may end in zeros.
_NOT_TEXT = re.compile(rb"[\x01-\x08\x0e-\x1f]|\0[^\0]")
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_VALUE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value"
_ODS_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"


class Limits(NamedTuple):
    bytes: int
    cells: int
    features: int
    layers: int


class OverLimit(Exception):
    """Its arguments are the name of a field of Limits, and the amount."""


def workbook(path: str, limits: Limits) -> Iterator[dict[str, Any]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with open(path, "rb") as file:  # noqa: PTH123
        book = CalamineWorkbook.from_filelike(file)
    cells, padded = 0, _padded_numbers(path)
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            _check(limits, cells=(cells := cells + (last_row + 1) * (last_column + 1)))
            rows = sheet.to_python(skip_empty_area=False)
            for down, across, text in padded.get(about.name, ()):
                for row in rows[down]:
                    row[across] = [text] * len(row[across])
            yield {"name": about.name, "rows": rows}


def _padded_numbers(path: str) -> dict[str, list[tuple[slice, slice, str]]]:
    """The rows, columns and text of cells that show 1001 as 01001, by sheet of an ods.

    calamine gives only their values.
    """
    if not zipfile.is_zipfile(path):
        return {}
    with zipfile.ZipFile(path) as archive:
        content = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    if not re.search(rb">0[0-9]+<", content):
        return {}
    found: dict[str, list[tuple[slice, slice, str]]] = {}
    cells: list[tuple[slice, slice, str]] = []
    top = 0
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if element.tag == f"{_ODS_TABLE}table":
            found[element.get(f"{_ODS_TABLE}name", "")], cells, top = cells, [], 0
        elif element.tag == f"{_ODS_TABLE}table-row":
            down, left = slice(top, top := top + int(element.get(f"{_ODS_TABLE}number-rows-repeated", 1))), 0
            for cell in element:
                across = slice(left, left := left + int(cell.get(f"{_ODS_TABLE}number-columns-repeated", 1)))
                text = cell.findtext(_ODS_TEXT, "")
                if re.fullmatch("0[0-9]+", text) and float(cell.get(_ODS_VALUE, "nan")) == float(text):
                    cells.append((down, across, text))
            element.clear()
    return found


def parquet(path: str, limits: Limits) -> Iterator[dict[str, Any]]:
    import pyarrow
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(path)
    about = file.metadata
    _check(limits, cells=about.num_rows * about.num_columns)
    _check(limits, bytes=sum(about.row_group(k).total_byte_size for k in range(about.num_row_groups)))
    table = file.read(use_threads=False)
    _check(limits, bytes=table.nbytes)
    columns = {name: table.column(k).to_pylist() for k, name in enumerate(table.column_names)}
    raw = [name for name, values in columns.items() if any(isinstance(value, bytes) for value in values)]
    binary = [name for name in raw if any(_NOT_TEXT.search(value or b"") for value in columns[name])]
    yield {
        "columns": columns | {name: _plain_wkb(columns[name]) for name in binary},
        "binary": binary,
        "encoded": [name for name in raw if name not in binary],
        "types": {
            column.path: json.loads(column.logical_type.to_json())
            for column in file.schema
            if column.path in binary
        },
        "metadata": {
            key.decode(errors="replace"): value.decode(errors="replace")
            for key, value in (about.metadata or {}).items()
        },
    }


def _plain_wkb(outlines: list[bytes | None]) -> list[bytes | None]:
    """Written afresh, without collections within collections: enough of those overflow GEOS's stack."""
    import shapely

    shapes = shapely.from_wkb(outlines, on_invalid="fix")
    for position, kind in enumerate(shapely.get_type_id(shapes)):
        is_collection = kind == shapely.GeometryType.GEOMETRYCOLLECTION
        if is_collection and kind in shapely.get_type_id(shapely.get_parts(shapes[position])):
            shapes[position] = None
    return shapely.to_wkb(shapes).tolist()


def geodatabase(path: str, limits: Limits) -> Iterator[dict[str, Any]]:
    import pyogrio

    layers = [name for name, _ in pyogrio.list_layers(path)]
    _check(limits, layers=len(layers))
    for name in layers:
        about, _, outlines, fields = pyogrio.raw.read(
            path, layer=name, force_2d=True, max_features=limits.features + 1, datetime_as_string=True
        )
        yield {
            "name": name,
            "columns": {h: values.tolist() for h, values in zip(about["fields"], fields, strict=True)},
            "shapes": None if outlines is None else outlines.tolist(),
            "crs": about["crs"],
        }


def _check(limits: Limits, **amounts: int) -> None:
    for name, amount in amounts.items():
        if amount > getattr(limits, name):
            raise OverLimit(name, amount)


def _plain(value: Any) -> Any:
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, Decimal):
        return int(value) if value == int(value) else float(value)
    return str(value)


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_BYTES, _MEMORY_BYTES))


def main(kind: str, path: str, *amounts: str) -> None:
    _limit_memory()
    warnings.simplefilter("ignore")
    limits = Limits(*map(int, amounts))
    reader = {"workbook": workbook, "parquet": parquet, "geodatabase": geodatabase}[kind]
    try:
        parts, size = [], 0
        for part in reader(path, limits):
            parts.append(json.dumps(part, default=_plain, separators=(",", ":")))
            # Spelled out, numbers and shapes take up to three times their room in the file.
            _check(limits, bytes=(size := size + len(parts[-1]) // 3), layers=len(parts))
        sys.stdout.write(f'{{"parts":[{",".join(parts)}]}}')
    except OverLimit as error:
        json.dump({"over": error.args}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
