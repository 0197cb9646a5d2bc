"""What every store offers, and the ways in which it can fail."""

from collections.abc import Callable
from typing import Protocol

from solver.errors import InputError
from solver.messages import say


class Refused(InputError):
    """The server will not or cannot do this now. The messages say why, and what to do."""


class StoreError(Refused):
    """The store cannot be used."""


class StoreFull(StoreError):
    def __init__(self) -> None:
        super().__init__(
            say(
                "The server has no room to store more. Stored plans are safe. Free some space there, "
                "or run `gp-districts cache prune`, and try again."
            )
        )


class StoreAway(StoreError):
    """Likely to pass, as when Redis restarts."""


class Damaged(StoreError):
    def __init__(self, key: str) -> None:
        super().__init__(say("The stored entry {entry} is damaged.", entry=key))


class Store(Protocol):
    """Bytes under text keys, shared by threads and processes. Each write is whole or not at all.

    Nothing is ever evicted: an entry goes when it is deleted or when its own lifetime ends.
    """

    def get(self, key: str) -> bytes | None: ...

    def has(self, key: str) -> bool: ...

    def put(self, key: str, value: bytes, lifetime: float | None = None) -> None: ...

    def update(self, key: str, change: Callable[[bytes | None], bytes | None]) -> None:
        """Replace a value by `change(value)` atomically; None leaves it. `change` may run again."""

    def delete(self, key: str) -> None: ...

    def keys(self, prefix: str = "") -> list[str]: ...

    def now(self) -> float:
        """Seconds on a clock that all users of the store share."""

    def check_room(self) -> None:
        """Raise StoreFull if a large plan would not fit. It stores nothing."""

    def risks(self) -> list[str]:
        """Settings that could lose plans, for whoever runs the server."""

    def close(self) -> None: ...
