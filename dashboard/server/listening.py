"""Opening the port, and running waitress on it."""

import errno
import gc
import socket
import sys
from typing import Any
from wsgiref.types import WSGIApplication

import waitress

from dashboard.server.connections import YieldingChannel, accept_in_batches, connection_limit
from dashboard.server.turns import Turns
from solver.errors import InputError
from solver.messages import say

# A file of 100 MB grows by a third on its way through Dash.
LARGEST_BODY = 150 * 2**20


def listen(host: str, port: int) -> socket.socket:
    """Done first, so that a port in use is named before any worker starts."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            reason = say(
                "Port {port} on {host} is in use, perhaps by another gp-districts. Choose one with --port.",
                port=port,
                host=host,
            )
        else:
            reason = say(
                "Cannot listen on {host}, port {port}: {reason}. Check --host and --port.",
                host=host,
                port=port,
                reason=(error.strerror or "").partition(" (while")[0],
            )
        raise InputError(reason) from None


def address(listening: socket.socket, host: str, prefix: str) -> str:
    if host in ("0.0.0.0", "::"):
        host = socket.gethostname()
    return f"http://{f'[{host}]' if ':' in host else host}:{listening.getsockname()[1]}{prefix}"


def run(app: WSGIApplication, listening: socket.socket, host: str, prefix: str, turns: Turns) -> None:
    """Serve until Ctrl-C. The proxy may pass the prefix on or strip it."""
    # Only a proxy on this machine is believed about who calls, and whether over https.
    proxy: dict[str, Any] = {
        "trusted_proxy": "::1" if ":" in host else "127.0.0.1",
        "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto",
    }
    # After each call to the store, a request waits this long for a thread that is computing.
    sys.setswitchinterval(0.002)
    # The collector would otherwise walk all the libraries' objects, and hold up every page meanwhile.
    gc.freeze()
    server = waitress.create_server(
        app,
        sockets=[listening],
        url_prefix=prefix.rstrip("/"),
        _dispatcher=turns,
        connection_limit=connection_limit(),
        asyncore_use_poll=True,
        max_request_body_size=LARGEST_BODY,
        ident="gp-districts",
        **proxy,
    )
    server.channel_class = YieldingChannel
    accept_in_batches(server)
    server.run()
