"""KML, TopoJSON, Parquet, geodatabases and spreadsheets are bounded too, and follow no link."""

import gzip
import json

import pytest

from solver.intake.files import limits
from tests.formats import COLUMNS, SHAPES, geodatabase, kml, ods, parquet, topology, town_kml
from tests.uploads import faults_of, region_of, zipped


def test_a_link_in_kml_is_not_followed(tmp_path):
    (tmp_path / "other.kml").write_text(town_kml(), encoding="utf-8")
    link = f"<NetworkLink><Link><href>{(tmp_path / 'other.kml').as_uri()}</href></Link></NetworkLink>"
    assert "links are never followed" in faults_of({"a.kml": kml(link)})
    assert len(region_of({"a.kml": town_kml().replace("</Document>", link + "</Document>")})) == 3


def test_an_entity_in_kml_is_not_expanded(tmp_path):
    (tmp_path / "name.txt").write_text("Moda")
    entity = f'<!DOCTYPE kml [<!ENTITY other SYSTEM "{(tmp_path / "name.txt").as_uri()}">]>'
    text = town_kml().replace("<kml", entity + "<kml").replace("Größe", "&other;")
    assert "defines XML entities" in faults_of({"a.kml": text})


def test_endless_nesting_gets_a_message():
    assert "damaged at line 2" in faults_of({"a.kml": kml("<Placemark>" * 1000 + "</Placemark>" * 1000)})
    nested = b"\x01\x07\0\0\0\x01\0\0\0" * 200_000 + SHAPES[0].wkb
    data = parquet(COLUMNS | {"geometry": [nested, SHAPES[1].wkb, SHAPES[2].wkb]})
    assert "a.parquet" in faults_of({"a.parquet": data})


def often_used_arc():
    content = topology()
    content["objects"]["areas"]["geometries"][2]["arcs"] = [[[4] * 200]]
    return json.dumps(content)


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("a.kmz", lambda: zipped({"doc.kml": " " * 10_001})),
        ("a.ods", lambda: zipped({"content.xml": " " * 10_001})),
        ("a.xls", lambda: zipped({"xl/sharedStrings.xml": " " * 10_001})),
        ("a.csv.gz", lambda: gzip.compress(b" " * 10_001)),
        ("a.json", often_used_arc),
        ("a.parquet", lambda: parquet({"id": ["x" * 1_000] * 100})),
    ],
)
def test_size_is_counted_unpacked(monkeypatch, name, make):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    assert len(data := make()) < 10_000
    assert "counted unpacked" in faults_of({name: data})


def test_repeated_cells_count_towards_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 5_000)
    assert "more than 5,000 cells" in faults_of({"a.ods": ods([[1]], repeats=100)})


@pytest.mark.parametrize(
    "name", ["a.xls", "a.xlsx", "a.ods", "a.parquet", "a.kml", "a.kmz", "a.topojson", "a.gz"]
)
def test_another_kind_of_file_under_its_name_gets_a_message(name):
    assert name in faults_of({name: b"\xd0\xcf\x11\xe0" + bytes(range(256))})


def test_a_coordinate_system_in_parquet_cannot_name_a_file(tmp_path):
    system = {"type": "BoundCRS", "remarks": f"+proj=longlat +nadgrids={tmp_path}/grid.gsb"}
    data = parquet(COLUMNS | {"geometry": [shape.wkb for shape in SHAPES]}, crs=system)
    assert "refers to other files" in faults_of({"a.parquet": data})


def test_a_geodatabase_holds_only_its_own_tables(tmp_path):
    files = geodatabase(tmp_path, {"areas": (SHAPES, COLUMNS, "EPSG:4326")})
    table = "town.gdb/a00000009.gdbtable"
    system = f'EXTENSION["PROJ4","+proj=longlat +nadgrids={tmp_path}/grid.gsb"]'.encode("utf-16-le")
    assert "refers to other files" in faults_of({"a.zip": zipped(files | {table: files[table] + system})})
    assert "not what its name says" in faults_of({"a.zip": zipped(files | {table: "<OGRVRTDataSource/>"})})
