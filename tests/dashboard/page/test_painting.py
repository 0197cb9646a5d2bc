"""What the maps fetch is worked out once, and kept by the browser."""

import gzip
import json

import flask
import pytest

from dashboard.page.map import painting
from dashboard.service.planner import open_planner
from solver.region.base_map import BaseMap
from tests import practices


@pytest.fixture
def planner(tmp_path):
    with open_planner(tmp_path, workers=0) as opened:
        yield opened


@pytest.fixture
def get(planner):
    server = flask.Flask(__name__)
    painting.register(server, planner)
    return server.test_client().get


def keep(planner, make, **extras):
    problem, plan = make(practices.town(**extras))
    key = planner.add_region(problem.region)
    return key, planner.keep_plan(key, problem.scenario, plan)


def test_a_painting_is_made_once_for_each_language(planner, get, monkeypatch):
    made, paint = [], painting.paint
    monkeypatch.setattr(painting, "paint", lambda *args, **more: made.append(1) or paint(*args, **more))
    address = f"/painting/{keep(planner, practices.as_it_is)[1]}?layer=districts"
    plain, packed = get(address), get(address + "&period=7", headers={"Accept-Encoding": "gzip"})
    assert json.loads(gzip.decompress(packed.data)) == plain.json
    assert plain.cache_control.private and plain.cache_control.max_age and "Accept-Language" in plain.vary
    assert get(address, headers={"If-None-Match": plain.headers["ETag"]}).status_code == 304
    assert len(made) == 1
    assert get(address, headers={"Accept-Language": "tr"}).json["words"]["people"] == "Kişi"


def test_only_a_stored_plan_of_the_same_region_is_held_against(planner, get):
    (_, plan), (_, without) = keep(planner, practices.what_if), keep(planner, practices.as_it_is)
    _, elsewhere = keep(planner, practices.as_it_is, spread=practices.town().lat)
    address = f"/painting/{plan}?layer=districts&against="
    assert get(address + without).json["faded"]
    assert "faded" not in get(address + elsewhere).json
    lost = get(address + "0" * len(plan))
    assert "faded" not in lost.json and not lost.cache_control.max_age


def test_each_level_of_the_base_map_has_its_own_address(planner, get):
    key, _ = keep(planner, practices.as_it_is, base_map=practices.base_map())
    assert get(f"/ground/{key}").json["hasBaseMap"]
    coarse, fine = (get(f"/base-map/{key}/{level}").json for level in (0, 1))
    assert (coarse["levels"], list(coarse["lines"]), len(fine["lines"])) == ([8, 0], ["motorway"], 2)
    assert [get(path).status_code for path in (f"/base-map/{key}/2", "/base-map/nowhere/0")] == [404, 404]


def test_a_damaged_base_map_is_named(planner, get):
    key, _ = keep(planner, practices.as_it_is, base_map=BaseMap("1:AAAA"))
    assert "damaged" in get(f"/base-map/{key}/0").json["fault"]
