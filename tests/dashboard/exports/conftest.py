from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
import shapely

from dashboard.exports.export_input import ExportInput
from solver.analysis.outcomes import Outcomes
from solver.messages import say
from tests.plans import MIXED, PAIRS, plan_of
from tests.samples import four_in_a_row, problem_of

IDS = ("001", "002", "=003", "004")
NAMES = ("=SUM(A1:A9)", "Göztepe", "<script>alert(1)</script>", "Şifa\x07")


@pytest.fixture
def export():
    """Two periods. In the second each unit has 100.5 people, of whom 226.125 in all change centre."""
    shapes = tuple(shapely.box(x - 0.005, -0.005, x + 0.005, 0.005, ccw=False) for x in np.arange(4) / 100)
    region = replace(four_in_a_row(), ids=IDS, names=NAMES, shapes=shapes, notes=(say("Today"),))
    later = {"districts": 2, "gps": 2, "population": 402}
    problem = problem_of(
        region, (2, 2), later, weights=(0.4, 0.4, 0.2), keep_open=["001"], distance_limit=1.5
    )
    plan = plan_of(problem, PAIRS, MIXED)
    others = [SimpleNamespace(outcomes=Outcomes(0.5, 20, 0), dominated=False)]
    link = "https://example.org/?v=1&plan=abc"
    return ExportInput(problem, replace(plan, lower_bound=0.98 * plan.objective), others, link)
