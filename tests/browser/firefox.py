"""Firefox, driven through Marionette: its own remote control, a line of JSON over a local socket."""

import itertools
import json
import socket
from contextlib import contextmanager, suppress

from tests.services import Program, free_port, installed, until

ENTER, ARROW_RIGHT, CONTROL = "\ue007", "\ue014", "\ue009"


@contextmanager
def firefox(folder, size):
    port, profile = free_port(), folder / "firefox"
    # Without names to look up, Firefox cannot call home.
    preferences = {"marionette.port": port, "network.dns.disabled": True, "fission.autostart": False}
    profile.mkdir()
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items())
    (profile / "user.js").write_text("".join(lines), encoding="utf-8")
    options = "--headless", "--marionette", "--no-remote", "--profile", profile
    with Program(folder / "firefox.log", installed("firefox-esr"), *options) as program:
        program.says("Listening on port")
        with socket.create_connection(("127.0.0.1", port)) as connection:
            browser = Firefox(connection)
            browser.send("SetWindowRect", width=size[0], height=size[1])
            yield browser


class MarionetteError(Exception):
    pass


class Firefox:
    def __init__(self, connection):
        self._connection, self._answers = connection, connection.makefile("rb")
        self._numbers = itertools.count()
        self._read()
        self.send("NewSession")

    def _read(self):
        digits = b"".join(itertools.takewhile(bytes.isdigit, iter(lambda: self._answers.read(1), b"")))
        return json.loads(self._answers.read(int(digits)))

    def send(self, command, **parameters):
        message = json.dumps([0, next(self._numbers), f"WebDriver:{command}", parameters]).encode()
        self._connection.sendall(b"%d:%b" % (len(message), message))
        _, _, error, result = self._read()
        if error:
            raise MarionetteError(error["message"])
        return result and result.get("value")

    def run(self, function, *arguments):
        """Call a JavaScript function in the page."""
        return self.send("ExecuteScript", script=f"return ({function})(...arguments)", args=arguments)

    def wait(self, function, *arguments):
        """For a true value. A page that is still loading may raise errors meanwhile."""

        def look():
            with suppress(MarionetteError):
                return self.run(function, *arguments)

        return until(look)

    def find(self, selector):
        (element,) = self.wait("selector => document.querySelector(selector)", selector).values()
        return element

    def text(self, selector):
        return self.send("GetElementText", id=self.find(selector))

    def click(self, selector):
        self.send("ElementClick", id=self.find(selector))

    def press(self, selector, keys):
        self.send("ElementSendKeys", id=self.find(selector), text=keys)

    def enter(self, selector, text):
        """Type over what a box holds."""
        self.press(selector, f"{CONTROL}a")
        self.press(selector, f"{text}{ENTER}")

    def point(self, *places, pressing=False):
        """Move the mouse through places on the page, with its button down from the first if `pressing`."""
        moves = [{"type": "pointerMove", "x": round(x), "y": round(y), "duration": 30} for x, y in places]
        if pressing:
            moves = [
                moves[0],
                {"type": "pointerDown", "button": 0},
                *moves[1:],
                {"type": "pointerUp", "button": 0},
            ]
        self.send("PerformActions", actions=[{"type": "pointer", "id": "mouse", "actions": moves}])
