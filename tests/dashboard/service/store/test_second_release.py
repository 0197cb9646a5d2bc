"""What the second release wrote: two prepared towns, a cache, its bundle, and links from the address bar.

One town has practices, an indicator, minutes over streets and a base map; the other has spreads.
`links.json` has what that release showed for each link. Never make format-1/second-release.zip again.
"""

import json
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from dashboard.app import create_app
from dashboard.cli import main
from dashboard.link import read_link
from dashboard.page.whatif.current import Current
from dashboard.service.planner import open_planner
from dashboard.service.store import open_store
from dashboard.service.store.bundle import import_bundle
from solver.analysis.score import assess
from solver.region.read import read_region
from solver.region.stored import fingerprint
from solver.scenario_file import read_scenario
from tests.visitor import Visitor


class LocalVisitor(Visitor):
    def __init__(self, app, link):
        self._client = app.server.test_client()
        super().__init__("/", link)

    def _send(self, path, body):
        method = "POST" if body else "GET"
        answer = self._client.open(f"/{path}", method=method, data=body, content_type="application/json")
        assert answer.status_code in (200, 204), path
        return answer.status_code, answer.data


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("second-release")
    with zipfile.ZipFile(Path(__file__).parent / "format-1" / "second-release.zip") as packed:
        packed.extractall(folder)
    import_bundle(open_store(folder / "imported"), folder / "bundle.zip")
    return folder


@pytest.fixture(scope="module")
def links(written):
    return json.loads((written / "links.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module", params=[("cache", False), ("imported", True)], ids=["cache", "bundle"])
def planner(written, request):
    with open_planner(written / request.param[0], workers=0, view_only=request.param[1]) as opened:
        yield opened


@pytest.fixture(scope="module")
def app(planner):
    return create_app(planner)


@pytest.mark.parametrize("name", ["front", "what-if", "demo", "spread"])
def test_a_link_opens_its_plan_and_its_whole_front(planner, app, links, name, caplog):
    shown = links[name]
    visitor, view = LocalVisitor(app, shown["link"]), read_link(shown["link"])
    assert (visitor.plan, visitor.status["fresh"], visitor.status["messages"]) == (shown["plan"], True, [])
    reopened = read_link(visitor.link)
    for part in ("region", "scenario", "plan", "against", "shortlist"):
        assert getattr(reopened, part) == getattr(view, part)
    assert sorted(point.id for point in planner.peek(view.region, view.scenario).points) == shown["points"]
    kept = planner.plan(shown["plan"])
    assessment = assess(kept.problem, kept.plan.periods)
    assert (kept.region_id, assessment.broken_rules) == (view.region, ())
    assert assessment.criteria._asdict() == pytest.approx(shown["criteria"])
    assert [record.message for record in caplog.records if record.levelname == "ERROR"] == []


def test_the_shortlist_keeps_its_plans_names_and_notes(planner, links):
    pins = planner.shortlist(read_link(links["what-if"]["link"]).shortlist)
    assert [(pin.plan_id, pin.name, pin.note) for pin in pins] == [
        (links["front"]["plan"], "As suggested", "The doctors' choice"),
        (links["what-if"]["plan"], "Kapanış", ""),
    ]


def test_a_what_if_is_still_a_closure_held_against_the_plan_before_it(planner, links):
    view = read_link(links["what-if"]["link"])
    current = Current.of(planner, "ada", {"view": view.to_dict(), "plan": view.plan})
    assert current.base_plan.id == links["front"]["plan"]
    assert "P0" in json.dumps(current.whatif.to_list())


def test_the_prepared_regions_are_the_stored_ones_with_all_their_parts(planner, written, links):
    for file, name in (("town.geojson", "front"), ("spread.csv", "spread")):
        assert fingerprint(read_region(written / file)) == read_link(links[name]["link"]).region
    town, spread = (planner.region(read_link(links[name]["link"]).region) for name in ("front", "spread"))
    assert (town.name, town.distances.measure, list(town.indicators)) == ("Söğütlü", "min", ["deprivation"])
    assert town.practices == spread.practices == {"P0": 2.5, "P1": 2, "P2": 1.5, "P3": 2, "P4": 2}
    assert "Çarşı Caddesi" in [label[0] for level in town.base_map.levels for label in level.labels]
    assert town.start == read_scenario(written / "town.scenario.json")
    # The radius of gyration of a square is its side over √6.
    assert spread.spread[:25] == pytest.approx(0.3 / 6**0.5, rel=0.01)


def test_a_plan_file_still_passes(written):
    files = [str(written / f"spread.{ending}") for ending in ("csv", "scenario.json", "plan.json")]
    assert CliRunner().invoke(main, ["check", files[0], "--scenario", *files[1:]]).exit_code == 0
