"""What is worked out once for a whole hall, and what must still differ between its pages."""

import json

import pytest
from dash import Dash, Input, Output, html, set_props

from dashboard.app import create_app
from dashboard.language import current
from dashboard.response_cache import keep_callbacks
from dashboard.server.owner import COOKIE
from dashboard.service.planner import open_planner
from tests.office import growing
from tests.samples import four_in_a_row


class Room:
    """Its callbacks answer with how many have run."""

    def __init__(self):
        app, self.calls = Dash(__name__, suppress_callback_exceptions=True), 0
        app.layout = html.Div()
        app.callback(Output("pure", "data"), Input("plan", "data"), Input("front", "data"))(self._count)
        app.callback(Output("other", "data"), Input("plan", "data"), Input("poll", "data"))(self._count)
        keep_callbacks(app, ("plan", "front"))
        self._client = app.server.test_client()

    def _count(self, plan, _):
        self.calls += 1
        if plan == "lost":
            set_props("toast", {"data": "Sorry"})
        return f"{plan} {current()} {self.calls}"

    def ask(self, output, plan, version=1, language="en"):
        second = "front" if output == "pure" else "poll"
        values = {"plan": plan, second: version}
        question = {
            "output": f"{output}.data",
            "outputs": {"id": output, "property": "data"},
            "inputs": [{"id": name, "property": "data", "value": value} for name, value in values.items()],
        }
        answer = self._client.post(
            "/_dash-update-component", json=question, headers={"Accept-Language": language}
        )
        return answer.json["response"][output]["data"]


def test_an_answer_is_shared_by_those_with_the_same_plan_front_and_language():
    room = Room()
    asked = [("a",), ("a",), ("b",), ("a", 2), ("a", 1, "tr"), ("a",)]
    assert [room.ask("pure", *each) for each in asked] == [
        "a en 1",
        "a en 1",
        "b en 2",
        "a en 3",
        "a tr 4",
        "a en 1",
    ]


@pytest.mark.parametrize("question", [("other", "a"), ("pure", "lost")])
def test_other_callbacks_and_answers_with_notices_are_not_kept(question):
    room = Room()
    assert room.ask(*question) != room.ask(*question)


@pytest.mark.parametrize(("seconds", "made"), [(60, 2), (0, 3)])
def test_a_painting_is_shared_if_browsers_may_keep_it(seconds, made):
    app, painted = Dash(__name__), []
    app.layout = html.Div()

    @app.server.get("/painting/<plan>")
    def paint(plan):
        painted.append(plan)
        return plan, {"Cache-Control": f"max-age={seconds}"}

    keep_callbacks(app, ("plan",))
    assert [app.server.test_client().get(f"/painting/{plan}").text for plan in "aba"] == list("aba")
    assert len(painted) == made


def test_pages_share_a_layout_but_neither_their_names_nor_their_uploads(tmp_path):
    with open_planner(tmp_path, workers=0) as planner:
        planner.add_region(four_in_a_row())
        server = create_app(planner).server
        ada, bo = server.test_client(), server.test_client()
        ada.set_cookie(COOKIE, "a" * 32)
        first, second = (json.dumps(client.get("/_dash-layout").json) for client in (ada, bo))
        assert 0 < sum(one != other for one, other in zip(first, second, strict=True)) <= 32
        upload = planner.add_upload(four_in_a_row(), growing(400), "a" * 32)
        assert [upload in client.get("/_dash-layout").text for client in (ada, bo)] == [True, False]
        assert "immutable" in ada.get("/assets/icon.svg?m=1").headers["Cache-Control"]
        assert "immutable" not in ada.get("/assets/icon.svg").headers["Cache-Control"]
