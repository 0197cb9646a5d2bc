"""The small pages that stand in front of the dashboard, and need nothing else from the server."""

from markupsafe import Markup
from werkzeug import Request

from dashboard.language import LANGUAGES, current

_PAGE = Markup("""<!doctype html>
<html lang="{language}"><meta charset="utf-8"><title>gp-districts</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<style>
body {{ font: 18px system-ui, sans-serif; max-width: 22em; margin: 15vh auto; padding: 0 1em }}
input, button {{ font: inherit; width: 100%; box-sizing: border-box; padding: .5em; margin: .4em 0 }}
[role=alert] {{ color: #a4161a }}
</style>
<main><h1>gp-districts</h1>{content}</main></html>""")


def plain_page(content: Markup) -> Markup:
    return _PAGE.format(language=current(), content=content)


def language_of(request: Request) -> str:
    language = request.args.get("lang") or request.accept_languages.best_match(LANGUAGES)
    return language if language in LANGUAGES else "en"
