"""What the page says about itself: a faulty link, a lost server, a callback that failed."""

import logging
from collections.abc import Sequence

from dash import html, set_props
from dash.development.base_component import Component

from dashboard.language import render, tr
from dashboard.page.common import state
from dashboard.page.common.widgets import aria, button, data, notice
from solver.errors import PlanningError
from solver.messages import Message

log = logging.getLogger(__name__)


def layout(faults: Sequence[Message | str]) -> Component:
    offline = notice([tr("The server does not answer. This page carries on as soon as it does.")], "warning")
    return html.Div(
        [
            html.Div(offline, id="offline", hidden=True),
            html.Div(_dismissable(faults, "error") if faults else None, id="announcement"),
            html.Div(id="toast", role="status"),
        ]
    )


def announce(text: str) -> None:
    """From any callback: a notice that stays until it is closed."""
    set_props("announcement", {"children": _dismissable([text], "warning")})


def report(error: Exception) -> None:
    """A callback's failure leaves the page as it was, and is never silent."""
    if isinstance(error, PlanningError):
        text = " ".join(map(render, error.messages))
    else:
        log.error("A callback failed", exc_info=error)
        text = tr("Something went wrong. The server's log says what.")
    # It may have been the callback that polls, whose answer is what sets off the next poll.
    state.toast(text, retry=True)


def _dismissable(messages: Sequence[Message | str], kind: str) -> list[Component]:
    return [notice(messages, kind), button("×", "quiet", **aria(label=tr("Close")), **data(action="dismiss"))]
