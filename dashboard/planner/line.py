"""Putting visitors' wishes on the board, within the server's limits."""

from collections.abc import Callable
from functools import partial

from dashboard.jobs.board import Board, Wish, change_board
from dashboard.jobs.turns import QUIET_AFTER
from dashboard.planner.limits import Limits, Pace
from dashboard.store.base import Store

# Polls only read, but for one in this many seconds that shows that the visitor is still there.
_RENEW_AFTER = QUIET_AFTER / 2


class Line:
    """`changed` is called after each change, to have it acted on without delay."""

    def __init__(self, store: Store, limits: Limits, changed: Callable[[], None]) -> None:
        self._store, self._limits, self._changed = store, limits, changed
        self._requests = Pace(limits.rate)

    def admit(self, board: Board, visitor: str, slot: str, wishes: list[Wish]) -> None:
        """Refuse before anything is stored for them."""
        self._requests.admit(visitor)
        self._limits.check_queue(board, visitor, slot, wishes)

    def keep(self, board: Board, visitor: str, slot: str, wishes: list[Wish], now: float) -> Board:
        """Make these the visitor's wishes in this slot, and give the board as it then stands."""
        before = board.wishes_of(visitor, slot)
        new = [wish for wish in wishes if wish not in before]
        if not new and all(wish in wishes and now - wish.seen < _RENEW_AFTER for wish in before):
            return board
        return self._change(partial(self._place, visitor, slot, wishes, new))

    def halt(self, visitor: str, slot: str, stopped: bool) -> None:
        def mark(board: Board, now: float) -> Board:
            for wish in board.wishes_of(visitor, slot):
                wish.stopped, wish.failure, wish.seen = stopped, (), now
            return board

        self._change(mark)

    def _place(
        self, visitor: str, slot: str, wishes: list[Wish], new: list[Wish], board: Board, now: float
    ) -> Board:
        if new:
            self._limits.check_queue(board, visitor, slot, wishes)
        # A wish that is only renewed may have been served or stopped since it was read.
        latest = {wish.subject: wish for wish in board.wishes_of(visitor, slot)}
        kept = {wish.subject: wish if wish in new else latest.get(wish.subject, wish) for wish in wishes}
        board.wishes = [wish for wish in board.wishes if (wish.visitor, wish.slot) != (visitor, slot)]
        board.wishes += [wish.model_copy(update={"seen": now}) for wish in kept.values()]
        return board

    def _change(self, change: Callable[[Board, float], Board]) -> Board:
        board = change_board(self._store, change)
        self._changed()
        return board
