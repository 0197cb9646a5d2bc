"""One reading of a rediss:// address for both of its clients, the store and Celery."""

from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

from dashboard.service.store.base import StoreError
from solver.messages import say


def with_verification(url: str) -> str:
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


def is_unverified(url: str) -> bool:
    return dict(parse_qsl(urlsplit(with_verification(url)).query)).get("ssl_check_hostname") == "false"
