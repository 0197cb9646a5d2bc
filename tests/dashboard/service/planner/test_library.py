"""Links last, and damage harms nothing else."""

import numpy as np
import pytest

from dashboard.service.planner import Pin, Refused, open_planner
from dashboard.service.store import fronts
from dashboard.service.store.plans import PLAN
from solver.analysis.score import assess
from solver.errors import InputError
from solver.region.read import DEMOS
from tests.office import Office, growing, in_order
from tests.plans import PAIRS, plan_of
from tests.samples import four_in_a_row, scattered

A, B = growing(400), growing(500)


@pytest.fixture
def office(tmp_path):
    with Office(tmp_path) as office:
        yield office


def test_a_link_opens_the_very_same_plan_after_a_restart_without_the_file(office, tmp_path):
    point = office.solved(A).best(A.weights)
    before = office.planner.plan(point.id).plan.periods[0].shares
    with open_planner(tmp_path, workers=0) as planner:
        kept = planner.plan(point.id)
        assert planner.front("bo", kept.region_id, A).state == "done"
        assert kept.region_id not in [entry.id for entry in planner.regions()]
    assert np.array_equal(kept.plan.periods[0].shares.share, before.share)
    assessment = assess(kept.problem, kept.plan.periods)
    assert (assessment.criteria, assessment.broken_rules) == (pytest.approx(point.criteria), ())


def test_a_new_engine_solves_afresh_but_hides_no_old_plan(office, tmp_path, monkeypatch):
    point = office.solved(A).points[0]
    monkeypatch.setattr(fronts, "ENGINE_VERSION", fronts.ENGINE_VERSION + 1)
    with open_planner(tmp_path, workers=0) as planner:
        assert planner.peek(office.region, A).state == "unsolved"
        assert planner.plan(point.id).plan.criteria == point.criteria
    with open_planner(tmp_path, view_only=True) as planner:
        assert planner.front("bo", office.region, A).points[0] == point


@pytest.mark.parametrize("harm", [lambda data: data[:-9], lambda data: data[:40] + b"?" + data[41:], None])
def test_a_damaged_or_missing_plan_is_solved_again_and_says_so(office, harm):
    other = office.solved(B)
    key = PLAN + (plan_id := office.solved(A).best(A.weights).id)
    office.store.put(key, harm(office.store.get(key))) if harm else office.store.delete(key)
    assert office.planner.plan(plan_id) is None
    view = office.ask("ada", A)
    assert view.busy
    assert "solved again" in str(view.messages[0])
    office.finish_all()
    assert all(office.planner.plan(point.id) for point in office.ask("ada", A).points)
    assert office.ask("bo", B) == other


def test_a_damaged_front_is_solved_again_and_its_plans_still_open(office):
    point = office.solved(A).points[0]
    office.store.put(fronts.front_key(office.region, A), b'{"region": 3')
    assert "solved again" in str(office.ask("ada", A).messages[0])
    assert office.planner.plan(point.id)
    assert office.solved(A).state == "done"


def test_a_damaged_region_is_mended_from_its_file(office):
    office.store.put("region/" + office.region, b"rubbish")
    assert office.solved(A).state == "done"


@pytest.mark.parametrize("text", ["", "../format", "0" * 24, "ğ", "a" * 5000, None, 7])
def test_ids_from_links_that_name_nothing(office, text):
    assert (office.planner.plan(text), office.planner.shortlist(text), office.planner.unstash(text)) == (
        None,
    ) * 3
    with pytest.raises(InputError, match="does not have that region"):
        office.planner.region(text)


def test_an_upload_is_unlisted_linkable_and_only_its_owners_to_delete(office, tmp_path):
    upload = office.planner.add_upload(four_in_a_row(), B, "ada")
    assert upload != office.planner.add_upload(four_in_a_row(), B, "bo")
    office.region = upload
    solved = office.solved(A).points[0].id
    loaded = office.planner.keep_plan(upload, A, plan_of(office.planner.problem(upload, A), PAIRS))
    with open_planner(tmp_path, workers=0) as other:
        listed = {owner: [entry.id for entry in other.regions(owner)] for owner in ("ada", "bo", None)}
        assert [upload in ids for ids in listed.values()] == [True, False, False]
        assert (other.starting_scenario(upload), other.plan(solved).region_id) == (B, upload)
        with pytest.raises(Refused):
            other.delete_upload(upload, "bo")
        office.planner.delete_upload(upload, "ada")
        assert (other.plan(solved), other.plan(loaded)) == (None, None)
        assert other.front("bo", upload, A).state == "refused"
    assert [key for key in office.store.keys("") if upload in key or key.startswith(PLAN)] == []


def test_a_solve_that_outlives_its_upload_leaves_nothing(office):
    office.region = office.planner.add_upload(four_in_a_row(), A, "ada")

    def solve(*arguments):
        office.planner.delete_upload(office.region, "ada")
        return in_order(*arguments)

    office.solve = solve
    office.solved(A)
    assert [key for key in office.store.keys("") if office.region in key or key.startswith(PLAN)] == []


def test_files_come_first_and_a_demo_keeps_its_name(tmp_path):
    with open_planner(tmp_path, workers=0) as planner:
        assert [entry.id for entry in planner.regions()] == list(DEMOS)
        listed = planner.add_region(scattered(9))
        assert planner.add_region(planner.region("tuzla")) == "tuzla"
        assert [entry.id for entry in planner.regions()] == [
            listed,
            "tuzla",
            *(demo for demo in DEMOS if demo != "tuzla"),
        ]


@pytest.mark.parametrize("demo", DEMOS)
def test_every_demo_can_be_asked_for_by_its_name(office, demo):
    assert office.planner.front("ada", demo, office.planner.starting_scenario(demo)).state == "waiting"


def test_a_shortlist_has_a_lasting_link(office, tmp_path):
    pins = [Pin(office.solved(A).points[0].id, "=Ağaç <b>", "two\nlines")]
    link = office.planner.save_shortlist(pins)
    assert office.planner.save_shortlist([]) != link
    with open_planner(tmp_path, view_only=True) as planner:
        assert planner.shortlist(link) == tuple(pins)
    for too_much in (pins * 51, [Pin(pins[0].plan_id, "n" * 121)], [Pin("../board", "")]):
        with pytest.raises(Refused):
            office.planner.save_shortlist(too_much)


def test_view_only_shows_what_is_stored_and_starts_nothing(office, tmp_path):
    solved = office.solved(A)
    before = office.store.keys()
    with open_planner(tmp_path, view_only=True) as planner:
        assert planner.refine("bo", office.region, A).points == solved.points
        assert planner.front("bo", office.region, B).state == "unsolved"
        assert planner.sweep("bo", office.region, [B])[0].messages
        assert planner.stored_scenarios(office.region) == [A]
        for upload in (lambda: planner.stash(b"x"), lambda: planner.add_upload(scattered(9), A, "bo")):
            with pytest.raises(Refused, match="only shows"):
                upload()
    assert (office.store.keys(), office.jobs()) == (before, [])


@pytest.mark.parametrize(("complete", "state"), [(True, "done"), (False, "waiting")])
def test_a_front_solved_elsewhere_is_ready_for_visitors(office, complete, state):
    plan = plan_of(office.planner.problem(office.region, A), PAIRS)
    (plan_id,) = office.planner.keep_front(office.region, A, [plan], complete=complete)
    view = office.ask("ada", A)
    assert (view.state, view.best(A.weights).id) == (state, plan_id)
