"""An upload is bounded, and is data only. Every file that these tests point to is their own."""

import sqlite3
import zipfile
from contextlib import closing

import pytest

from solver.errors import InputError
from solver.intake.files import limits
from solver.intake.files.bundle import open_files
from solver.intake.files.table import File
from solver.region.read import read_region
from tests.uploads import UNITS, faults_of, geojson, gis_files, region_of, square, zipped

COLUMNS = {"id": ["a", "b"], "population": [1, 2]}


def table_of(count):
    return "id,lon,lat,population\n" + "".join(f"u{k},29.{k:05},41.5,1\n" for k in range(count))


@pytest.fixture
def small_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)


def test_too_many_units_are_refused_without_reading_them_all():
    data = table_of(limits.MAX_UNITS + 5_000).encode()
    assert len(open_files([File("u.csv", data)]).tables["u.csv"]) < limits.MAX_UNITS + 100
    assert "more than 50,000 units" in faults_of({"u.csv": data})


def test_a_long_table_that_is_not_the_units_is_read_to_its_end():
    pairs = "unit,site,km\n" + "01,02,1\n" * (limits.MAX_UNITS + 5_000) + "02,03,7\n"
    assert region_of({"u.csv": UNITS, "d.csv": pairs}).travel.distance.tolist() == [1, 7]


def test_a_file_on_disk_is_measured_before_it_is_read(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="over the limit of 100 MB"):
        read_region(tmp_path / "big.csv")


@pytest.mark.parametrize(
    "files",
    [
        {"a.zip": zipped({"u.csv": "0" * 10_001})},
        {"a.xlsx": zipped({"xl/sharedStrings.xml": "0" * 10_001})},
        {"a.zip": zipped({name: zipped({"u.csv": "0" * 6_000}) for name in ("b.zip", "c.zip")})},
    ],
)
def test_size_is_counted_unpacked_at_every_depth(small_limit, files):
    assert "counted unpacked" in faults_of(files)


@pytest.mark.parametrize(
    ("archive", "cause"),
    [
        (zipped({"b.zip": zipped({"c.zip": zipped({"u.csv": UNITS})})}), "nested more than 2 deep"),
        (zipped({f"{k}.csv": "" for k in range(101)}), "more than 100 files"),
        (zipped({"u.csv": UNITS}, zipfile.ZIP_BZIP2), "unusual way"),
        (zipped({"u.csv": UNITS})[:-30], "damaged"),
        *(
            (zipped({name: UNITS}), "points outside it")
            for name in ("../u.csv", "a\\..\\u.csv", "/u.csv", "C:u.csv")
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "zip",
)
def test_an_unreasonable_zip_is_refused(archive, cause):
    assert cause in faults_of({"a.zip": archive})


@pytest.mark.parametrize("suffix", ["vrt", "gpkg", "geojson", "csv", "shp"])
def test_a_pointer_to_another_file_is_not_followed_under_any_name(tmp_path, suffix):
    (tmp_path / "other.csv").write_text(UNITS, encoding="utf-8")
    pointer = (
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{tmp_path}/other.csv</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    ).encode()
    parts = ("shp", "shx", "dbf") if suffix == "shp" else (suffix,)
    bundle = open_files([File(f"a.{part}", pointer) for part in parts])
    assert not bundle.tables
    assert f"a.{suffix}" in str(bundle.faults[0])


def test_a_name_is_only_a_label(tmp_path):
    data = gis_files(tmp_path, "a.gpkg", [square(0), square(1)], COLUMNS, crs="EPSG:4326")["a.gpkg"]
    assert region_of({f"/vsizip/{tmp_path}/none.zip/a.gpkg": data}).ids == ("a", "b")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("CREATE VIEW v AS SELECT * FROM a", "views or linked tables"),
        ("CREATE VIRTUAL TABLE v USING fts5(x)", "views or linked tables"),
        ("UPDATE gpkg_spatial_ref_sys SET definition = '+init={folder}/x:1'", "refers to other files"),
    ],
)
def test_a_geopackage_may_hold_only_stored_rows(tmp_path, change, cause):
    gis_files(tmp_path, "a.gpkg", [square(0), square(1)], COLUMNS, crs="EPSG:4326")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database, database:
        database.execute(change.format(folder=tmp_path))
    assert cause in faults_of({"a.gpkg": (tmp_path / "a.gpkg").read_bytes()})


def test_a_coordinate_system_cannot_name_a_file(tmp_path):
    files = gis_files(tmp_path, "a.shp", [square(0), square(1)], COLUMNS, crs="EPSG:4326")
    definition = f"+proj=longlat +ellps=WGS84 +nadgrids={tmp_path}/grid.gsb"
    assert "refers to other files" in faults_of(files | {"a.prj": definition})
    assert "Give an EPSG code" in faults_of(files, crs=definition)


def test_a_link_in_geojson_is_ignored(tmp_path):
    (tmp_path / "utm.proj4").write_text("+proj=utm +zone=35")
    link = {"type": "link", "properties": {"href": (tmp_path / "utm.proj4").as_uri(), "type": "proj4"}}
    text = geojson(*((square(k), {"population": 1}) for k in range(2)), crs=link)
    assert region_of({"a.geojson": text}).lon.tolist() == [29.005, 29.015]
