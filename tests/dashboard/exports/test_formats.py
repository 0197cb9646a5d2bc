"""Each export is read back with the library that its users' software would use."""

import io
import json
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import shapely

from dashboard.exports.export_input import ExportInput
from dashboard.exports.formats import FORMATS
from solver.plan_file import load_plan
from solver.region.distances import TravelMatrix
from solver.scenario_file import scenario_from_json
from tests.plans import PAIRS, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of, region_at


def made(kind, export):
    return io.BytesIO(FORMATS[kind].write(export))


def layer(export, tmp_path, kind, name=None):
    path = tmp_path / FORMATS[kind].file_name
    path.write_bytes(FORMATS[kind].write(export))
    about, _, shapes, fields = pyogrio.raw.read(path, layer=name)
    assert about["crs"] == "EPSG:4326"
    return pd.DataFrame(dict(zip(about["fields"], fields, strict=True))), shapely.from_wkb(shapes)


def test_the_workbook_agrees_with_the_plan(export):
    sheets = pd.read_excel(
        made("xlsx", export), sheet_name=None, engine="openpyxl", dtype={"Centre id": str, "Unit id": str}
    )
    assert list(sheets) == ["Settings", "Centres", "Assignments", "Movers", "Units", "Centres that change"]
    centres = sheets["Centres"][["Period", "Centre id", "GPs", "People"]].to_numpy().tolist()
    assert centres == [[1, "001", 1, 200], [1, "004", 1, 200], [2, "001", 1, 201], [2, "=003", 1, 201]]
    assert sheets["Assignments"].groupby(["Period", "Centre id"])["People"].sum().tolist() == [
        200,
        200,
        201,
        201,
    ]
    assert sheets["Assignments"]["Share of the unit"].tolist() == [1, 1, 1, 1, 1, 0.75, 0.25, 0.25, 0.75, 1]
    assert sheets["Movers"]["People"].tolist() == [176, 25, 25]
    assert sorted(sheets["Units"]["People, period 2"]) == [100, 100, 101, 101]
    settings = dict(sheets["Settings"].iloc[:, :2].to_numpy().tolist())
    assert settings["From the best possible"] == pytest.approx(0.02)
    assert settings["People who change centre"] == 226
    assert settings["Distance limit (U)"] == "1.50 km"


def test_no_cell_of_the_workbook_is_a_formula(export):
    book = openpyxl.load_workbook(made("xlsx", replace(export, title="=1+1")))
    cells = [cell for sheet in book for row in sheet for cell in row if str(cell.value).startswith("=")]
    assert {"=SUM(A1:A9)", "=003", "=1+1"} == {cell.value for cell in cells}
    assert {cell.data_type for cell in cells} == {"s"}


def test_csv_files_agree_with_the_plan_and_hold_no_formula(export):
    table = pd.read_csv(made("csv", export), dtype={"unit": str})
    assert table.groupby("period")["people"].sum().tolist() == [400, 402]
    assert table["unit"].tolist()[:3] == ["001", "002", "'=003"]
    assert table["unit_name"].tolist()[:2] == ["'=SUM(A1:A9)", "Göztepe"]
    assert pd.read_csv(made("centres-csv", export))["income_vs_mean_percent"].tolist() == [20, -20, 15, -15]
    assert pd.read_csv(made("movers-csv", export))["people"].sum() == 226


@pytest.mark.parametrize(("kind", "name"), [("geojson", None), ("gpkg", "units")])
def test_gis_units_keep_their_ids_shapes_and_people(export, tmp_path, kind, name):
    table, shapes = layer(export, tmp_path, kind, name)
    assert table["id"].tolist() == ["001", "002", "=003", "004"]
    assert table["centre_p2"].tolist() == ["001", "001", "=003", "=003"]
    assert table["moved_p2"].tolist() == [0, 0.25, 1, 1]
    assert (table["people_p2"].sum(), table["gps_p2"].tolist()) == (402, [1, 0, 1, 0])
    assert shapely.equals(shapes, export.region.shapes).all()


def test_geojson_rings_turn_the_standard_way(export):
    geometry = json.load(made("geojson", export))["features"][0]["geometry"]
    assert shapely.LinearRing(geometry["coordinates"][0]).is_ccw


def test_the_geopackage_has_districts_centres_and_lines(export, tmp_path):
    assert shapely.area(layer(export, tmp_path, "gpkg", "districts")[1]) == pytest.approx([2e-4] * 4)
    assert shapely.get_x(layer(export, tmp_path, "gpkg", "centres")[1]).tolist() == [0, 0.03, 0, 0.02]
    table, lines = layer(export, tmp_path, "gpkg", "movers")
    assert (table["people"][0], lines[0].wkt) == (176, "LINESTRING (0.03 0, 0.02 0)")
    assert layer(export, tmp_path, "gpkg", "assignments")[0]["people"].sum() == 802


def test_plan_and_scenario_load_again(export):
    assert scenario_from_json(made("scenario", export).read()) == export.problem.scenario
    assert load_plan(made("plan", export).read(), export.problem).criteria == export.plan.criteria


def test_the_report_is_whole_and_needs_nothing_else(export):
    page = made("report", export).read().decode()
    for words in ("Proven within 2.0%", "<td>226</td>", "Districts: Period 2", "1.50 km", "<li>Today</li>"):
        assert words in page
    assert re.search(rf"<h1>{export.region.name}: \d → \d centres", page)
    assert page.count('role="img"') == 2 + 2 + 1
    assert "<script" not in page
    assert "&lt;script&gt;alert(1)" in page
    assert re.findall(r'(?:src|href)="(?!data:|#)([^"]*)', page) == ["https://example.org/?v=1&amp;plan=abc"]


def test_turkish_has_its_own_words_and_numbers(export):
    turkish = replace(export, language="tr")
    page = made("report", turkish).read().decode()
    assert all(words in page for words in ('lang="tr"', "%2,0", "1,50 km", "Ayarlar"))
    assert openpyxl.load_workbook(made("xlsx", turkish)).sheetnames[:2] == ["Ayarlar", "Merkezler"]
    assert made("csv", turkish).read() == made("csv", export).read()


def test_a_plan_without_a_bound_claims_no_gap(export):
    page = made("report", replace(export, plan=replace(export.plan, lower_bound=0))).read().decode()
    assert "Not yet compared with the best possible" in page and "Proven" not in page


def odd_regions():
    unit, site = np.array([1, 2]), np.array([0, 3])
    today = shares_of([(0, 2, 1), (1, 2, 1)])
    practice = region_at([0, 0.01, 0.005], [0] * 3, [9, 9, 0], [1, 1, 0])
    squares = (shapely.box(-0.005, 0, 0.005, 0.01), shapely.box(0.005, 0, 0.015, 0.01), None)
    return {
        "points": (four_in_a_row(), PAIRS),
        "minutes": (four_in_a_row(travel=TravelMatrix(4, unit, site, np.ones(2), "min"), today=today), PAIRS),
        "one unit": (region_at([29], [41], [5], [5]), [(0, 0, 1)]),
        "practice": (replace(practice, shapes=squares), [(0, 2, 1), (1, 2, 1)]),
    }


@pytest.mark.parametrize("name", odd_regions())
def test_every_format_copes_with_odd_regions(name, tmp_path):
    region, assignments = odd_regions()[name]
    centres = len({centre for _, centre, _ in assignments})
    problem = problem_of(region, (centres, centres))
    export = ExportInput(problem, plan_of(problem, assignments))
    assert all(each.write(export) for each in FORMATS.values())
    assert not re.search(r"\b(nan|inf)\b", made("report", export).read().decode())
    for kind, units in (("geojson", None), ("gpkg", "units")):
        assert layer(export, tmp_path, kind, units)[0]["people_p1"].sum() == problem.people.sum()
