"""Short requests run one at a time and in order, a long one holds nobody up, and too many are told so."""

import threading
from types import SimpleNamespace

from werkzeug import Response
from werkzeug.test import Client

from dashboard.server import turns
from dashboard.server.access import Gate
from tests.services import until


def request(serve, path="/callback"):
    return SimpleNamespace(service=serve, requests=[SimpleNamespace(path=path)])


def test_a_long_request_holds_nobody_up_and_a_failing_one_ends_no_thread():
    line, served, released = turns.Turns(), [], threading.Event()
    line.add_task(request(released.wait))
    for _ in range(2 * turns.THREADS):
        line.add_task(request(lambda: [][0]))
    line.add_task(request(lambda: served.append("short")))
    until(lambda: served)
    released.set()
    assert served == ["short"]


def test_an_overrun_server_turns_newcomers_away_first_and_serves_those_it_has(monkeypatch):
    monkeypatch.setattr(turns, "_LONG", 3600)
    monkeypatch.setattr(turns, "_LONGEST_WAIT", -1)
    line, served, begun, released = turns.Turns(urgent=["/"]), [], threading.Event(), threading.Event()
    browser = Client(Gate(Response("the page"), overrun=line.is_overrun))
    line.add_task(request(lambda: begun.set() or released.wait()))
    begun.wait()
    for number in range(40):
        line.add_task(request(lambda number=number: served.append(number)))
    line.add_task(request(lambda: served.append("newcomer"), "/"))
    refusal = browser.get("/?lang=tr")
    assert (refusal.status_code, "ziyaretçisi" in refusal.text) == (503, True)
    assert refusal.headers["Refresh"] == refusal.headers["Retry-After"]
    assert [browser.get(path).status_code for path in ("/_dash-layout", "/healthz")] == [200, 200]
    assert served == []
    released.set()
    until(lambda: len(served) == 41)
    assert served == ["newcomer", *range(40)]
    assert browser.get("/").text == "the page"
