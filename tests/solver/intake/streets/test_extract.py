"""Extracts as they are published, and those that cannot be used."""

import gzip

import numpy as np
import osmium
import pytest

from solver.errors import InputError
from solver.intake.streets import extract, limits
from solver.intake.streets.plane import Box
from tests.networks import Town, degrees

ENDS = (0, 0), (400, 400)


def refusal(town, data=None, *points, **options):
    path = town.write()
    if data is not None:
        path.write_bytes(data)
    with pytest.raises(InputError) as refused:
        town.journeys(*points or ENDS, path=path, **options)
    assert "town.osm" in str(refused.value)
    return str(refused.value)


def test_every_form_of_file_gives_the_same_times(tmp_path, monkeypatch):
    town = Town(tmp_path).grid(5, 100)
    paths = [
        town.write(),
        town.write("town.osm.pbf"),
        town.write("misnamed.pbf").rename(tmp_path / "şehir, 2026.osm"),
        town.write("overpass.osm", ways_first=True),
        Town(tmp_path, sign=-1).grid(5, 100).write("editor.osm"),
    ]
    assert [town.minutes(*ENDS, path=path)[0, 1] for path in paths] == [8] * 5
    monkeypatch.setattr(extract, "_MOST_BYTES_IN_MEMORY", 0)
    assert [town.minutes(*ENDS, path=path)[0, 1] for path in paths] == [8] * 5


def test_only_what_meets_the_box_is_kept(town):
    near, across = town.street((0, 0), (100, 0)), town.street((-9000, 50), (9000, 50))
    town.street((8000, 0), (8000, 100))
    town.line((0, 0), (10, 0), (10, 10), (0, 0), building="yes")
    town.node((8000, 0), barrier="gate")
    box = Box.around(*degrees(np.array([0.0, 100]), np.array([0.0, 100])))
    found = extract.read_extract(town.write(), "town.osm", box, lambda *_: None)
    assert found.node.tolist() == town.ways[near - 1][1] + town.ways[across - 1][1]
    assert found.nodes == {}


def test_a_way_breaks_where_the_extract_lacks_its_nodes(town):
    town.street((0, 0), (100, 0), (200, 0), (300, 0), (400, 0))
    town.street((0, 0), (0, 300), (400, 300), (400, 0))
    del town.nodes[200, 0]
    assert town.minutes((100, 0), (300, 0))[0, 1] == 12


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b'<?xml version="1.0"?><osm version="0.6"></osm>', "holds no streets"),
        (
            b'<osm version="0.6"><way id="1"><nd ref="1"/><tag k="highway" v="path"/></way></osm>',
            "no streets",
        ),
        (b'<osm version="0.6"><node id="1" lon="east" lat="1"/></osm>', "damaged"),
        (b'<osmChange version="0.6"></osmChange>', "not an OpenStreetMap extract"),
        (b"<html>Too many requests</html>", "not an OpenStreetMap extract"),
        (gzip.compress(b"<osm/>", mtime=0), "Unpack it"),
    ],
)
def test_files_without_streets(town, data, words):
    assert words in refusal(town, data)


@pytest.mark.parametrize("name", ["whole.osm", "whole.osm.pbf"])
def test_a_download_that_was_cut_short(town, name):
    whole = town.grid(5, 100).write(name).read_bytes()
    assert "damaged or incomplete" in refusal(town, whole[:-20])


def test_a_corrupted_file(town):
    whole = town.grid(5, 100).write("whole.osm.pbf").read_bytes()
    assert "damaged or incomplete" in refusal(town, whole[:-40] + bytes(20) + whole[-20:])


@pytest.mark.parametrize("north", [4_000, 111_000])
def test_an_extract_of_another_place_says_where_both_are(town, north):
    message = refusal(town.grid(5, 100), None, (0, north), (100, north))
    assert "covers latitude 41.00 to 41.00" in message
    assert f"around latitude {41 + north / 111_000:.2f}" in message


def test_no_street_for_the_way_of_travelling(town):
    town.street(*ENDS, highway="footway")
    assert "another way of travelling" in refusal(town, mode="drive")


def test_the_limits(town, monkeypatch):
    monkeypatch.setattr(limits, "MAX_POINTS", 40)
    assert "more than 40 points" in refusal(town.grid(5, 100))
    monkeypatch.setattr(limits, "MAX_EXTRACT_BYTES", 100)
    assert "over the limit" in refusal(town)


@pytest.mark.parametrize(
    ("end", "words"),
    [
        (
            "<remark> runtime error: Query ran out of memory. </remark>",
            "cut short by its server (Query ran out",
        ),
        ("<error>Lost the database</error>", "cut short"),
        ('<way id="1" version="2" visible="false"/>', "history"),
        (
            '<node id="900" version="1" lon="29" lat="41"/><node id="900" version="2" lon="29" lat="41.1"/>',
            "history",
        ),
    ],
)
def test_a_reply_that_was_cut_short_and_a_history_are_refused(town, end, words):
    assert words in refusal(town.grid(5, 100), town.xml().replace(b"</osm>", f"{end}</osm>".encode()))


def test_a_history_in_pbf_is_known_by_its_header(town):
    path = town.folder / "town.osh.pbf"
    with osmium.SimpleWriter(path) as writer:
        osmium.apply(osmium.io.FileBuffer(town.grid(5, 100).xml(), "osm"), writer)
    assert "history" in refusal(town, path.read_bytes())


def test_a_harmless_remark_and_a_node_given_twice_are_read(town):
    end = (
        '<node id="900" version="3" lon="29" lat="41"/>' * 2
        + "<remark>runtime remark: Timeout is 25</remark>"
    )
    path = town.grid(5, 100).write()
    path.write_bytes(town.xml().replace(b"</osm>", f"{end}</osm>".encode()))
    assert town.minutes(*ENDS, path=path)[0, 1] == 8
