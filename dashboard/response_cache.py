"""Answers that a hall of phones asks for again and again, worked out once and kept for a moment."""

import gzip
import json
import threading
from collections.abc import Callable, Collection, Hashable
from hashlib import blake2b
from uuid import uuid4

import flask
from cachetools import TTLCache
from dash import Dash
from dash.development.base_component import Component
from plotly.io.json import to_json_plotly

from dashboard import language

# Plans never change, but an upload may be deleted, and another dashboard may change a list.
_CALLBACK_SECONDS, _LAYOUT_SECONDS = 30, 10
_MOST_BYTES = 32 * 2**20
_LARGEST_QUESTION = 2**18
_A_YEAR = 365 * 24 * 3600


class _ResponseCache:
    def __init__(self, seconds: float) -> None:
        self._kept: TTLCache[Hashable, bytes] = TTLCache(_MOST_BYTES, seconds, getsizeof=len)
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> bytes | None:
        with self._lock:
            return self._kept.get(key)

    def put(self, key: Hashable, content: bytes) -> None:
        if len(content) < _MOST_BYTES // 8:
            with self._lock:
                self._kept[key] = content


def keep_callbacks(app: Dash, stores: Collection[str]) -> None:
    """A callback with all of these `stores` among its inputs must depend on its arguments alone.

    Its answer is then given to all who ask with the same values, in the same language.
    """
    cache, needed = _ResponseCache(_CALLBACK_SECONDS), set(stores)
    pure = {
        output
        for output, callback in app.callback_map.items()
        if needed <= {str(each["id"]) for each in callback["inputs"]}
    }

    @app.server.before_request
    def answer_again() -> flask.Response | None:
        request = flask.request
        if request.path != "/_dash-update-component" or (request.content_length or 0) > _LARGEST_QUESTION:
            return None
        question = request.get_json(silent=True)
        if not isinstance(question, dict) or str(question.get("output")) not in pure:
            return None
        parts = [language.current(), *map(question.get, ("output", "outputs", "inputs", "state"))]
        key = blake2b(json.dumps(parts, sort_keys=True).encode()).digest()
        if packed := cache.get(key):
            return _sent(packed)

        @flask.after_this_request
        def keep(response: flask.Response) -> flask.Response:
            # A callback that failed answers with a notice on the side, or with nothing.
            content = response.get_data()
            if response.status_code != 200 or b'"sideUpdate"' in content:
                return response
            cache.put(key, packed := _packed(content))
            return _sent(packed)

        return None


def keep_layouts(
    app: Dash, layout: Callable[[], Component], visitor_store: str, listed: Callable[[], Hashable]
) -> None:
    """One layout for each link, language and value of `listed`, but for each page's id in `visitor_store`."""
    cache, placeholder = _ResponseCache(_LAYOUT_SECONDS), uuid4().hex
    callbacks: list[bytes] = []

    @app.server.before_request
    def answer_again() -> flask.Response | None:
        if flask.request.path == "/_dash-dependencies":
            callbacks[:] = callbacks or [_packed(app.dependencies().get_data())]
            return _sent(callbacks[0])
        if flask.request.path != "/_dash-layout":
            return None
        key = flask.request.query_string, language.current(), listed()
        if not (content := cache.get(key)):
            page = layout()
            page[visitor_store].data = placeholder
            cache.put(key, content := to_json_plotly(page).encode())
        return _sent(_packed(content.replace(placeholder.encode(), uuid4().hex.encode())))


def let_browsers_keep_assets(server: flask.Flask) -> None:
    """Dash puts each file's time of change in its address, so the browser need never ask again."""

    @server.after_request
    def allow(response: flask.Response) -> flask.Response:
        request = flask.request
        if request.path.startswith("/assets/") and "m" in request.args and response.status_code == 200:
            response.headers["Cache-Control"] = f"private, max-age={_A_YEAR}, immutable"
        return response


def _packed(content: bytes) -> bytes:
    return gzip.compress(content, 3, mtime=0)


def _sent(packed: bytes) -> flask.Response:
    if not flask.request.accept_encodings["gzip"]:
        return flask.Response(gzip.decompress(packed), mimetype="application/json")
    return flask.Response(packed, mimetype="application/json", headers={"Content-Encoding": "gzip"})
