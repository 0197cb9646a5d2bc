"""What `prepare`, `front --cache-dir` and `cache export` of the first release wrote for an invented town.

It has a today, a matrix in minutes, locks and two periods. Never make format-1/town.zip again.
"""

import json
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from dashboard.cli import main
from dashboard.link import read_link
from dashboard.page.scenario.solving import Question, answer_for
from dashboard.service.planner import open_planner
from dashboard.service.store import fronts, open_store
from dashboard.service.store.bundle import import_bundle
from dashboard.service.store.upkeep import prunable
from solver.analysis.score import assess
from solver.region.read import read_region
from solver.region.stored import fingerprint
from tests.office import Office

SOLVES = 34
INCOMES = "income.age_0_4=1.6&income.age_5_64=0.79&income.age_65_plus=1.6&period=1"
DEMOS = {
    f"/?v=1&region=kadikoy&w=0.4,0.4,0.2&p=100,130&n=150,195&people=,508707&cap=3&u=1.25&{INCOMES}": (
        "front/6fa99df4555bb2ccf60cfdc00037cba1/2f81764af8b683d90ea99020/1"
    ),
    f"/?v=1&region=tuzla&w=0.5,0.5,0&p=50&n=75&cap=3&u=2.5&{INCOMES}": (
        "front/7e7c6c3d7f1c350b18b2d7fed9e3d6cd/f1ad9d3ba93b97a91022d746/1"
    ),
}


@pytest.fixture
def town(tmp_path):
    with zipfile.ZipFile(Path(__file__).parent / "format-1" / "town.zip") as packed:
        packed.extractall(tmp_path)
    return tmp_path


def points_in(town):
    return json.loads((town / "front" / "front.json").read_text(encoding="utf-8"))["points"]


@pytest.mark.parametrize("engine", [1, fronts.ENGINE_VERSION + 1])
@pytest.mark.parametrize("view_only", [False, True])
@pytest.mark.parametrize("folder", ["cache", "imported"])
def test_every_link_opens_its_plan_and_its_whole_front(town, monkeypatch, folder, view_only, engine):
    monkeypatch.setattr(fronts, "ENGINE_VERSION", engine)
    if folder == "imported":
        import_bundle(open_store(town / folder), town / "bundle.zip")
    points = points_in(town)
    views = [read_link(point["link"]) for point in points]
    with open_planner(town / folder, workers=0, view_only=view_only) as planner:
        for look in (planner.peek, lambda *where: planner.front("ada", *where)):
            front = look(views[0].region, views[0].scenario)
            assert len(front.solves) == SOLVES
            assert {point.id for point in front.points} == {view.plan for view in views}
        assert front.busy == (engine > 1 and not view_only)
        for point, view in zip(points, views, strict=True):
            question = Question(
                view.scenario.to_dict(), view.plan, [None] * 3, None, view.region, "ada", None
            )
            assert answer_for(planner, question, {"poll"})["shown"]["plan"] == view.plan
            kept = planner.plan(view.plan)
            assessment = assess(kept.problem, kept.plan.periods)
            assert assessment.broken_rules == ()
            assert assessment.criteria._asdict() == pytest.approx(point["criteria"])


def test_a_later_engine_solves_the_front_afresh_and_keeps_the_old_plans_on_it(town, monkeypatch):
    monkeypatch.setattr(fronts, "ENGINE_VERSION", fronts.ENGINE_VERSION + 1)
    view = read_link(points_in(town)[0]["link"])
    with Office(town / "cache", read_region(str(town / "town.csv"))) as office:
        office.solve = lambda problem, settings, watch, starts: starts[0]
        office.planner.sweep("ada", view.region, [view.scenario])
        office.hire()
        assert [job.near for job in office.finish_all()] == [view.plan]
        solves = office.planner.peek(view.region, view.scenario).solves
        assert [solve.inherited for solve in solves] == [True] * SOLVES + [False]
        office.planner.mark_shared(view.plan)
        assert prunable(office.store, office.store.now() + 1) == []


def test_the_prepared_region_is_the_stored_one_and_its_plan_files_pass(town):
    point = points_in(town)[3]
    region = read_region(str(town / "town.csv"))
    assert fingerprint(region) == read_link(point["link"]).region
    assert (region.name, region.distances.measure, region.start.distance_limit) == ("Çınarlı", "min", 17)
    check = ["check", town / "town.csv", "--scenario", town / "scenario.json", town / "front" / point["plan"]]
    assert CliRunner().invoke(main, list(map(str, check))).exit_code == 0


@pytest.mark.parametrize(("link", "key"), DEMOS.items(), ids=["kadikoy", "tuzla"])
def test_a_demos_link_leads_to_the_front_that_the_first_release_stored(link, key):
    view = read_link(link)
    assert fronts.front_key(fingerprint(read_region(view.region)), view.scenario, engine=1) == key
