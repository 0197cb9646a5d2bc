"""Files as servers and GIS programs leave them: cut short, still open, or with their ids kept apart."""

import io
import json
import sqlite3
from contextlib import closing

import pyarrow as pa
import pyarrow.parquet as pq
import pyproj
import pytest
import shapely

from solver.intake.files.bundle import load, open_files
from solver.intake.files.table import File
from tests.uploads import faults_of, gis_files, listed, notes_of, region_of, square, squares, zipped

SHAPES = [square(k) for k in range(3)]
PEOPLE = [700, 800, 900]


def tables_of(name, data):
    bundle = open_files([File(name, data.encode() if isinstance(data, str) else data)])
    assert not bundle.faults
    return bundle.tables


def reply(**members):
    return {"a.geojson": json.dumps(json.loads(squares(*PEOPLE)) | members)}


@pytest.mark.parametrize(
    "members",
    [
        {"exceededTransferLimit": True},
        {"properties": {"exceededTransferLimit": True}},
        {"numberMatched": 40, "numberReturned": 3},
        {"numberMatched": "unknown", "totalFeatures": "40"},
        {"links": [{"rel": "next", "href": "?offset=3"}]},
    ],
    ids=str,
)
def test_a_reply_that_its_server_cut_short_is_refused(members):
    assert "a.geojson was cut short" in faults_of(reply(**members))


def test_a_whole_reply_is_read():
    files = reply(exceededTransferLimit=False, numberMatched=3, links=[{"rel": "next"}])
    assert listed(region_of(files))["population"] == PEOPLE


@pytest.mark.parametrize("extra", [[0, None], [12.5, 3], [None]], ids=str)
def test_heights_and_measures_in_geojson_are_passed_over(extra):
    content = json.loads(squares(*PEOPLE))
    for feature in content["features"]:
        for position in feature["geometry"]["coordinates"][0][1:-1]:
            position[:] = [str(position[0]), position[1], *extra]
    assert all(shapely.equals(tables_of("a.json", json.dumps(content))["a.json"].shapes, SHAPES))


def test_edits_in_a_wal_file_count_and_the_users_files_stay_as_they_are(tmp_path):
    gis_files(
        tmp_path,
        "a.gpkg",
        SHAPES,
        {"code": list("ABC"), "population": PEOPLE},
        crs="EPSG:4326",
        layer="a",
        SPATIAL_INDEX="NO",
    )
    with closing(sqlite3.connect(tmp_path / "a.gpkg", isolation_level=None)) as still_open:
        still_open.execute("PRAGMA journal_mode = WAL")
        still_open.execute("UPDATE a SET population = 750 WHERE code = 'A'")
        files = dict(load(tmp_path / "a.gpkg"))
        for given in (files, dict(load(tmp_path)), {"a.zip": zipped(files)}):
            assert listed(region_of(given))["population"] == [750, 800, 900]
        assert dict(load(tmp_path / "a.gpkg")) == files
    assert "a.gpkg-wal lies beside it" in notes_of(region_of({"a.gpkg": files["a.gpkg"]}))
    assert "Add the .gpkg file too" in faults_of({"a.gpkg-wal": files["a.gpkg-wal"]})


@pytest.mark.parametrize(
    ("key", "columns", "ids"),
    [
        ("ward_no", {"ward_no": [4, 7, 9]}, ("4", "7", "9")),
        ("id", {"id": [1, 2, 3], "name": list("ABC")}, ("1", "2", "3")),
        ("id", {"id": [1, 2, 3], "LSOA21CD": list("ABC")}, ("A", "B", "C")),
        ("fid", {"fid": [5, 6, 9], "code": list("ABC")}, ("A", "B", "C")),
        ("fid", {"name": list("ABC")}, ("A", "B", "C")),
    ],
)
def test_a_primary_key_is_the_id_unless_it_only_counts_rows(tmp_path, key, columns, ids):
    files = gis_files(tmp_path, "a.gpkg", SHAPES, columns | {"population": PEOPLE}, crs="EPSG:4326", FID=key)
    assert region_of(files).ids == ids


def placemark(column, declared=True, **values):
    ring = " ".join(f"{x},{y}" for x, y in square(column).exterior.coords)
    form = "<SimpleData name='{}'>{}</SimpleData>" if declared else "<Data name='{}'><value>{}</value></Data>"
    data = "".join(form.format(*pair) for pair in values.items())
    data = f"<SchemaData schemaUrl='#wards'>{data}</SchemaData>" if declared else data
    outline = f"<outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing></outerBoundaryIs>"
    return f"<Placemark><ExtendedData>{data}</ExtendedData><Polygon>{outline}</Polygon></Placemark>"


def kml(**folders):
    types = {"id": "string", "population": "double", "note": "string"}
    fields = "".join(f"<SimpleField name='{name}' type='{kind}'/>" for name, kind in types.items())
    body = "".join(f"<Folder><name>{name}</name>{marks}</Folder>" for name, marks in folders.items())
    return f"<kml><Document><Schema id='wards'>{fields}</Schema>{body}</Document></kml>"


@pytest.mark.parametrize("declared", [True, False])
def test_folders_of_the_same_things_are_one_layer_whatever_they_are_called(declared):
    text = kml(
        Quay=placemark(0, declared, id="A", population=700, note="new"),
        Park=placemark(1, declared, id="B", population=800),
        Woods=placemark(5, False, id="W"),
    )
    assert [table.texts("id") for table in tables_of("a.kml", text).values()] == [["A", "B"], ["W"]]


def test_a_declared_double_is_never_thousands():
    text = kml(Quay=placemark(0, id="A", population="121.375") + placemark(1, id="B", population="85"))
    assert listed(region_of({"a.kml": text}))["population"] == pytest.approx([121.375, 85], abs=0.5)


def test_a_kmz_has_a_document_for_each_layer_and_one_that_points_to_them():
    index = "<kml><Document><NetworkLink><Link><href>{}</href></Link></NetworkLink></Document></kml>"
    files = {
        "doc.kml": index.format("layers/wards.kml"),
        "style/style.kml": "<kml><Document><Style/></Document></kml>",
        "layers/wards.kml": kml(Quay=placemark(0, id="A", population=700)),
        "layers/parks.kml": kml(Quay=placemark(1, False, id="P")),
    }
    assert list(tables_of("a.kmz", zipped(files))) == ["a.kmz: wards", "a.kmz: parks"]
    files["doc.kml"] = index.format("https://example.invalid/more.kml")
    assert "links are never followed" in faults_of({"a.kmz": zipped(files)})


def parquet(table):
    pq.write_table(table, buffer := io.BytesIO())
    return {"a.parquet": buffer.getvalue()}


POINTS = {"lon": [29.0, 29.1, 29.2], "lat": [41.0] * 3, "population": PEOPLE}


@pytest.mark.parametrize(
    ("index", "name"), [(range(10, 16, 2), "code"), (["A", "B", "C"], None)], ids=["range", "unnamed"]
)
def test_a_pandas_index_gives_the_ids(index, name):
    import pandas as pd

    table = pa.Table.from_pandas(pd.DataFrame(POINTS, pd.Index(index, name=name)))
    assert region_of(parquet(table)).ids == tuple(map(str, index))


def test_parquets_text_may_be_stored_as_bytes():
    names = ["Şile".encode(), None, b"Ada"]
    region = region_of(parquet(pa.table({"id": [b"01\0", b"02\0", b"003"], "name": names} | POINTS)))
    assert (region.ids, region.names[0]) == (("01", "02", "003"), "Şile")


@pytest.mark.parametrize("crs", ["EPSG:27700", pyproj.CRS(27700).to_json_dict()], ids=["code", "PROJJSON"])
def test_parquets_own_geometry_type_states_its_system(crs):
    class Wkb(pa.ExtensionType):
        def __arrow_ext_serialize__(self):
            return json.dumps({"crs": crs}).encode()

        @classmethod
        def __arrow_ext_deserialize__(cls, storage, _):
            return cls(storage, "geoarrow.wkb")

    outlines = pa.array([square(k, side=500, origin=(400_000, 300_000)).wkb for k in range(3)])
    column = Wkb(pa.binary(), "geoarrow.wkb").wrap_array(outlines)
    region = region_of(parquet(pa.table({"id": list("ABC"), "population": PEOPLE, "outline": column})))
    assert (region.lon[0], region.lat[0]) == pytest.approx((-2, 52.6), abs=0.01)


def test_numbers_that_an_ods_shows_with_leading_zeros_keep_them():
    def cell(shown, repeats=1):
        kind = f'"float" office:value="{int(shown)}"' if shown.isdigit() else '"string"'
        start = f'<table:table-cell table:number-columns-repeated="{repeats}" office:value-type={kind}>'
        return f"{start}<text:p>{shown}</text:p></table:table-cell>"

    rows = "".join(
        f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'
        for repeats, cells in [
            (2, "<table:table-cell/>"),
            (1, "".join(map(cell, ["men", "women", "id"]))),
            (1, cell("40", 2) + cell("00107")),
            (1, cell("50", 2) + cell("10108")),
        ]
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    sheet = f'<office:spreadsheet><table:table table:name="S">{rows}</table:table></office:spreadsheet>'
    body = f"<office:body>{sheet}</office:body>"
    book = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
    }
    assert tables_of("a.ods", zipped(book))["a.ods"].columns == {
        "men": [40, 50],
        "women": [40, 50],
        "id": ["00107", 10108],
    }


@pytest.mark.parametrize(
    "text",
    [
        'name lon lat population\n"Old Quay" 29.01 41.01 700\nMill 29.02 41.02 800\n',
        'name lon lat population \r\n"Old Quay" 29,01 41,01 700 \r\nMill 29,02 41,02 800 \r\n',
        "name      lon    lat    population\n--------  -----  -----  ---\n"
        "Old Quay  29.01  41.01  700\n  Mill    29.02  41.02  800",
        '# Made up, in 2021\n# name lon lat population\n"Old Quay" 29.01 41.01 700\nMill 29.02 41.02 800'
        "\nSource: none",
        '"name" "lon" "lat" "population"\n"1" "Old Quay" 29.01 41.01 700\n"2" "Mill" 29.02 41.02 800\n',
    ],
    ids=["plain", "decimal commas", "lined up", "comments", "R"],
)
def test_values_parted_by_spaces(text):
    region = region_of({"a.txt": text})
    assert (region.names, listed(region)["population"]) == (("Old Quay", "Mill"), [700, 800])
    assert region.lon.tolist() == [29.01, 29.02]


@pytest.mark.parametrize("row", ["Old Quay 29.03 41.03 900", "29.03 41.03 900"])
def test_a_spaced_row_whose_values_would_shift_is_refused(row):
    text = f"name lon lat population\nA 29.01 41.01 700\nB 29.02 41.02 800\n{row}\n"
    assert "parted by spaces, but row 4" in faults_of({"a.txt": text})


@pytest.mark.parametrize("header", ["", "People by ward\nward,people\n"])
def test_spaces_within_names_part_nothing(header):
    table = tables_of("a.csv", header + "Ward 1,120\nWard 2,130\nWard 3,140\n")["a.csv"]
    assert (table.separator, len(table.columns)) == (",", 2)
