"""Who gets in: the Host check and the passphrase, in front of every route, callback and download."""

import ipaddress
import random
import socket
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from markupsafe import Markup
from werkzeug import Request, Response

from dashboard.language import speaking, tr
from dashboard.server.passphrase import Passphrase
from dashboard.server.plain_page import language_of, plain_page

_RETRY_SECONDS = 5, 15


@dataclass(frozen=True)
class Gate:
    """WSGI middleware. `hosts` are the names, besides localhost, by which the server may be called.

    `fault` is true while the server cannot solve. While it is `overrun`, newcomers are asked to wait.
    """

    app: WSGIApplication
    hosts: frozenset[str] = frozenset()
    passphrase: Passphrase | None = None
    fault: Callable[[], object] = field(default=lambda: None)
    overrun: Callable[[], bool] = field(default=lambda: False)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        answer: Any = self._intercept(Request(environ, populate_request=False)) or self.app

        def start_privately(status: str, headers: list[tuple[str, str]], *fault: Any) -> Any:
            return start_response(status, _private(headers), *fault)

        return answer(environ, start_privately)

    def _intercept(self, request: Request) -> Response | None:
        # Monitors know no passphrase and use any name. This tells them nothing but whether we work.
        if request.path == "/healthz":
            return Response("cannot solve: see the log\n", 503) if self.fault() else Response("ok\n")
        if not self._knows(host_name(request.headers.get("Host", ""))):
            return Response(
                "This server does not answer to that name. Start it with --allow-host NAME.\n", 400
            )
        if request.path == "/" and self.overrun():
            return _try_later(request)
        return self.passphrase.challenge(request) if self.passphrase else None

    def _knows(self, name: str) -> bool:
        """A hostile page can point its own name at this server, but it cannot be an IP address."""
        return name == "localhost" or name in self.hosts or _is_address(name)


def _try_later(request: Request) -> Response:
    """Each browser waits for another length of time, so that they do not all come back together."""
    with speaking(language_of(request)):
        text = tr("This server has more visitors than it can serve. The page will try again in a moment.")
        page = plain_page(Markup('<p role="status">{}</p>').format(text))
    seconds = str(random.randint(*_RETRY_SECONDS))
    return Response(page, 503, {"Retry-After": seconds, "Refresh": seconds}, mimetype="text/html")


def _private(headers: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """No proxy may keep an answer, and a browser only one that says for how long and sets no cookie."""
    named = {name.lower(): value for name, value in headers}
    control = "no-store" if "set-cookie" in named else named.get("cache-control", "no-store")
    rules = (rule for part in control.split(",") if (rule := part.strip()) not in ("public", "private"))
    others = [(name, value) for name, value in headers if name.lower() != "cache-control"]
    return [*others, ("Cache-Control", ", ".join(["private", *rules]))]


def host_name(header: str) -> str:
    try:
        return (urlsplit(header if "://" in header else "//" + header).hostname or "").rstrip(".")
    except ValueError:
        return ""


def is_loopback(host: str) -> bool:
    return host == "localhost" or (_is_address(host) and ipaddress.ip_address(host).is_loopback)


def known_hosts(listening_on: str, allowed: Iterable[str]) -> frozenset[str]:
    """On a network, people also call a machine by its own name."""
    machine = () if is_loopback(listening_on) else (socket.gethostname(), f"{socket.gethostname()}.local")
    return frozenset(host_name(name) for name in (listening_on, *allowed, *machine)) - {""}


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True
