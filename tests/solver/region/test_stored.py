import gzip
import json
from dataclasses import replace

import pytest

from solver.errors import InputError
from solver.region.stored import fingerprint, region_from_bytes, region_to_bytes
from tests.uploads import region_of, squares


@pytest.fixture(scope="module")
def region():
    files = {
        "a.geojson": squares(10, 20),
        "practices.csv": "id,lon,lat\nP,29.01,41.005\n",
        "travel.csv": "minutes,P\nA,0.1\nB,7\n",
    }
    return region_of(files)


def test_everything_comes_back(region):
    back = region_from_bytes(region_to_bytes(region))
    assert fingerprint(back) == fingerprint(region)
    assert (back.name, back.shapes, back.notes, back.start) == (
        region.name,
        region.shapes,
        region.notes,
        region.start,
    )
    assert (back.travel.measure, back.travel.distance.tolist()) == ("min", [0.1, 7])
    assert [back.ids[centre] for centre in back.today.centre] == ["P", "P"]


def test_the_fingerprint_follows_what_plans_depend_on(region):
    others = [
        replace(region, lon=region.lon + 1e-9),
        replace(region, ids=("B", "A", "P")),
        replace(region, columns={**region.columns, "population": region.columns["population"][::-1]}),
        replace(region, travel=replace(region.travel, measure="km")),
        replace(region, today=None),
    ]
    assert len({fingerprint(each) for each in (region, *others)}) == 6
    assert fingerprint(replace(region, name="Other", notes=(), start=None)) == fingerprint(region)


def test_a_newer_format_is_refused(region):
    content = json.loads(gzip.decompress(region_to_bytes(region))) | {"format": 4}
    with pytest.raises(InputError, match="newer"):
        region_from_bytes(gzip.compress(json.dumps(content).encode()))


def test_damage_gives_a_message(region):
    for data in (b"", region_to_bytes(region)[:-9], gzip.compress(b"[]")):
        with pytest.raises(InputError, match="damaged"):
            region_from_bytes(data)
