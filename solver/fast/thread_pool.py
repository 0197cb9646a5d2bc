"""Runs independent pieces of work side by side. The results never depend on how many threads there are."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Self, TypeVar

Piece = TypeVar("Piece")
Result = TypeVar("Result")


class ThreadPool:
    def __init__(self, threads: int) -> None:
        self._helpers = threads - 1
        self._executor = ThreadPoolExecutor(max(self._helpers, 1))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._executor.shutdown()

    def map(self, work: Callable[[Piece], Result], pieces: Iterable[Piece]) -> list[Result]:
        """The calling thread works too, and never waits for a helper that has not begun."""
        numbered = list(enumerate(pieces))
        waiting, results = iter(numbered), {}

        def drain() -> None:
            for number, piece in waiting:
                results[number] = work(piece)

        helpers = [self._executor.submit(drain) for _ in range(min(self._helpers, len(numbered) - 1))]
        drain()
        for helper in helpers:
            if not helper.cancel():
                helper.result()
        return [results[number] for number, _ in numbered]
