"""However the town is laid out, the result is the town or a question, and never a third thing."""

import math
import os

import numpy as np
import pytest

from tests.layouts import GPS, GROWTH, LISTS, PRACTICES, TOWN, Upload, minutes, village_of
from tests.uploads import draft_of

SEEDS = range(int(os.environ.get("GP_DISTRICTS_TEST_LAYOUTS", 40)))


def assert_is_the_town(region, picked):
    """Areas are told by where they lie, which no join can get wrong."""
    order = np.argsort(region.lon[: len(TOWN)])
    assert len(region) == len(TOWN) + PRACTICES * picked["practices"]
    assert region.columns["population"][order].tolist() == [area.total for area in TOWN]
    groups = sum(region.columns[group] for group in region.groups)
    assert not region.groups or groups.tolist() == region.columns["population"].tolist()
    later = [area.total * (GROWTH[area.ward] if picked["projections"] else 1) for area in TOWN]
    assert len(region.start.periods) == 1 + picked["projections"]
    assert region.column("population", 1)[order] == pytest.approx(later, abs=0.1)
    if picked.get("villages"):
        assert [region.names[unit] for unit in order] == list(map(village_of, TOWN))
    if picked["practices"]:
        assert (tuple(region.list_sizes.values()), tuple(region.practices.values())) == (LISTS, GPS)
        assert region.lon[len(TOWN) :].tolist() == [29.013, 29.033, 29.053]
    if picked["matrix"]:
        times = [[minutes(area, k) or math.inf for k in range(PRACTICES)] for area in TOWN]
        assert region.distances.block(order, np.arange(len(TOWN), len(region))).tolist() == times


@pytest.mark.parametrize("seed", SEEDS)
def test_the_result_is_the_town_or_a_question(seed, tmp_path):
    upload = Upload(seed, tmp_path)
    print(upload.picked)
    draft = draft_of(upload.files)
    if upload.answers:
        # Two years fit equally well, so nothing may be guessed.
        assert draft.region is None
        assert set(upload.answers) <= set(draft.report.unsettled), list(map(str, draft.report.faults))
        draft = draft_of(upload.files, **upload.answers)
    answers, later = dict(upload.answers), dict(upload.later_answers)
    while asked := later.keys() & draft.report.unsettled:
        answers |= {setting: later.pop(setting) for setting in asked}
        draft = draft_of(upload.files, **answers)
    assert draft.region, list(map(str, draft.report.faults))
    assert_is_the_town(draft.region, upload.picked)
