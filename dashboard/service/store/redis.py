"""The store of several machines."""

import re
import ssl
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from dashboard.service.store.base import StoreAway, StoreError, StoreFull
from dashboard.service.store.redis_address import checked_address, is_unverified
from solver.messages import say

PREFIX = "gp-districts:"


class RedisStore:
    def __init__(self, url: str) -> None:
        # Threads that raced each other for one key would only make each other start again.
        self._updating = threading.RLock()
        self._redis: Any = redis.Redis.from_url(
            checked_address(url), socket_connect_timeout=3, socket_timeout=30, retry=Retry(NoBackoff(), 1)
        )
        self._unverified = is_unverified(url)

    def get(self, key: str) -> bytes | None:
        with _explained():
            return self._redis.get(PREFIX + key)

    def has(self, key: str) -> bool:
        with _explained():
            return bool(self._redis.exists(PREFIX + key))

    def put(self, key: str, value: bytes, lifetime: float | None = None) -> None:
        with _explained():
            self._redis.set(PREFIX + key, value, px=None if lifetime is None else round(1000 * lifetime))

    def update(self, key: str, change: Callable[[bytes | None], bytes | None]) -> None:
        def attempt(pipe: Any) -> None:
            value = change(pipe.get(PREFIX + key))
            pipe.multi()
            if value is not None:
                pipe.set(PREFIX + key, value)

        with self._updating, _explained():
            self._redis.transaction(attempt, PREFIX + key)

    def delete(self, key: str) -> None:
        with _explained():
            self._redis.delete(PREFIX + key)

    def keys(self, prefix: str = "") -> list[str]:
        pattern = PREFIX + re.sub(r"[*?\[\]\\]", r"\\\g<0>", prefix) + "*"
        with _explained():
            return sorted({key.decode().removeprefix(PREFIX) for key in self._redis.scan_iter(pattern, 1000)})

    def now(self) -> float:
        with _explained():
            seconds, microseconds = self._redis.time()
        return seconds + microseconds / 1e6

    def check_room(self) -> None:
        # A full Redis refuses every SET, even this one, which replaces a key that is never there.
        with _explained():
            self._redis.set(PREFIX + "room", b"", xx=True)

    def close(self) -> None:
        self._redis.close()

    def risks(self) -> list[str]:
        risks = ["Redis's certificate is not checked, so another could pose as it."] * self._unverified
        with _explained():
            try:
                info = self._redis.info()
            except redis.ResponseError:
                return [
                    *risks,
                    "Redis does not tell its settings. It needs `appendonly yes` and `noeviction`.",
                ]
        if info.get("maxmemory_policy", "").startswith("allkeys"):
            risks.append("Redis may evict plans that links name. Set `maxmemory-policy noeviction`.")
        if not info.get("aof_enabled"):
            risks.append("Redis loses recent plans when it stops. Set `appendonly yes`.")
        return risks


@contextmanager
def _explained() -> Iterator[None]:
    """The address stays out of the messages: it may hold a password, and visitors read them."""
    try:
        yield
    except redis.AuthenticationError as error:
        raise StoreError(say("Redis refuses the password. Check the address given to --redis.")) from error
    except (redis.ConnectionError, redis.TimeoutError) as error:
        if isinstance(refused := error.__cause__ or error.__context__, ssl.SSLCertVerificationError):
            reason = say(
                "Redis's certificate is not trusted: {reason}. Use the host name that is on it. For a "
                "private authority, add ?ssl_ca_certs=FILE to the address.",
                reason=refused.verify_message.rstrip("."),
            )
            raise StoreError(reason) from error
        raise StoreAway(say("Redis does not answer. Check that it runs, and its address.")) from error
    except redis.RedisError as error:
        if isinstance(error, redis.OutOfMemoryError) or "MISCONF" in str(error):
            raise StoreFull from error
        raise StoreError(say("Redis refuses: {reason}", reason=error)) from error
