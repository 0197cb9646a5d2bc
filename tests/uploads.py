"""Small files as users hand them over, made in memory, and the draft that they give."""

import io
import json
import zipfile

import numpy as np
import openpyxl
import pyogrio
import shapely

from solver.intake.choices import Choices
from solver.intake.draft import draft_region
from solver.intake.files.bundle import open_files
from solver.intake.files.table import File
from solver.region.periods import suffixed_columns

UNITS = """\
id,name,lon,lat,population,young,old
01,Kadıköy,29.011,41.0125,1200,1000,200
02,Şifa Mah,29.02,41.015,2500,2000,500
03,Göztepe,29.035,41.02,13400,12000,1400
"""
PRACTICES = "id,name,lon,lat,max_gps\nP1,West,29.012,41.013,6\nP2,East,29.034,41.019,\n"


def draft_of(files, **choices):
    """`files` maps names to text or bytes."""
    given = [File(name, data.encode() if isinstance(data, str) else data) for name, data in files.items()]
    return draft_region(open_files(given, choices.get("encoding")), Choices(**choices))


def region_of(files, **choices):
    draft = draft_of(files, **choices)
    assert draft.region, "\n".join(map(str, draft.report.faults))
    return draft.region


def faults_of(files, **choices):
    draft = draft_of(files, **choices)
    assert draft.region is None
    return "\n".join(map(str, draft.report.faults))


def notes_of(region):
    return "\n".join(map(str, region.notes))


def listed(region):
    return {name: values.tolist() for name, values in suffixed_columns(region).items()}


def square(column, row=0, side=0.01, origin=(29, 41)):
    west, south = origin[0] + column * side, origin[1] + row * side
    return shapely.box(west, south, west + side, south + side)


def geojson(*features, **members):
    """Each feature is a shape (or None) and its properties."""
    rows = [
        {"type": "Feature", "geometry": shape and shape.__geo_interface__, "properties": properties}
        for shape, properties in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": rows} | members)


def squares(*people, **more):
    """GeoJSON of squares in a row, with ids A, B, C."""
    return geojson(
        *(
            (
                square(k),
                {"id": chr(65 + k), "population": count} | {name: cells[k] for name, cells in more.items()},
            )
            for k, count in enumerate(people)
        )
    )


def gis_files(folder, name, shapes, columns, **options):
    """A shapefile's parts or a GeoPackage, written by GDAL."""
    values = [
        np.array(cells, dtype=object if isinstance(cells[0], str) else None) for cells in columns.values()
    ]
    pyogrio.raw.write(
        folder / name,
        shapely.to_wkb(shapes),
        values,
        list(columns),
        geometry_type=shapes[0].geom_type,
        **options,
    )
    return {path.name: path.read_bytes() for path in folder.glob(f"{name.partition('.')[0]}.*")}


def workbook(sheets, edit=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    edit(book)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()
