"""Compressed answers, with the large scripts compressed only once: Plotly's takes a quarter of a second."""

import flask
from flask_compress import Compress

_SCRIPTS = "/_dash-component-suites/"
_MOST_KEPT = 64


class _Scripts:
    """Flask-Compress's cache. It keeps only the libraries' files, which are the same for everyone."""

    def __init__(self) -> None:
        self._kept: dict[str, bytes] = {}

    def get(self, key: str) -> bytes | None:
        return self._kept.get(key)

    def set(self, key: str, content: bytes) -> None:
        if key.startswith(f"gzip;{_SCRIPTS}") and len(self._kept) < _MOST_KEPT:
            self._kept[key] = content


def compress_answers(server: flask.Flask) -> None:
    server.config.update(
        COMPRESS_ALGORITHM="gzip",
        COMPRESS_CACHE_BACKEND=_Scripts,
        COMPRESS_CACHE_KEY=lambda request: request.path,
    )
    Compress(server)
