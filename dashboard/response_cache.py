"""Answers that a hall of phones asks for again and again, worked out once and kept for a moment."""

import gzip
import io
import json
import threading
from collections.abc import Callable, Collection, Hashable, Iterable
from hashlib import blake2b
from typing import NamedTuple
from urllib.parse import parse_qs
from uuid import uuid4
from wsgiref.types import StartResponse, WSGIEnvironment

import flask
from cachetools import TTLCache
from dash import Dash
from dash.development.base_component import Component
from plotly.io.json import to_json_plotly
from werkzeug import Response
from werkzeug.wsgi import get_content_length

from dashboard import language

# Plans never change, but an upload may be deleted, and another dashboard may change a list.
_CALLBACK_SECONDS, _LAYOUT_SECONDS = 30, 10
_MOST_BYTES, _BYTES_BESIDE = 32 * 2**20, 1000
_LARGEST_QUESTION = 2**18
_A_YEAR = 365 * 24 * 3600


class _Answer(NamedTuple):
    content: bytes
    headers: tuple[tuple[str, str], ...] = ()


class _ResponseCache:
    def __init__(self, seconds: float) -> None:
        self._kept: TTLCache[Hashable, _Answer] = TTLCache(
            _MOST_BYTES, seconds, getsizeof=lambda answer: len(answer.content) + _BYTES_BESIDE
        )
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> _Answer | None:
        with self._lock:
            return self._kept.get(key)

    def put(self, key: Hashable, answer: _Answer) -> None:
        if len(answer.content) < _MOST_BYTES // 8:
            with self._lock:
                self._kept[key] = answer


def keep_callbacks(app: Dash, stores: Collection[str], others: Collection[str] = ()) -> None:
    """A callback with all of these `stores` among its inputs must depend on its arguments alone.

    So must one whose output is among the `others`. Its answer, like a map's painting, is then given to all
    who ask with the same values in the same language. That happens before Flask and Dash are entered,
    since their work on a request takes several times as long.
    """
    cache, needed, inner = _ResponseCache(_CALLBACK_SECONDS), set(stores), app.server.wsgi_app
    pure = {
        output
        for output, callback in app.callback_map.items()
        if output in others or needed <= {str(each["id"]) for each in callback["inputs"]}
    }

    def answer_again(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if (question := _question(environ, pure)) is None:
            return inner(environ, start_response)
        key = question, environ.get("HTTP_ACCEPT_LANGUAGE"), environ.get("HTTP_ACCEPT_ENCODING")
        if answer := cache.get(key):
            start_response("200 OK", list(answer.headers))
            return [answer.content]
        response = flask.Response.from_app(inner, environ, buffered=True)
        if _suits_everyone(response):
            cache.put(key, _Answer(response.get_data(), tuple(response.headers)))
        return response(environ, start_response)

    app.server.wsgi_app = answer_again


def _question(environ: WSGIEnvironment, pure: Collection[str]) -> Hashable:
    """All that the answer depends on, or None if it may not be shared."""
    path, method = environ.get("PATH_INFO", ""), environ["REQUEST_METHOD"]
    if method == "GET" and path.startswith("/painting/") and "HTTP_IF_NONE_MATCH" not in environ:
        return path, environ.get("QUERY_STRING")
    length = get_content_length(environ) or 0
    if (method, path) != ("POST", "/_dash-update-component") or not 0 < length <= _LARGEST_QUESTION:
        return None
    environ["wsgi.input"] = io.BytesIO(body := environ["wsgi.input"].read(length))
    try:
        asked = json.loads(body)
    except (ValueError, RecursionError):
        return None
    if not isinstance(asked, dict) or str(asked.get("output")) not in pure:
        return None
    language = parse_qs(environ.get("QUERY_STRING", "")).get("lang")
    parts = [language, *map(asked.get, ("output", "outputs", "inputs", "state"))]
    return blake2b(json.dumps(parts, sort_keys=True).encode()).digest()


def _suits_everyone(response: Response) -> bool:
    """A callback that failed answers with a notice on the side, or with nothing."""
    if response.status_code != 200 or "Set-Cookie" in response.headers or response.cache_control.max_age == 0:
        return False
    content = response.get_data()
    return b'"sideUpdate"' not in (gzip.decompress(content) if response.content_encoding else content)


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
        if not (answer := cache.get(key)):
            page = layout()
            page[visitor_store].data = placeholder
            cache.put(key, answer := _Answer(to_json_plotly(page).encode()))
        return _sent(_packed(answer.content.replace(placeholder.encode(), uuid4().hex.encode())))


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
