"""`prepare --streets` in a town whose river, 500 m north of its edge, has one bridge far to the east."""

import json
from pathlib import Path

import numpy as np
import pytest
import shapely
from click.testing import CliRunner

from dashboard.cli import main
from dashboard.service.store import open_store
from dashboard.service.store.bundle import export_bundle, import_bundle
from dashboard.service.store.regions import load_region, save_upload
from solver.intake.streets import route
from solver.region.read import read_region
from tests.networks import Town, degrees, metres, table_of

PREPARE = "prepare units.csv --streets town.osm.pbf --walking-speed 6 --out out/town.csv"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    town = Town(tmp_path)
    town.street((0, 400), (2000, 400), (2000, 600), (0, 600), highway="primary")
    town.write("town.osm.pbf")
    Path("units.csv").write_text(table_of(a=(0, 400), b=(0, 600), c=(1000, 300)))
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


def notes_of(path):
    return "\n".join(map(str, read_region(path).notes))


def test_minutes_and_the_map_reach_the_other_commands_and_a_bundle(run, tmp_path):
    assert run(PREPARE).exit_code == 0
    assert "a,b,42\n" in Path("out/town.distances.csv").read_text()
    region = read_region("out/town.csv")
    assert "on foot at 6.0 km/h" in notes_of("out/town.csv")
    here, there = open_store(tmp_path / "here"), open_store(tmp_path / "there")
    key = save_upload(here, region, "owner")
    export_bundle(here, tmp_path / "bundle.zip", set())
    import_bundle(there, tmp_path / "bundle.zip")
    carried = load_region(there, key)
    assert (carried.travel.measure, carried.travel.between(np.array([0]), np.array([2]))) == ("min", 11)
    assert len(carried.base_map.levels[0].lines["main"]) == 1


def test_cells_practices_and_a_modelled_today_in_one_pass(run):
    area = shapely.transform(shapely.box(0, 0, 1000, 1000), lambda xy: np.column_stack(degrees(*xy.T)))
    feature = {"type": "Feature", "properties": {"id": "all", "population": 8000}}
    features = [feature | {"geometry": shapely.geometry.mapping(area)}]
    Path("area.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    practices = table_of(south=(100, 400), north=(900, 600)).replace(",population", "").replace(",1000", "")
    Path("practices.csv").write_text(practices)
    result = run("prepare area.geojson town.osm.pbf --cells 16 --practices practices.csv --out town.geojson")
    assert result.exit_code == 0, result.output
    region = read_region("town.geojson")
    north_of_the_river = metres(region.lon, region.lat)[1][region.today.unit] > 500
    assert len(region.today.unit) > 10
    assert ((region.today.centre == region.index["north"]) == north_of_the_river).all()


def test_preparing_again_keeps_no_note_of_times_that_are_gone(run):
    run(PREPARE)
    run("prepare out/town.csv --streets town.osm.pbf --travel drive --out car.csv")
    assert "by car" in notes_of("car.csv") and "on foot" not in notes_of("car.csv")
    run("prepare out/town.csv --out straight.csv")
    assert "on foot" not in notes_of("straight.csv")
    assert read_region("straight.csv").base_map == read_region("out/town.csv").base_map


def test_an_extract_can_give_the_map_alone(run):
    Path("km.csv").write_text("unit,site,km\na,b,7\n")
    run("prepare units.csv --streets town.osm.pbf --travel none --out straight.csv")
    run("prepare units.csv --streets town.osm.pbf --distances km.csv --out own.csv")
    straight, routed = read_region("straight.csv"), read_region("own.csv")
    assert (straight.travel, routed.travel.distance.tolist()) == (None, [7])
    assert straight.base_map.levels == routed.base_map.levels


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--streets cut.osm.pbf", "cut.osm.pbf is damaged or incomplete"),
        ("--streets units.csv", "Use a .osm.pbf or .osm file"),
        ("--travel drive", "Add --streets FILE"),
        ("cut.osm.pbf --streets town.osm.pbf", "Use one extract"),
        ("--streets town.osm.pbf --walking-speed 0", "from 1 to 10 km/h"),
        ("--streets town.osm.pbf --travel walk --distances km.csv", "not from both"),
    ],
)
def test_a_refusal_leaves_the_earlier_files(run, options, words):
    run(PREPARE)
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    Path("cut.osm.pbf").write_bytes(Path("town.osm.pbf").read_bytes()[:-9])
    Path("km.csv").write_text("unit,site,km\na,b,7\n")
    result = run(f"prepare units.csv {options} --out out/town.csv")
    assert result.exit_code == 2 and words in result.output
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


def test_ctrl_c_writes_nothing(run, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(route, "all_pairs", interrupted)
    assert run(PREPARE).exit_code != 0
    assert not Path("out").exists()
