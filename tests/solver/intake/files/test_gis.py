"""Shapefiles, GeoPackages and GeoJSON, in any coordinate system."""

import pytest
import shapely

from tests.uploads import faults_of, geojson, gis_files, listed, notes_of, region_of, square, zipped

# On UTM zone 33's central meridian, 15° east. Northing 5,761,038 m is 52° north.
IN_METRES = [square(k, side=1000, origin=(499_500, 5_760_538)) for k in range(2)]
COLUMNS = {"code": ["01", "02"], "name": ["Işıklar", "Größe"], "population": [10, 20]}


def assert_read(region):
    assert (region.ids, region.names) == (("01", "02"), ("Işıklar", "Größe"))
    assert listed(region) == {"population": [10, 20]}
    assert (region.lon[0], region.lat[0]) == pytest.approx((15, 52), abs=1e-4)
    assert region.shapes[0].contains(shapely.Point(15, 52))


@pytest.fixture
def shapefile(tmp_path):
    return gis_files(tmp_path, "areas.shp", IN_METRES, COLUMNS, crs="EPSG:25833", encoding="UTF-8")


def test_a_shapefile_loose_or_zipped(shapefile):
    assert_read(region_of(shapefile))
    assert_read(
        region_of({"areas.zip": zipped({f"gis/{name.upper()}": data for name, data in shapefile.items()})})
    )


@pytest.mark.parametrize("encoding", ["UTF-8", "CP1254"])
def test_a_shapefile_that_does_not_state_its_encoding(tmp_path, encoding):
    files = gis_files(tmp_path, "areas.shp", IN_METRES, COLUMNS, crs="EPSG:25833", encoding=encoding)
    del files["areas.cpg"]
    assert_read(region_of(files))


def test_a_missing_part_is_named(shapefile):
    del shapefile["areas.dbf"]
    assert "Add its .dbf too" in faults_of(shapefile)


def test_metres_without_a_system_are_asked_about(shapefile):
    del shapefile["areas.prj"]
    assert "Give its coordinate system" in faults_of(shapefile)
    assert_read(region_of(shapefile, crs="EPSG:25833"))


def test_degrees_labelled_as_utm_are_asked_about(tmp_path):
    files = gis_files(tmp_path, "areas.gpkg", [square(0), square(1)], COLUMNS, crs="EPSG:32635")
    assert "one is in degrees and the other in metres" in faults_of(files)
    assert region_of(files, crs="4326").lon.tolist() == [29.005, 29.015]


def test_a_system_of_another_country_is_refused(shapefile):
    assert "far outside the area" in faults_of(shapefile, crs="27700")


def test_a_geopackage_with_two_layers(tmp_path):
    gis_files(tmp_path, "town.gpkg", IN_METRES, COLUMNS, crs="EPSG:25833", layer="areas")
    point = [shapely.Point(15.001, 52.001)]
    files = gis_files(tmp_path, "town.gpkg", point, {"id": ["P"]}, crs="EPSG:4326", layer="practices")
    assert region_of(files).ids == ("01", "02", "P")


def test_web_mercator_is_accepted(tmp_path):
    shapes = [square(k, side=1000, origin=(-500, -500)) for k in range(5, 7)]
    region = region_of(gis_files(tmp_path, "areas.gpkg", shapes, COLUMNS, crs="EPSG:3857"))
    assert region.lon[0] == pytest.approx(5000 / 111_319.49, abs=1e-6)


def test_geojson_in_a_named_system_or_in_none():
    features = [
        (shape, {name: values[k] for name, values in COLUMNS.items()}) for k, shape in enumerate(IN_METRES)
    ]
    system = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25833"}}
    assert_read(region_of({"a.geojson": geojson(*features, crs=system)}))
    assert "Give its coordinate system" in faults_of({"a.geojson": geojson(*features)})


def test_an_outline_that_crosses_itself_is_repaired_and_listed():
    bow_tie = shapely.Polygon([(29, 41), (29.01, 41.01), (29.01, 41), (29, 41.01)])
    files = {
        "a.geojson": geojson(
            (square(1), {"id": "A", "population": 1}), (bow_tie, {"id": "B", "population": 2})
        )
    }
    region = region_of(files)
    assert region.shapes[1].area == pytest.approx(0.01**2 / 2)
    assert "repaired in rows 2 (B)" in notes_of(region)


def test_rows_without_a_usable_shape_are_named():
    shapes = [square(0), None, shapely.LineString([(29, 41), (30, 41)]), square(1)]
    files = {
        "a.geojson": geojson(*((shape, {"id": f"u{k}", "population": 5}) for k, shape in enumerate(shapes)))
    }
    assert "rows 2 (u1), 3 (u2) have no usable" in faults_of(files)
    assert region_of(files, skip_unmatched=True).ids == ("u0", "u3")


@pytest.mark.parametrize("name", ["areas.shp", "areas.dbf"])
def test_a_part_that_is_cut_short_gives_a_message(shapefile, name):
    assert "areas.shp" in faults_of(shapefile | {name: shapefile[name][:110]})
