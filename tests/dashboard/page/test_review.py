"""The dialog's rounds and routes, without a browser."""

import pytest
from dash import Dash, html, no_update

from dashboard.page.upload import form, routes
from dashboard.page.upload.pending import Pending
from dashboard.page.upload.preview import summary
from dashboard.page.upload.review import AREAS, OnScreen, redraw, with_edits
from dashboard.page.upload.templates import TEMPLATES
from dashboard.service.planner import open_planner
from solver.errors import InputError
from solver.intake.choices import ASKS, Choices
from solver.intake.files import limits
from tests.uploads import UNITS, squares


@pytest.fixture
def planner(tmp_path):
    with open_planner(tmp_path, workers=0) as opened:
        yield opened


def drawn(planner, files):
    pending = Pending().with_files({name: planner.stash(text.encode()) for name, text in files.items()})
    return redraw(OnScreen(), {}, pending, pending.draft(planner), {})[1]


def client_of(planner):
    app = Dash(__name__)
    app.layout = html.Div()
    routes.register(app, planner)
    return app.server.test_client()


def test_every_choice_has_a_place_in_the_form():
    assert set(Choices.model_fields) - set(ASKS) == {"roles", "region_name", "income_factors"}


def test_the_templates_make_a_region_without_a_question(planner):
    files = {name: client_of(planner).get(f"/upload/templates/{name}").text for name in TEMPLATES}
    draft = drawn(planner, files).pending.draft(planner)
    assert list(draft.roles.values()) == ["units", "practices", "today", "projections", "distances"]
    assert draft.region.notes == ()
    assert [figure.children[1].children for figure in summary(draft)[0].children] == [
        "24,000",
        "6",
        "3",
        "2",
        "26,130",
    ]


def test_only_what_the_planner_changed_becomes_a_choice(planner):
    before = drawn(planner, {"a.geojson": squares(10, 20)})
    pending = with_edits(before, before.values | {"cells/": "1.000", "id/": None})
    assert pending.choices == Choices(cells=1000, id="")


def test_a_part_of_the_form_that_would_look_the_same_is_left_alone(planner):
    before = drawn(planner, {"a.geojson": squares(10, 20)})
    values = before.values | {"cells/": "8"}
    pending = with_edits(before, values)
    areas, _ = redraw(before, values, pending, pending.draft(planner), {})
    assert [area for area, children in zip(AREAS, areas, strict=True) if children is not no_update] == [
        "cells"
    ]


def test_a_role_given_to_one_file_is_taken_from_the_other(planner):
    before = drawn(planner, {"u.csv": UNITS, "v.csv": UNITS})
    draft = with_edits(before, before.values | {"roles/1": "units"}).draft(planner)
    assert draft.roles == {"u.csv": None, "v.csv": "units"}


def test_removing_a_file_forgets_only_the_choices_about_it(planner):
    before = drawn(planner, {"a.geojson": squares(10, 20), "practices.csv": "k,lon,lat\nP,29.01,41.005\n"})
    pending = before.pending.with_choices({"cells": 9, "crs": "4326", "practice_id": "k", "keep_open": True})
    left = pending.without_file("practices.csv").following(planner, before.roles)
    assert left.choices == Choices(cells=9, crs="4326")


def test_a_file_that_has_lapsed_is_asked_for_again(planner):
    draft = Pending(files={"u.csv": "0" * 24}).draft(planner)
    assert list(map(str, draft.report.faults)) == ["u.csv was added too long ago. Add it again."]


@pytest.mark.parametrize("text", ["1", "many", "7.5", "50001"])
def test_a_bad_number_of_cells_is_refused(text):
    with pytest.raises(InputError, match="from 2 to 50,000"):
        form.choice_from("cells", "", text)


def test_bad_income_factors_are_all_named():
    with pytest.raises(InputError, match=r"(?s)of a must.*of c must"):
        form.factors_from({"a": "", "b": "1,5", "c": "-1"})


def test_a_file_is_received_only_from_the_page_and_within_the_limit(planner, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10)
    client = client_of(planner)

    def send(data, kind="application/octet-stream"):
        return client.post("/upload/file", data=data, content_type=kind)

    assert planner.unstash(send(b"small").json["token"]) == b"small"
    assert "over the limit" in send(b"rather too large").json["fault"]
    assert send(b"small", "text/plain").status_code == 415


def test_a_view_only_server_takes_no_file(tmp_path):
    with open_planner(tmp_path, workers=0, view_only=True) as planner:
        answer = client_of(planner).post("/upload/file", data=b"x", content_type="application/octet-stream")
    assert (answer.status_code, list(answer.json)) == (400, ["fault"])
