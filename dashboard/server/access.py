"""Who gets in: the Host check and the passphrase, in front of every route, callback and download."""

import ipaddress
import socket
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug import Request, Response
from werkzeug.datastructures import Headers, ResponseCacheControl
from werkzeug.http import parse_cache_control_header

from dashboard.server.passphrase import Passphrase


@dataclass(frozen=True)
class Gate:
    """WSGI middleware. `hosts` are the names, besides localhost, by which the server may be called.

    `fault` is true while the server cannot solve.
    """

    app: WSGIApplication
    hosts: frozenset[str] = frozenset()
    passphrase: Passphrase | None = None
    fault: Callable[[], object] = field(default=lambda: None)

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
        return self.passphrase.challenge(request) if self.passphrase else None

    def _knows(self, name: str) -> bool:
        """A hostile page can point its own name at this server, but it cannot be an IP address."""
        return name == "localhost" or name in self.hosts or _is_address(name)


def _private(headers: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """No proxy may keep an answer, and a browser only one that says for how long and sets no cookie."""
    named = Headers(headers)
    control = parse_cache_control_header(named.get("Cache-Control"), cls=ResponseCacheControl)
    if not control or "Set-Cookie" in named:
        control = ResponseCacheControl({"no-store": None})
    control.public, control.private = False, True
    named.set("Cache-Control", control.to_header())
    return named.to_wsgi_list()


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
