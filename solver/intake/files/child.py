"""A program that reads one file with a compiled library, and prints its sheets or layers as JSON.

A file of a few kilobytes can make these libraries ask for gigabytes, and they abort their process
when refused. So they get a process of their own (see sandbox.py). It imports nothing of the project,
to start quickly.
"""

import json
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

_MEMORY_BYTES = 2_000_000_000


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
    cells = 0
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            _check(limits, cells=(cells := cells + (last_row + 1) * (last_column + 1)))
            yield {"name": about.name, "rows": sheet.to_python(skip_empty_area=False)}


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
    binary = [name for name, values in columns.items() if any(isinstance(value, bytes) for value in values)]
    yield {
        "columns": columns | {name: _plain_wkb(columns[name]) for name in binary},
        "binary": binary,
        "geo": (about.metadata or {}).get(b"geo", b"").decode(),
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
    return float(value) if isinstance(value, Decimal) else str(value)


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
