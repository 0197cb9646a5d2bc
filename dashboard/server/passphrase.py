"""One passphrase for the whole room, asked once for each browser."""

import hashlib
import hmac
import unicodedata

from markupsafe import Markup
from werkzeug import Request, Response
from werkzeug.utils import redirect

from dashboard.language import speaking, tr
from dashboard.server.plain_page import language_of, plain_page
from dashboard.service.planner.limits import Pace
from dashboard.service.store.base import Refused

COOKIE = "gp_districts_pass"
_LIFETIME = 30 * 24 * 3600
_TRIES_A_MINUTE = 120
_LONGEST_FORM = 4096

_FORM = Markup("""<form method="post">
<label>{label}<input type="password" name="passphrase" required autofocus></label>
<button>{button}</button><p role="alert">{fault}</p>
</form>""")


class Passphrase:
    def __init__(self, phrase: str, prefix: str = "/") -> None:
        self._phrase, self._prefix = _typed(phrase), prefix
        # From the phrase alone, so that it outlives a restart, suits every dashboard of a cluster and
        # ends when the phrase changes. Slow to make, so that a stolen cookie does not give the phrase away.
        self._ticket = hashlib.pbkdf2_hmac("sha256", self._phrase, b"gp-districts", 200_000).hex()
        self._tries = Pace(_TRIES_A_MINUTE)

    def challenge(self, request: Request) -> Response | None:
        """None for a browser that has given it. The form stands at the link's own address."""
        if hmac.compare_digest(request.cookies.get(COOKIE, "").encode(), self._ticket.encode()):
            return None
        with speaking(language_of(request)):
            is_form = request.mimetype == "application/x-www-form-urlencoded"
            if request.method == "POST" and is_form and (request.content_length or 0) <= _LONGEST_FORM:
                return self._try(request)
            return _form()

    def _try(self, request: Request) -> Response:
        try:
            self._tries.admit(request.remote_addr or "")
        except Refused:
            return _form(tr("Too many tries. Wait a minute."), 429)
        if not hmac.compare_digest(_typed(request.form.get("passphrase", "")), self._phrase):
            return _form(tr("That is not the passphrase. Ask whoever gave you the link."))
        # Of the link only the query is taken, so that it can lead nowhere else.
        response = redirect(self._prefix + "?" + request.query_string.decode("latin-1"), 303)
        response.set_cookie(
            COOKIE,
            self._ticket,
            _LIFETIME,
            path=self._prefix,
            httponly=True,
            samesite="Lax",
            secure=request.is_secure,
        )
        return response


def _typed(phrase: str) -> bytes:
    """Phones add a space after a word, and keyboards build letters such as ğ in two ways."""
    return unicodedata.normalize("NFC", phrase.strip()).encode()


def _form(fault: str = "", status: int = 401) -> Response:
    page = plain_page(_FORM.format(label=tr("Passphrase"), button=tr("Open the dashboard"), fault=fault))
    return Response(page, status, {"Cache-Control": "no-store"}, mimetype="text/html")
