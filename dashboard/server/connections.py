"""How many connections the system lets a server hold, and making room when a hall has opened them all."""

import sys
import time
from contextlib import suppress
from typing import Any

from waitress.channel import HTTPChannel

# Each browser opens up to six. Windows can watch no more than 512 at once.
MOST_CONNECTIONS = 500
# Each thread holds the store's database and its journal open, beside the workers' pipes and Python's own.
_OTHER_FILES = 100
_FEWEST_CONNECTIONS = 16
_CROWDED = 0.5
_IDLE_SECONDS = 2.0
# A browser tries again if a connection that it has used before is closed, but not if a new one is.
_UNUSED_SECONDS = 15.0


def connection_limit() -> int:
    """Asks for more open files, since macOS starts a program with 256, and keeps within what it gets."""
    if sys.platform == "win32":
        return MOST_CONNECTIONS
    import resource

    # A large request or answer is buffered in a file, so a connection may need two.
    wanted = 2 * MOST_CONNECTIONS + _OTHER_FILES
    allowed, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    if allowed == resource.RLIM_INFINITY or allowed >= wanted:
        return MOST_CONNECTIONS
    with suppress(OSError, ValueError):
        raised = wanted if ceiling == resource.RLIM_INFINITY else min(wanted, ceiling)
        resource.setrlimit(resource.RLIMIT_NOFILE, (raised, ceiling))
        allowed = raised
    return max((allowed - _OTHER_FILES) // 2, _FEWEST_CONNECTIONS)


def accept_in_batches(server: Any) -> None:
    """Waitress takes one connection in each round of all the others, so a hall would queue unseen outside."""
    accept_one, channels = server.handle_accept, server.active_channels

    def accept_all() -> None:
        before = -1
        while before < len(channels) and server.readable():
            before = len(channels)
            accept_one()

    server.handle_accept = accept_all


class YieldingChannel(HTTPChannel):
    """A connection that closes when it is idle and connections are scarce. Its browser opens another.

    Waitress would keep it for two minutes, and meanwhile let no newcomer in.
    """

    will_close: bool

    def writable(self) -> bool:
        if self.requests and not self.will_close:
            # The request's own thread is sending. Until it ends, or waits for room, the loop could only spin.
            return self.total_outbufs_len > self.adj.outbuf_high_watermark
        crowded = len(self._map) > _CROWDED * self.adj.connection_limit
        if crowded and not (self.request or self.total_outbufs_len):
            patience = _IDLE_SECONDS if self.last_activity > self.creation_time else _UNUSED_SECONDS
            self.will_close |= time.time() - self.last_activity > patience
        return bool(super().writable())
