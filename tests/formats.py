"""One small town, written in each format that is read. Ids are A, B and C; A has a lake."""

import io
import json
import re
import zipfile
from xml.sax.saxutils import escape

import shapely

from tests.uploads import square, zipped

LAKE = shapely.box(29.002, 41.002, 29.004, 41.004)
SHAPES = [square(0).difference(LAKE), square(1), square(2)]
COLUMNS = {"id": ["A", "B", "C"], "name": ["Işıklar", "Größe", "Leith & Co"], "population": [1200, 2500, 900]}
RECORDS = [dict(zip(COLUMNS, values, strict=True)) for values in zip(*COLUMNS.values(), strict=True)]


def kml_shape(shape):
    def line(points):
        return "<coordinates>\n" + " ".join(f"{x},{y},0" for x, y in points.coords) + "\n</coordinates>"

    if shape.geom_type == "Point":
        return f"<Point>{line(shape)}</Point>"
    rings = [("outer", shape.exterior), *(("inner", ring) for ring in shape.interiors)]
    sides = (f"<{side}BoundaryIs><LinearRing>{line(r)}</LinearRing></{side}BoundaryIs>" for side, r in rings)
    return f"<Polygon>{''.join(sides)}</Polygon>"


def placemark(record, shape, style="Data"):
    """Its fields as Google writes them (Data), as GDAL does (SimpleData) or as ArcGIS does (balloon)."""
    fields = {key: escape(str(value)) for key, value in record.items() if key != "name"}
    inside = {
        "Data": "".join(f'<Data name="{k}"><value>{v}</value></Data>' for k, v in fields.items()),
        "SimpleData": "".join(f'<SimpleData name="{k}">{v}</SimpleData>' for k, v in fields.items()),
        "balloon": "".join(
            f"<tr bgcolor='#eee'>\n<td>{k}</td>\n<td>{v}</td></tr>" for k, v in fields.items()
        ),
    }[style]
    if style == "balloon":
        table = f"<table><tr><td>Title</td></tr><tr><td><table>{inside}</table></td></tr></table>"
        data = f"<description><![CDATA[<html><body>{table}</body></html>]]></description>"
    else:
        data = f"<ExtendedData>{inside}</ExtendedData>"
    return f"<Placemark><name>{escape(record['name'])}</name>{data}{kml_shape(shape)}</Placemark>"


def kml(body):
    root = '<kml xmlns="http://www.opengis.net/kml/2.2"><Document xsi:schemaLocation="undeclared">'
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{root}{body}</Document></kml>'


def town_kml(style="Data", records=RECORDS, shapes=SHAPES):
    return kml("".join(placemark(*pair, style) for pair in zip(records, shapes, strict=True)))


def topology():
    """In steps of 0.001°. The borders between the squares are shared, and one is used backwards."""
    arcs = [
        [[10, 0], [0, 10]],
        [[10, 10], [-10, 0], [0, -10], [10, 0]],
        [[2, 2], [0, 2], [2, 0], [0, -2], [-2, 0]],
        [[10, 0], [10, 0], [0, 10], [-10, 0]],
        [[20, 0], [10, 0], [0, 10], [-10, 0], [0, -10]],
    ]
    outlines = [("Polygon", [[0, 1], [2]]), ("Polygon", [[3, ~0]]), ("MultiPolygon", [[[4]]])]
    members = [
        {"type": kind, "arcs": arcs_used, "properties": record}
        for (kind, arcs_used), record in zip(outlines, RECORDS, strict=True)
    ]
    return {
        "type": "Topology",
        "transform": {"scale": [0.001, 0.001], "translate": [29, 41]},
        "objects": {"areas": {"type": "GeometryCollection", "geometries": members}},
        "arcs": arcs,
    }


def parquet(columns, **geometry):
    """With a column named geometry it is GeoParquet, and `geometry` describes that column."""
    import pyarrow
    import pyarrow.parquet

    table = pyarrow.table(columns)
    if "geometry" in columns:
        geo = {
            "version": "1.1.0",
            "primary_column": "geometry",
            "columns": {"geometry": {"encoding": "WKB"} | geometry},
        }
        table = table.replace_schema_metadata({"geo": json.dumps(geo)})
    pyarrow.parquet.write_table(table, buffer := io.BytesIO(), compression="zstd")
    return buffer.getvalue()


def geodatabase(folder, layers):
    """Its files by their paths. `layers` maps names to shapes, columns and a coordinate system."""
    import numpy as np
    import pyogrio

    for layer, (shapes, columns, crs) in layers.items():
        values = [
            np.array(cells, dtype=object if isinstance(cells[0], str) else "int32")
            for cells in columns.values()
        ]
        pyogrio.raw.write(
            folder / "town.gdb",
            shapely.to_wkb(shapes),
            values,
            list(columns),
            driver="OpenFileGDB",
            layer=layer,
            geometry_type=shapes[0].geom_type,
            crs=crs,
        )
    return {f"town.gdb/{path.name}": path.read_bytes() for path in (folder / "town.gdb").iterdir()}


def ods(rows, repeats=1):
    def cell(value):
        if isinstance(value, str):
            text = f"<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        repeated = f'table:number-columns-repeated="{min(repeats, 16_000)}"'
        return f'<table:table-cell {repeated} office:value-type="float" office:value="{value}"/>'

    body = "".join(
        f'<table:table-row table:number-rows-repeated="{repeats}">{"".join(map(cell, row))}</table:table-row>'
        for row in rows
    )
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    table = f'<table:table table:name="Areas">{body}</table:table>'
    sheet = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}>{sheet}</office:document-content>",
        }
    )


def rewritten(archive, *changes):
    """A zip, such as a workbook, with each (old, new) replaced in all its files."""
    with zipfile.ZipFile(io.BytesIO(archive)) as packed:
        files = {name: _one_spelling(packed.read(name).decode()) for name in packed.namelist()}
    for old, new in changes:
        assert any(old in text for text in files.values()), old
        files = {name: text.replace(old, new) for name, text in files.items()}
    return zipped(files)


def _one_spelling(xml):
    """openpyxl spells empty values and accents differently where lxml is installed."""
    return re.sub(r"&#(\d{3,});", lambda found: chr(int(found[1])), re.sub("<v></v>|<v/>", "<v />", xml))


def strict(workbook):
    usual, purl = "http://schemas.openxmlformats.org/", "http://purl.oclc.org/ooxml/"
    return rewritten(
        workbook,
        (f"{usual}spreadsheetml/2006/main", f"{purl}spreadsheetml/main"),
        (f"{usual}officeDocument/2006/relationships", f"{purl}officeDocument/relationships"),
    )
