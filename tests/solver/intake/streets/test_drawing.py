"""What the base map shows, and its stored form."""

import numpy as np
import pytest
import shapely

from solver.errors import InputError
from solver.intake.streets import drawing
from solver.region.base_map import BaseMap, degrees
from tests.networks import metres


def levels(town):
    return BaseMap(town.journeys((0, 0), (1000, 1000), mode=None).base_map.packed).levels


def flat(path):
    return np.column_stack(metres(*degrees(path).T))


def water(level):
    return shapely.union_all([shapely.Polygon(flat(r[0]), list(map(flat, r[1:]))) for r in level.water])


def square(x, y, side):
    return (x, y), (x + side, y), (x + side, y + side), (x, y + side), (x, y)


@pytest.fixture
def town(town):
    town.street((-2000, -2000), (2000, 2000), highway="primary", name="High Street")
    return town


def test_each_level_shows_more(town):
    town.street((0, 100), (1000, 100), highway="motorway")
    town.street((0, 200), (1000, 200), highway="tertiary")
    town.street((0, 300), (500, 303), (1000, 300), name="<b>Çay</b> Sokak")
    town.street((0, 400), (1000, 400), highway="footway")
    town.line((0, 500), (1000, 500), railway="rail")
    town.line((0, 550), (1000, 550), railway="subway", tunnel="yes")
    town.line((0, 600), (1000, 600), waterway="river")
    town.node((5, 5), place="neighbourhood", name="Corner")
    town.node((9, 9), place="city", name="Midtown")
    far, middle, near = levels(town)
    counts = [{kind: len(paths) for kind, paths in level.lines.items()} for level in (far, middle, near)]
    always = {"river": 1, "rail": 1, "main": 1, "motorway": 1}
    assert counts == [always, always | {"minor": 1}, always | {"minor": 2}]
    assert [label[0] for label in far.labels] == ["Midtown"]
    names = ["Midtown", "Corner", "High Street", "<b>Çay</b> Sokak"]
    assert list(dict.fromkeys(label[0] for label in near.labels)) == names
    assert near.labels[2][4] == 45
    assert flat(max(near.lines["minor"], key=len)) == pytest.approx(
        np.array([(0, 300), (500, 303), (1000, 300)]), abs=1
    )


def test_lines_end_at_the_margin(town):
    town.street((0, 700), (40_000, 700), highway="motorway")
    assert flat(levels(town)[0].lines["motorway"][0])[:, 0].max() == pytest.approx(6000, rel=0.01)


def test_lakes_keep_their_islands_and_ponds_show_only_near(town):
    shore = square(1000, -1000, 900)
    island = town.line(*square(1200, -800, 300))
    town.relation(town.line(*shore[:3]), town.line(*shore[2:]), island, type="multipolygon", natural="water")
    town.line(*square(0, 900, 20), natural="water")
    far, _, near = levels(town)
    assert water(far).area == pytest.approx(900**2 - 300**2, rel=0.01)
    assert (len(far.water), len(near.water)) == (1, 2)


def test_a_lake_that_the_extract_cuts_shows_its_shore_alone(town):
    shore, island = town.line((0, 900), (900, 1900)), town.line(*square(0, 1500, 300))
    town.relation(shore, island, 999, type="multipolygon", natural="water")
    level = levels(town)[0]
    assert (level.water, len(level.lines["shore"])) == ([], 2)


def test_the_sea_is_on_the_right_of_the_coast(town):
    town.line((-2000, -500), (0, -500), natural="coastline")
    town.line((0, -500), (2000, -500), natural="coastline")
    town.line(*square(500, -1500, 400), natural="coastline")
    sea = water(levels(town)[0])
    assert shapely.contains_xy(sea, [0, 0, 700], [-1000, 0, -1300]).tolist() == [True, False, False]


def test_a_coast_with_a_gap_floods_nothing(town):
    town.line((-2000, -500), (0, -500), natural="coastline")
    assert levels(town)[0].water == []


def test_a_crowded_level_loses_its_shortest_minor_streets(town, monkeypatch):
    monkeypatch.setattr(drawing, "_MOST_POINTS", 4)
    town.street((0, 100), (100, 100))
    town.street((0, 200), (900, 200))
    lines = levels(town)[-1].lines
    assert len(lines["main"]) == 1
    assert [round(np.ptp(flat(path)[:, 0]), -1) for path in lines["minor"]] == [900]


@pytest.mark.parametrize(("packed", "words"), [("2:AAAA", "newer"), ("1:AAAA", "damaged"), ("", "damaged")])
def test_a_stored_map_that_cannot_be_read(packed, words):
    with pytest.raises(InputError, match=words):
        BaseMap(packed).level_for(1)
