"""Travel times against another router's."""

import numpy as np
import pandas as pd

from solver.intake.streets.route import route
from solver.intake.streets.rules import Travel
from solver.intake.travel.over_streets import request_for
from solver.region.read import read_region


def test_helsinki_on_foot_agrees_with_r5(real_data):
    folder = real_data / "helsinki"
    region = read_region(folder / "points.csv")
    journeys = route(
        folder / "Helsinki.osm.pbf", "Helsinki.osm.pbf", request_for(region, Travel("walk", 3.6))
    )
    r5 = pd.read_csv(folder / "r5_walking_minutes.csv").query("unit != site")
    ours = journeys.minutes.between(*(r5[end].map(region.index).to_numpy() for end in ("unit", "site")))
    assert len(r5) == 17 * 16
    assert np.mean(abs(ours - r5["minutes"]) <= 2) >= 0.9
    names = {label[0] for label in journeys.base_map.levels[-1].labels}
    assert {"Helsinki", "Mannerheimintie"} <= names
