"""The same town from every format of shapes, or a message with the cure."""

import gzip
import json
import sqlite3
from contextlib import closing

import pyproj
import pytest
import shapely

from solver.errors import InputError
from solver.intake.files import gis, limits
from solver.intake.files.bundle import load, open_files
from solver.intake.files.table import File
from solver.region.read import read_region
from tests.formats import COLUMNS, RECORDS, SHAPES, geodatabase, kml, parquet, placemark, topology, town_kml
from tests.uploads import faults_of, geojson, gis_files, listed, notes_of, region_of, zipped

TO_UTM = pyproj.Transformer.from_crs(4326, 32635, always_xy=True).transform
IN_UTM = shapely.transform(SHAPES, TO_UTM, interleaved=False)
WKB = shapely.to_wkb(SHAPES).tolist()


def with_column(header, texts):
    rows = (
        f'"{text}",{r["id"]},{r["name"]},{r["population"]}\n' for text, r in zip(texts, RECORDS, strict=True)
    )
    return f"{header},id,name,population\n" + "".join(rows)


def assert_town(region):
    assert list(region.ids[:3]) == COLUMNS["id"]
    assert list(region.names[:3]) == COLUMNS["name"]
    assert listed(region)["population"][:3] == COLUMNS["population"]
    for read, written in zip(region.shapes, SHAPES, strict=False):
        assert read.symmetric_difference(written).area < written.area / 1000


FILES = {
    "google.kml": town_kml(),
    "gdal.kml": town_kml("SimpleData"),
    "arcgis.kmz": zipped({"doc.kml": town_kml("balloon"), "icon.png": b"\x89PNG"}),
    "turkish.kml": town_kml().replace("UTF-8", "windows-1254").encode("cp1254"),
    "folders.kml": kml(
        "".join(f"<Folder>{placemark(*pair)}</Folder>" for pair in zip(RECORDS, SHAPES, strict=True))
    ),
    "town.topojson": json.dumps(topology()),
    "town.geojson.gz": gzip.compress(geojson(*zip(SHAPES, RECORDS, strict=True)).encode()),
    "wkt.csv": with_column("the_geom", [shape.wkt for shape in SHAPES]),
    "long outlines.csv": with_column("WKT", [shape.segmentize(5e-6).wkt for shape in SHAPES]),
    "ewkt.csv": with_column("geom", [f"SRID=32635;{shape.wkt}" for shape in IN_UTM]),
    "portal.csv": with_column("Geo Shape", [shapely.to_geojson(s).replace('"', '""') for s in SHAPES]),
}


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_town(name):
    assert_town(region_of({name: FILES[name]}))


def test_points_beside_areas_are_a_layer_of_their_own():
    practice = placemark({"id": "P1", "name": "West"}, shapely.Point(29.011, 41.005))
    text = town_kml().replace("</Document>", f"<Folder><name>Practices</name>{practice}</Folder></Document>")
    assert region_of({"town.kml": text}).ids == ("A", "B", "C", "P1")
    content = topology()
    content["objects"]["practices"] = {"type": "Point", "coordinates": [11, 5], "properties": {"id": "P1"}}
    assert region_of({"town.json": json.dumps(content)}).lon[3] == pytest.approx(29.011)


def test_a_broken_shape_is_named_by_its_row():
    content = topology()
    content["objects"]["areas"]["geometries"][1]["arcs"] = [[99]]
    assert "rows 2 (B)" in faults_of({"town.json": json.dumps(content)})
    assert "rows 3 (C)" in faults_of({"town.kml": town_kml().replace("29.03", "east")})


def test_geoparquet_in_a_system_without_a_code():
    system = pyproj.CRS(32635).to_json_dict()
    del system["id"]
    columns = COLUMNS | {"geometry": shapely.to_wkb(IN_UTM).tolist(), "bbox": [{"xmin": 0.0}] * 3}
    assert_town(region_of({"town.parquet": parquet(columns, crs=system)}))


def test_geoparquet_with_arrows_own_shapes():
    rings = [
        [[{"x": x, "y": y} for x, y in ring] for ring in s.__geo_interface__["coordinates"]] for s in SHAPES
    ]
    assert_town(region_of({"town.parquet": parquet(COLUMNS | {"geometry": rings}, encoding="polygon")}))


def test_plain_parquet_is_a_table():
    shapes = geojson(*((shape, {"id": r["id"]}) for shape, r in zip(SHAPES, RECORDS, strict=True)))
    assert_town(region_of({"shapes.geojson": shapes, "people.parquet": parquet(COLUMNS)}))


@pytest.fixture(scope="module")
def town_gdb(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gdb")
    practices = [shapely.Point(29.011, 41.005)], {"id": ["P1"]}, "EPSG:4326"
    return folder, geodatabase(folder, {"areas": (IN_UTM, COLUMNS, "EPSG:32635"), "practices": practices})


def test_a_zipped_geodatabase_gives_its_layers(town_gdb):
    region = region_of({"town.zip": zipped(town_gdb[1])})
    assert_town(region)
    assert (region.name, region.ids[3]) == ("town", "P1")
    assert "not read" not in notes_of(region)


def test_a_geodatabase_is_a_folder_on_disk(town_gdb):
    assert_town(read_region(town_gdb[0] / "town.gdb"))
    assert load(town_gdb[0]) == load(town_gdb[0] / "town.gdb")


def test_a_part_of_a_geodatabase_asks_for_the_whole(town_gdb):
    assert "Zip the .gdb folder" in faults_of(
        {"a00000009.gdbtable": town_gdb[1]["town.gdb/a00000009.gdbtable"]}
    )


@pytest.mark.parametrize(
    "files",
    [
        {"people.tif": b"II*\0"},
        {"people.txt": "ncols 2\nnrows 1\nxllcorner 0\n"},
        {"a.zip": zipped({"people.asc": "NCOLS 2", "people.prj": "GEOGCS[]", "readme.pdf": "%PDF"})},
    ],
    ids=["tiff", "text", "zipped"],
)
def test_a_raster_is_called_one(files):
    assert "is a raster" in faults_of(files)
    assert "Raster pixels to points" in faults_of(files)


@pytest.mark.parametrize(
    ("encoding", "cpg", "chosen"),
    [
        ("CP1254", "ANSI 1254", None),
        ("CP1254", "88599", None),
        ("CP1254", "", None),
        ("UTF-8", "65001", None),
        ("UTF-8", "1252", None),
        ("CP857", "OEM 857\r\n", None),
        ("CP857", "UTF-8", "cp857"),
        ("CP857", "1252", "cp857"),
    ],
)
def test_a_shapefiles_letters(tmp_path, encoding, cpg, chosen):
    files = gis_files(tmp_path, "a.shp", SHAPES, COLUMNS, crs="EPSG:4326", encoding=encoding)
    assert_town(region_of(files | {"a.cpg": cpg}, encoding=chosen))


def test_a_name_cut_within_a_letter_loses_only_that_letter(tmp_path):
    files = gis_files(
        tmp_path, "a.shp", SHAPES, COLUMNS | {"gelir_ortX": [1, 2, 3]}, crs="EPSG:4326", encoding="UTF-8"
    )
    files["a.dbf"] = files["a.dbf"].replace(b"ortX", b"ort\xc4").replace(b"& Co", b"& C\xc3")
    table = open_files([File(*file) for file in files.items()]).tables["a.shp"]
    assert list(table.columns)[-1] == "gelir_ort"
    assert table.columns["name"] == ["Işıklar", "Größe", "Leith & C"]


def test_a_geopackage_with_the_standards_views(tmp_path):
    gis_files(tmp_path, "a.gpkg", SHAPES, COLUMNS, crs="EPSG:4326")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database, database:
        for view in ("st_spatial_ref_sys", "spatial_ref_sys", "st_geometry_columns"):
            database.execute(f"CREATE VIEW {view} AS SELECT * FROM gpkg_spatial_ref_sys")
    assert_town(read_region(tmp_path / "a.gpkg"))


def test_a_layer_with_too_many_features_is_refused_only_if_it_is_used(tmp_path, monkeypatch):
    for module in (limits, gis):
        monkeypatch.setattr(module, "MAX_UNITS", 3)
    gis_files(tmp_path, "a.gpkg", SHAPES * 2, {"floors": [1] * 6}, crs="EPSG:4326", layer="buildings")
    files = gis_files(tmp_path, "a.gpkg", SHAPES, COLUMNS, crs="EPSG:4326", layer="areas")
    tables = open_files([File("a.gpkg", files["a.gpkg"])]).tables
    assert len(tables["a.gpkg: areas"].whole()) == 3
    with pytest.raises(InputError, match="buildings has more than 3 units"):
        tables["a.gpkg: buildings"].whole()


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Konum", "{1}, {0}"), ("location", "({1} {0})"), ("lon_lat", "{0};{1}"), ("geom", "POINT ({0} {1})")],
)
def test_coordinates_in_one_cell(header, cell):
    points = [(29.01, 41.02), (29.02, 41.03), (29.03, 41.01)]
    region = region_of({"u.csv": with_column(header, [cell.format(*point) for point in points])})
    assert list(zip(region.lon, region.lat, strict=True)) == points


@pytest.mark.parametrize("form", ["CRS3035RES1000mN3210000E432{}000", "1kmN3210E432{}"])
def test_a_grid_id_gives_its_square(form):
    """The system's origin, 10° east and 52° north, is at E 4,321,000 and N 3,210,000."""
    region = region_of({"u.csv": with_column("GRD", [form.format(k) for k in (1, 2, 3)])})
    assert region.shapes[0].bounds == pytest.approx((10, 52, 10.01456, 52.00899), abs=1e-4)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("lat;lon", "30°03'36\"S;51° 13.5′ W"),
        ("enlem;boylam", "-30°03'36'';51,225°B"),
        ("place", "30°03'36.0\"S 51°13'30.0\"W"),
        ("place", "51.225° W, 30.06° S"),
        ("geometry", "c(-51.225, -30.06)"),
    ],
)
def test_coordinates_with_minutes_or_points_of_the_compass(headers, cells):
    region = region_of({"u.csv": f"id;{headers};population\nA;{cells};5\nB;{cells};6\n"})
    assert (region.lon[0], region.lat[0]) == pytest.approx((-51.225, -30.06))


def test_a_grid_id_names_the_system_of_the_metres_beside_it():
    text = "cell;x_mp;y_mp;population\nCRS3035RES100mN3210000E4321000;4321000;3210000;5\n"
    text += "CRS3035RES100mN3210100E4321000;4321050;3210150;6\n"
    region = region_of({"u.csv": text})
    assert (region.lon[0], region.lat[0]) == pytest.approx((10, 52))
    assert "does not say in which system" in faults_of({"u.csv": text.replace(";4321000;", ";568000;")})


def test_esri_json_is_called_that():
    text = '{"features": [{"attributes": {"population": 5}, "geometry": {"x": 29, "y": 41}}]}'
    assert "Download it as GeoJSON" in faults_of({"u.json": text})
