"""The nginx set-up in docs/deployment.md, run as it is written there but for its ports and files."""

import re
import socket
from pathlib import Path
from urllib.parse import urlsplit

from dashboard.link import View, write_link
from dashboard.page.common import state
from dashboard.service.planner import open_planner
from tests.office import in_order
from tests.samples import scattered, scenario_of
from tests.services import Program, Server, free_port, installed, self_signed, until
from tests.visitor import Visitor, request

DOCS = Path(__file__).parents[3] / "docs" / "deployment.md"
LOCKED = scenario_of((2, 2), never_open=[f"u{unit}" for unit in range(10, 1000)])


def nginx(folder, port, behind, certificate):
    block = re.search(r"```nginx\n(.*?)```", DOCS.read_text(encoding="utf-8"), re.DOTALL)[1]
    ours = {
        "listen 443": f"listen 127.0.0.1:{port}",
        "127.0.0.1:8050": behind,
        "/etc/ssl/plans.pem": certificate[0],
        "/etc/ssl/plans.key": certificate[1],
    }
    for documented, tested in ours.items():
        assert documented in block
        block = block.replace(documented, str(tested))
    spools = "".join(
        f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    alone = "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}"
    (folder / "nginx.conf").write_text(f"{alone} http {{ access_log off; {spools}\n{block} }}")
    return Program(folder / "nginx.log", installed("nginx"), "-e", "stderr", "-p", folder, "-c", "nginx.conf")


def listens(program, port):
    assert program.process.poll() is None, program.log
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_links_the_passphrase_and_large_requests_pass_through(tmp_path, monkeypatch):
    with open_planner(tmp_path, workers=0) as planner:
        region = planner.add_region(scattered(1000))
        (plan,) = planner.keep_front(region, LOCKED, [in_order(planner.problem(region, LOCKED))])
    spelt_out = write_link(View(region=region, scenario=LOCKED, plan=plan))
    assert len(spelt_out) > 9809
    certificate, port = self_signed(tmp_path), free_port()
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate[0]))
    options = "--prefix", "/districts/", "--allow-host", "plans.example.org", "--passphrase", "oak"
    with (
        Server(tmp_path / "log", "--cache-dir", tmp_path, "--view-only", *options) as server,
        nginx(tmp_path, port, urlsplit(server.url).netloc, certificate) as proxy,
    ):
        until(lambda: listens(proxy, port))
        url, host = f"https://127.0.0.1:{port}/districts/", {"Host": "plans.example.org"}
        form = {"Content-Type": "application/x-www-form-urlencoded"} | host
        status, _, headers = request(url + spelt_out[1:], "POST", "passphrase=oak", **form)
        assert (status, headers["Location"]) == (303, "/districts" + spelt_out)
        assert "Secure" in headers["Set-Cookie"]
        browser = host | {"Cookie": headers["Set-Cookie"].partition(";")[0]}

        ada = Visitor(url, spelt_out, **browser)
        assert (ada.plan, len(url + ada.link) < 1000) == (plan, True)
        bo = Visitor(url, ada.link, **browser)
        assert (bo.plan, len(bo.data(state.SCENARIO)["never_open"])) == (plan, 990)

        assert request(url, "POST", bytes(3 * 2**20), **browser)[0] == 405
        assert request(url, Host="other.example")[0] == 400
