"""Real `serve` processes, and their faults."""

import json
import signal
import socket
from contextlib import ExitStack

import pytest
from click.testing import CliRunner

from dashboard.app import create_app
from dashboard.cli import main
from dashboard.link import View, read_link, write_link
from dashboard.server.access import Gate
from dashboard.server.passphrase import Passphrase
from dashboard.service.jobs.queue_state import read_queue
from dashboard.service.planner import open_planner
from dashboard.service.store import open_store
from tests.samples import scattered, scenario_of
from tests.services import Redis, Server, celery_worker, is_running, running_job, until
from tests.visitor import Visitor, request

EASY = scenario_of((2, 3), income_factors=None)
LONG = scenario_of((30, 45), income_factors=None)


def links_in(location):
    """To a front of one quick plan, and to one that takes a while."""
    with open_planner(location, workers=0) as planner:
        for size, scenario in ((16, EASY), (300, LONG)):
            region = planner.add_region(scattered(size))
            planner.keep_front(region, scenario, [])
            yield write_link(View(region=region, scenario=scenario))


def test_two_servers_agree_and_neither_sigkill_nor_ctrl_c_leaves_anything_behind(tmp_path):
    easy, long = links_in(tmp_path / "cache")
    store = open_store(tmp_path / "cache")
    options = "--cache-dir", tmp_path / "cache", "--workers", 1, "--lease", 3
    with Server(tmp_path / "first", *options) as first:
        ada = Visitor(first.url, easy).wait()
        assert ada.status["state"] == "done"
        with Server(tmp_path / "second", *options, "--prefix", "gp") as second:
            with open_planner(tmp_path / "cache", workers=0) as planner:
                planner.front("cem", read_link(long).region, LONG)
            running_job(store)
            orphans = first.children()
            first.process.kill()
            until(lambda: not any(map(is_running, orphans)))

            assert Visitor(second.url, ada.link).plan == ada.plan
            assert Visitor(second.url, long).wait().status["state"] == "done"
            until(lambda: not read_queue(store).jobs)
            assert b'src="/gp/' in request(second.url.removesuffix("gp/"))[1]
            assert request(second.url, Host="other.example")[0] == 400

            children = second.children()
            second.signal_group(signal.SIGINT)
            assert second.process.wait() == 0
            until(lambda: not any(map(is_running, children)))
    assert "Traceback" not in first.log + second.log
    assert "Solving 'sample' (p=2 " not in second.log
    assert read_queue(store).workers == {}


def test_a_link_made_on_one_dashboard_of_a_cluster_opens_on_the_other(tmp_path):
    with ExitStack() as running:
        redis = running.enter_context(Redis(tmp_path))
        easy, _ = links_in(redis.url)
        workers = [running.enter_context(celery_worker(tmp_path / name, redis.url)) for name in "ab"]
        first = running.enter_context(Server(tmp_path / "first", "--redis", redis.url))
        second = running.enter_context(
            Server(tmp_path / "second", "--redis", redis.url, "--passphrase", "oak")
        )
        ada = Visitor(first.url, easy).wait()
        assert request(second.url + ada.link[1:])[0] == 401
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        cookie = request(second.url, "POST", "passphrase=oak", **form)[2]["Set-Cookie"].partition(";")[0]
        bo = Visitor(second.url, ada.link, Cookie=cookie)
        assert (bo.status["state"], bo.link) == ("done", ada.link)
        assert ada.plan in bo.link
        until(lambda: any("Solved to a gap" in worker.log for worker in workers))


def test_the_passphrase_covers_every_route_and_callback(tmp_path):
    with open_planner(tmp_path, workers=0) as planner:
        server = create_app(planner).server
        server.wsgi_app = Gate(server.wsgi_app, passphrase=Passphrase("oak"))
        rules = list(server.url_map.iter_rules())
        statuses = {
            server.test_client().open(rule.rule, method=method, data=json.dumps({})).status_code
            for rule in rules
            for method in rule.methods
        }
    assert len(rules) > 8
    assert statuses == {401}


def refusal(*arguments):
    on_terminate = signal.getsignal(signal.SIGTERM)
    result = CliRunner().invoke(main, [str(part) for part in arguments], catch_exceptions=False)
    signal.signal(signal.SIGTERM, on_terminate)
    assert result.exit_code == 2
    return result.stderr


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} on 127.0.0.1 is in use" in refusal("--port", port, "--cache-dir", tmp_path)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--region", "absent.csv"], "absent.csv"),
        (["--tiles", "https://tiles.example/{z}/{x}/{y}.png"], "--tiles-credit"),
        (["--tiles", "satellite"], "takes osm"),
        (["--prefix", "/a/../b"], "plain path"),
        (["--passphrase", " "], "blank"),
        (["--redis", "localhost"], "redis://"),
        (["--redis", "redis://127.0.0.1:1"], "not both"),
    ],
)
def test_bad_options_are_explained(tmp_path, options, cause):
    assert cause in refusal("serve", "--port", 0, "--cache-dir", tmp_path, "--view-only", *options)


def test_a_worker_needs_redis(monkeypatch):
    monkeypatch.delenv("GP_DISTRICTS_REDIS", raising=False)
    assert "--redis" in refusal("worker")
