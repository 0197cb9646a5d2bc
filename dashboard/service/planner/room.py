"""Whether the store has room for more plans. A full disk still takes the queue's small writes."""

import logging
import math
import time

from dashboard.service.store.base import Store, StoreError, StoreFull

_BELIEVED_SECONDS = 2.0

log = logging.getLogger(__name__)


class Room:
    """It asks the store only now and then, however many pages and monitors ask it."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._asked, self._full = -math.inf, False

    def is_lacking(self) -> bool:
        if time.monotonic() - self._asked > _BELIEVED_SECONDS:
            self._asked = time.monotonic()
            try:
                self._store.check_room()
                self._full = False
            except StoreError as error:
                if isinstance(error, StoreFull) and not self._full:
                    log.error("No solve can start: %s", error)
                self._full = isinstance(error, StoreFull)
        return self._full
