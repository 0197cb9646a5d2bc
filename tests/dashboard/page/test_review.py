"""The dialog's rounds and routes, without a browser."""

import pytest
from dash import Dash, html, no_update

from dashboard.page.upload import explore, routes, typed
from dashboard.page.upload.pending import Pending
from dashboard.page.upload.preview import summary
from dashboard.page.upload.review import AREAS, Edited, OnScreen, redraw, with_edits
from dashboard.page.upload.templates import TEMPLATES
from dashboard.service.planner import open_planner
from solver.errors import InputError
from solver.intake.choices import ASKS, Choices
from solver.intake.files import limits
from tests.uploads import UNITS, squares, zipped


@pytest.fixture
def planner(tmp_path):
    with open_planner(tmp_path, workers=0) as opened:
        yield opened


def drawn(planner, files):
    pending = Pending().with_files({name: planner.stash(text.encode()) for name, text in files.items()})
    return redraw(OnScreen(), {}, Edited(pending, {}), pending.draft(planner))[1]


def client_of(planner):
    app = Dash(__name__)
    app.layout = html.Div()
    routes.register(app, planner)
    explore.register(app, planner)
    return app.server.test_client()


def test_every_choice_has_a_place_in_the_form():
    assert set(Choices.model_fields) - set(ASKS) == {
        "roles",
        "as_recommended",
        "region_name",
        "income_factors",
    }


def test_the_templates_make_a_region_without_a_question(planner):
    files = {name: client_of(planner).get(f"/upload/templates/{name}").text for name in TEMPLATES}
    draft = drawn(planner, files).pending.draft(planner)
    assert list(draft.roles.values()) == [
        "units",
        "practices",
        "branches",
        "today",
        "projections",
        "distances",
    ]
    assert not any("file" in note.values for note in draft.region.notes)
    assert [figure.children[1].children for figure in summary(draft)[0].children] == [
        "24,000",
        "6",
        "3",
        "2",
        "1",
        "26,130",
    ]


def test_only_what_the_planner_changed_becomes_a_choice(planner):
    before = drawn(planner, {"a.geojson": squares(10, 20)})
    pending = with_edits(before, before.values | {"cells/": "1.000", "id/": None}).pending
    assert pending.choices == Choices(cells=1000, id="")


def test_a_part_of_the_form_that_would_look_the_same_is_left_alone(planner):
    before = drawn(planner, {"a.geojson": squares(10, 20)})
    values = before.values | {"cells/": "8"}
    edited = with_edits(before, values)
    areas, _ = redraw(before, values, edited, edited.pending.draft(planner))
    assert [area for area, children in zip(AREAS, areas, strict=True) if children is not no_update] == [
        "cells"
    ]


def test_a_role_given_to_one_file_is_taken_from_the_other(planner):
    before = drawn(planner, {"u.csv": UNITS, "v.csv": UNITS})
    draft = with_edits(before, before.values | {"roles/1": "units"}).pending.draft(planner)
    assert draft.roles == {"u.csv": None, "v.csv": "units"}


def added(pending, planner, files):
    return pending.with_files({name: planner.stash(text.encode()) for name, text in files.items()}).following(
        planner
    )


YEARS = "id,lon,lat,year,folk\n" + "".join(
    f"{unit},29.0{k},41.0{k},{year},{year - 2000 + k}\n"
    for k, unit in enumerate("AB")
    for year in (2023, 2024)
)
SCORES = "id,score\nA,3\nB,5\n"
CHOSEN = {"rows": {"year": ["2023"]}, "population": "folk", "roles": {"u.csv": "units", "s.csv": "unused"}}


def in_two_files(planner):
    return (
        added(Pending(), planner, {"u.csv": YEARS, "s.csv": SCORES}).with_choices(CHOSEN).following(planner)
    )


MISHAPS = {
    "unreadable": lambda pending, planner: added(pending, planner, {"u.csv": '"'}),
    "another broken": lambda pending, planner: added(pending, planner, {"s.csv": ""}),
    "removed": lambda pending, _: pending.without_file("u.csv").without_file("s.csv"),
    "expired": lambda pending, _: pending.with_files({"u.csv": "0" * 24}),
}


@pytest.mark.parametrize("mishap", MISHAPS)
def test_choices_outlast_a_round_in_which_the_files_cannot_be_read(planner, mishap):
    before = in_two_files(planner)
    broken = MISHAPS[mishap](before, planner).following(planner)
    assert broken.draft(planner).region is None
    mended = added(broken, planner, {"u.csv": YEARS, "s.csv": SCORES})
    assert mended.choices == before.choices
    assert mended.draft(planner).region.columns["population"].tolist() == [23, 24]


def test_a_mended_copy_with_another_name_takes_over_the_choices(planner):
    before = (
        in_two_files(planner)
        .with_choices({"roles": {"u.csv": "units", "s.csv": "lookup"}})
        .following(planner)
    )
    both = added(before, planner, {"s (2).csv": SCORES.replace("5", "6")})
    draft = both.without_file("s.csv").following(planner).draft(planner)
    assert draft.roles == {"u.csv": "units", "s (2).csv": "lookup"}
    assert draft.region.columns["population"].tolist() == [23, 24]


def test_a_choice_that_no_longer_fits_is_named_and_returns_with_its_column(planner):
    plain = "id,lon,lat,population\nA,29,41,7\nB,29.01,41.01,8\n"
    changed = added(in_two_files(planner), planner, {"u.csv": plain})
    draft, set_aside = changed.review(planner)
    assert sorted(value for _, value in set_aside) == ["folk", "year = 2023"]
    assert draft.region.columns["population"].tolist() == [7, 8]
    draft, set_aside = added(changed, planner, {"u.csv": YEARS}).review(planner)
    assert (draft.region.columns["population"].tolist(), set_aside) == ([23, 24], [])


def test_typed_factors_and_name_outlast_the_files(planner):
    first = drawn(planner, {"u.csv": UNITS})
    values = first.values | {"upload-factor/old": "2", "upload-name/": "Mine"}
    _, empty = redraw(first, values, Edited(first.pending.without_file("u.csv"), {}), None)
    pending = added(empty.pending, planner, {"mended.csv": UNITS})
    areas = dict(zip(AREAS, redraw(empty, {}, Edited(pending, {}), pending.draft(planner))[0], strict=True))
    assert [box.children[1].value for box in areas["factors"][-1].children] == ["1", "2"]
    assert areas["name"][0].children[1].value == "Mine"


def test_a_box_that_cannot_be_used_is_named_and_holds_up_no_other(planner):
    before = drawn(planner, {"a.geojson": squares(10, 20)})
    values = before.values | {"cells/": "many", "id/": None}
    edited = with_edits(before, values)
    assert str(edited.refused["cells/"]).startswith("About how many cells: ")
    assert edited.pending.choices.id == ""
    areas, after = redraw(before, values, edited, edited.pending.draft(planner))
    assert areas[AREAS.index("cells")] is no_update
    assert list(with_edits(after, values).refused) == ["cells/"]


@pytest.mark.parametrize("text", ["4", "4 km/h", "4,0km/sa", " 4. KM/H "])
def test_a_speed_may_be_typed_with_its_unit(text):
    assert typed.choice_from("walking_speed", "", text) == 4


def test_a_speed_in_another_unit_is_refused():
    with pytest.raises(InputError, match="3 mph"):
        typed.choice_from("walking_speed", "", "3 mph")


def test_each_file_of_other_figures_has_its_own_id_control(planner):
    files = {
        "u.csv": UNITS,
        "a.csv": "code,score\n01,1.5\n02,2\n03,9\n",
        "b.csv": "area,cars\n01,4\n02,7\n03,5\n",
    }
    before = drawn(planner, files)
    assert (before.values["indicator_ids/a.csv"], before.values["indicator_ids/b.csv"]) == ("code", "area")
    draft = with_edits(before, before.values | {"indicator_ids/b.csv": "cars"}).pending.draft(planner)
    assert draft.report.questions["indicator_ids"].answer == {"a.csv": "code", "b.csv": "cars"}


def test_the_dialog_takes_up_what_the_files_allow_unless_it_is_unticked(planner):
    before = drawn(planner, TEMPLATES)
    assert (before.values["registered/"], before.values["from_today/"]) == (["on"], ["on"])
    assert before.pending.draft(planner).region.start.max_gps_moved == 0
    afresh = with_edits(before, before.values | {"from_today/": []}).pending
    assert not afresh.draft(planner).region.start.from_today


def test_exploring_twice_stores_one_region_and_another_of_its_name_is_numbered(planner):
    client = client_of(planner)

    def explored(text):
        screen = drawn(planner, {"town.csv": text}).model_dump(mode="json")
        return client.post("/upload/explore", json={"screen": screen, "controls": []}).json["region"]

    first, again, other = explored(UNITS), explored(UNITS), explored(UNITS.replace("Şifa", "Moda"))
    assert first == again != other == explored(UNITS.replace("Şifa", "Moda"))
    assert [planner.region(key).name for key in (first, other)] == ["town", "town (2)"]
    assert client.post("/upload/explore", data="{}", content_type="text/plain").status_code == 415


def test_postcodes_that_come_in_pieces_are_read_as_one_file(planner):
    rows = "".join(f"Q{k},29.02,41.015\n" for k in range(70_000))
    archive = zipped({"all.csv": f"postcode,lon,lat\n{rows}AB1 2CD,29.012,41.013\n"})
    tokens = [planner.stash(archive[at : at + 50_000]) for at in range(0, len(archive), 50_000)]
    pending = added(Pending(), planner, {"u.csv": UNITS, "practices.csv": "id,postcode\nP1,ab12cd\n"})
    pending = pending.with_files({"all.zip": planner.stash(f"pieces:{' '.join(tokens)}".encode())})
    assert len(tokens) > 2
    assert pending.draft(planner).region.lon[-1] == 29.012


def test_a_file_that_has_lapsed_is_asked_for_again(planner):
    draft = Pending(files={"u.csv": "0" * 24}).draft(planner)
    assert list(map(str, draft.report.faults)) == ["u.csv was added too long ago. Add it again."]


@pytest.mark.parametrize("text", ["1", "many", "7.5", "50001"])
def test_a_bad_number_of_cells_is_refused(text):
    with pytest.raises(InputError, match="from 2 to 50,000"):
        typed.choice_from("cells", "", text)


def test_bad_income_factors_are_all_named():
    with pytest.raises(InputError, match=r"(?s)of a must.*of c must"):
        typed.factors_from({"a": "", "b": "1,5", "c": "-1"})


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
