"""A cache and a bundle as the first release wrote them. Never make them again: they must open for ever."""

import shutil
from pathlib import Path

import pytest

from dashboard.link import read_link
from dashboard.service.planner import Pin, open_planner
from dashboard.service.store import open_store
from dashboard.service.store.bundle import import_bundle
from solver.analysis.score import assess
from tests.plans import MIXED
from tests.samples import four_in_a_row

FIXTURES = Path(__file__).parent / "format-1"
UPLOAD = "ue83f893c24a40009bb932b33"
LINK = (
    "/?v=1&region=1c7a5168587a3543a9924b36d4c597cd&w=0.4,0.4,0.2&p=2,2&n=2,2&people=,800&cap=3&u=2.5&keep=u0"
    "&income.young=1&income.old=2&plan=5a30d04512d41a5a0f49c6b9&period=1&shortlist=fa30f3195b1a7c343a8d8315"
)


@pytest.mark.parametrize("source", ["cache.db", "bundle.zip"])
def test_an_old_link_opens_its_plan_front_and_shortlist(tmp_path, source):
    if source == "cache.db":
        shutil.copy(FIXTURES / source, tmp_path)
    else:
        import_bundle(open_store(tmp_path), FIXTURES / source)
    view = read_link(LINK)
    with open_planner(tmp_path, view_only=True) as planner:
        kept = planner.plan(view.plan)
        (point,) = planner.front("ada", view.region, view.scenario).points
        assert (point.id, point.outcomes.movers) == (view.plan, 450)
        assert planner.shortlist(view.shortlist) == (Pin(view.plan, "Çınar", "A note"),)
        assert planner.starting_scenario(UPLOAD) == kept.scenario == view.scenario
        assert planner.owns(UPLOAD, "ada") == (source == "cache.db")
        assert planner.add_region(four_in_a_row()) == kept.region_id == view.region
    shares = kept.plan.periods[1].shares
    assert list(zip(shares.unit, shares.centre, shares.share, strict=True)) == MIXED
    assert assess(kept.problem, kept.plan.periods).criteria == pytest.approx(kept.plan.criteria)
