"""One reading of a Redis address for both of its clients, the store and Celery."""

from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from redis import ConnectionPool, RedisError
from redis.connection import parse_url

from dashboard.service.store.base import StoreError
from solver.messages import say

_SOCKET_OPTIONS = (
    "socket_timeout",
    "socket_connect_timeout",
    "socket_keepalive",
    "retry_on_timeout",
    "health_check_interval",
    "client_name",
)


def _with_verification(url: str) -> str:
    """The address, saying outright that certificate and host name are checked unless it turns that off.

    Left to itself, Celery checks nothing, and so would give the password to whoever answers.
    """
    address = urlsplit(url)
    if address.scheme != "rediss":
        return url
    options = dict(parse_qsl(address.query))
    # The two clients spell these differently, and Celery takes a word that it does not know for "none".
    checking = options.get("ssl_cert_reqs", "").lower().removeprefix("cert_") != "none"
    options["ssl_cert_reqs"] = "required" if checking else "none"
    by_name = checking and options.get("ssl_check_hostname", "").lower() not in ("false", "no", "0")
    options["ssl_check_hostname"] = str(by_name).lower()
    for name in ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile"):
        if name in options and not Path(options[name]).is_file():
            raise StoreError(
                say("The file that {option} names in the Redis address is missing.", option=name)
            )
    return address._replace(query=urlencode(options)).geturl()


def checked_address(url: str) -> str:
    """The address for the store's client. Raises StoreError if it, or one of its options, cannot be used."""
    try:
        address = urlsplit(url := _with_verification(url))
        parse_url(address._replace(query="").geturl())
        for name, value in parse_qsl(address.query):
            _check_option(address._replace(query=urlencode({name: value})).geturl(), name)
    except ValueError:
        raise StoreError(say("That is no Redis address. Write it as redis://HOST:6379/0")) from None
    return url


def _check_option(url: str, name: str) -> None:
    """The client would only fail at its first request. This connects to nothing."""
    try:
        ConnectionPool.from_url(url).make_connection()
    except (TypeError, ValueError, RedisError):
        reason = say(
            "Redis's client cannot use the option {option} as the address gives it. Correct or remove it.",
            option=name,
        )
        raise StoreError(reason) from None


def broker_settings(url: str) -> tuple[str, dict[str, Any]]:
    """Celery's address and transport options. Its addresses take no options but those of TLS."""
    address = urlsplit(url := checked_address(url))
    given = parse_url(url)
    user = ":".join(quote(given.get(name, ""), safe="") for name in ("username", "password"))
    place = address.netloc.rpartition("@")[2]
    broker = address._replace(
        netloc=place if user == ":" else f"{user}@{place}",
        path=f"/{given.get('db', 0)}",
        query=urlencode([pair for pair in parse_qsl(address.query) if pair[0].startswith("ssl_")]),
    )
    return broker.geturl(), {name: given[name] for name in _SOCKET_OPTIONS if name in given}


def is_unverified(url: str) -> bool:
    return dict(parse_qsl(urlsplit(_with_verification(url)).query)).get("ssl_check_hostname") == "false"
