import flask
import pytest
from werkzeug.test import Client

from dashboard.server.access import Gate, known_hosts
from dashboard.server.owner import owner_id
from dashboard.server.passphrase import COOKIE, Passphrase

PHRASE = "yeşil ağaç"
LOCK = Passphrase(PHRASE)


def client(**gate):
    app = flask.Flask(__name__)
    app.add_url_rule("/", "page", lambda: "private")
    app.add_url_rule("/owner", "owner", owner_id)
    app.add_url_rule("/script", "script", lambda: ("", {"Cache-Control": "public, max-age=60"}))
    app.add_url_rule("/mine", "mine", lambda: (owner_id(), {"Cache-Control": "max-age=60"}))
    return Client(Gate(app, **gate))


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("localhost:8050", 200),
        ("127.0.0.1:8050", 200),
        ("[::1]:8050", 200),
        ("192.0.2.7", 200),
        ("Plans.Example.org.:443", 200),
        ("other.example", 400),
        ("localhost.other.example", 400),
        ("127.0.0.1.other.example", 400),
        ("[", 400),
    ],
)
def test_the_host_header_is_checked(host, status):
    gated = client(hosts=known_hosts("127.0.0.1", ["https://plans.example.org/"]))
    assert gated.get("/", environ_overrides={"HTTP_HOST": host}).status_code == status


def test_health_needs_no_name_and_no_passphrase():
    assert client(passphrase=LOCK).get("/healthz", headers={"Host": "pod.example"}).status_code == 200


@pytest.mark.parametrize("method", ["GET", "POST", "HEAD", "OPTIONS"])
def test_nothing_passes_without_the_passphrase(method):
    browser = client(passphrase=LOCK)
    browser.set_cookie(COOKIE, "guess")
    for path in ("/", "/owner", "/_dash-update-component", "/healthz/../owner"):
        assert browser.open(path, method=method, json={"passphrase": PHRASE}).status_code == 401


def test_the_passphrase_leads_on_to_the_link_and_outlives_a_restart():
    browser = client(passphrase=LOCK)
    assert "not the passphrase" in browser.post("/?plan=abc", data={"passphrase": "wrong"}).text
    assert browser.get("/").status_code == 401
    answer = browser.post("/?plan=abc", data={"passphrase": "yes\u0327il ağaç "})
    assert (answer.status_code, answer.location) == (303, "/?plan=abc")
    assert browser.get("/").text == "private"
    for phrase, status in ((PHRASE, 200), ("changed", 401)):
        later = client(passphrase=Passphrase(phrase))
        later.set_cookie(COOKIE, browser.get_cookie(COOKIE).value)
        assert later.get("/").status_code == status


def test_the_bare_address_leads_on_to_the_page_under_its_prefix():
    browser = client(passphrase=Passphrase(PHRASE, "/gp/"))
    assert browser.post("/", data={"passphrase": PHRASE}).location == "/gp/"


def test_the_form_speaks_the_links_language():
    assert "Parola" in client(passphrase=LOCK).get("/?lang=tr").text


@pytest.mark.parametrize(
    ("path", "kept"), [("/", None), ("/owner", None), ("/mine", None), ("/absent", None), ("/script", 60)]
)
def test_no_proxy_may_keep_an_answer_nor_a_browser_a_personal_one(path, kept):
    control = client().get(path).cache_control
    assert (control.private, control.public) == (True, False)
    assert (control.max_age, control.no_store) == (kept, kept is None)


def test_guessing_is_slowed():
    browser = client(passphrase=Passphrase(PHRASE))
    statuses = [browser.post("/", data={"passphrase": "guess"}).status_code for _ in range(121)]
    assert statuses == [401] * 120 + [429]


def test_a_browser_keeps_its_own_owner_id():
    ada, bo = client(), client()
    assert ada.get("/owner").text == ada.get("/owner").text != bo.get("/owner").text
