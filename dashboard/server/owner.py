"""Which browser is asking. There are no accounts: a lasting cookie says whose uploads are whose."""

import re
import secrets

import flask

COOKIE = "gp_districts_owner"
# Browsers keep a cookie for 400 days at most, so it is renewed whenever it is used.
_LIFETIME = 400 * 24 * 3600


def owner_id() -> str:
    """Call it inside any callback or route."""
    if "owner" not in flask.g:
        known = flask.request.cookies.get(COOKIE, "")
        flask.g.owner = known if re.fullmatch(r"[0-9a-f]{32}", known) else secrets.token_hex(16)
        flask.after_this_request(_remember)
    return flask.g.owner


def _remember(response: flask.Response) -> flask.Response:
    secure = flask.request.is_secure
    response.set_cookie(COOKIE, flask.g.owner, _LIFETIME, httponly=True, samesite="Lax", secure=secure)
    return response
