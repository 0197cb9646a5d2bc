import re

import numpy as np
import pytest
import shapely
from jinja2 import Environment, PackageLoader, StrictUndefined
from scipy.spatial.distance import pdist

from dashboard.charts.colours import MOVER_FILLS
from dashboard.exports.export_input import ExportInput
from dashboard.exports.paper.maps import WIDTH, Maps
from solver.analysis.snapshot import TODAY
from solver.region.base_map import BaseMap
from tests import practices
from tests.plans import plan_of
from tests.samples import problem_of, region_at

ALL_MAPS = """{% import "report_maps.html" as draw %}{{ draw.shared(maps) }}
{{ draw.districts(maps, -1, "") }}{{ draw.districts(maps, 0, "") }}{{ draw.movers(maps, change, "") }}"""


def drawn(**extras):
    export = ExportInput(*practices.what_if(practices.town(**extras)))
    pages = Environment(loader=PackageLoader("dashboard.exports"), autoescape=True, undefined=StrictUndefined)
    return pages.from_string(ALL_MAPS).render(maps=Maps(export), change=export.changes[0])


def test_the_town_fills_the_sheet_and_not_the_moor():
    maps = Maps(ExportInput(*practices.as_it_is(practices.town())))
    across = np.array(maps.districts(TODAY)["centres"])[:, 0]
    assert np.ptp(across) == pytest.approx(0.7 * WIDTH, rel=0.05)


def test_changes_are_marked_in_the_screens_colours():
    page = drawn()
    assert page.count('class="map-centre opened"') == 1
    assert page.count("Centre closes") == 2 and ">+60</text>" in page
    assert re.findall(r'style="background: (#\w+)"', page) == list(MOVER_FILLS)
    assert "OpenStreetMap" not in page


def test_the_base_map_is_held_once_and_credited_on_each_map():
    page = drawn(base_map=practices.base_map())
    assert page.count('class="map-motorway"') == page.count('class="map-water"') == 1
    assert page.count("© OpenStreetMap contributors") == page.count(">Millbrook<") == 3


def test_a_streets_name_stays_text():
    page = drawn(base_map=BaseMap.of(practices.base_map().levels[1:]))
    assert 'rotate(-30)">&lt;b&gt;High Street&lt;/b&gt;</text>' in page


def test_streets_are_named_where_the_extract_names_no_places():
    coarse, fine = practices.base_map().levels
    levels = [coarse.model_copy(update={"labels": []}), fine.model_copy(update={"labels": fine.labels[-1:]})]
    assert "High Street" in drawn(base_map=BaseMap.of(levels))
    assert "High Street" not in drawn(base_map=practices.base_map())


def test_a_damaged_base_map_does_not_cost_the_report():
    assert drawn(base_map=BaseMap("1:AAAA")) == drawn()


def test_centres_in_one_building_can_both_be_read():
    problem = problem_of(region_at([0, 0.01, 0.01, 0.02], [0, 0.01, 0.01, 0], [9] * 4, [0] * 4), (4, 4))
    maps = Maps(ExportInput(problem, plan_of(problem, [(unit, unit, 1) for unit in range(4)])))
    assert pdist(maps.districts(0)["centres"]).min() >= 15


def test_cracks_between_a_districts_units_get_no_outline():
    cracked = shapely.Polygon([(0.01, 0), (0.02, 0), (0.02, 0.01), (0.01, 0.01), (0.010005, 0.005)])
    region = region_at(
        [0.005, 0.015], [0.005] * 2, [9, 9], [0, 0], shapes=(shapely.box(0, 0, 0.01, 0.01), cracked)
    )
    problem = problem_of(region, (1, 1))
    [(path, _)] = Maps(ExportInput(problem, plan_of(problem, [(0, 0, 1), (1, 0, 1)]))).districts(0)["areas"]
    assert path.count("M") == 1
