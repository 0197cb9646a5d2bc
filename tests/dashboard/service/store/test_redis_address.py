"""Both clients of a Redis address, against a Redis with a self-signed certificate."""

import pytest
import redis

from dashboard.service.jobs.celery import _app
from dashboard.service.store import open_store
from dashboard.service.store.base import StoreAway, StoreError, StoreFull
from tests.services import Redis, self_signed


@pytest.fixture(scope="module")
def secured(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tls")
    certificate = self_signed(folder)
    with Redis(folder, certificate) as server:
        yield server.url, certificate[0]


def celery_pings(url):
    with _app(url).connection_for_write() as connection:
        return connection.transport.create_channel(connection.transport).client.ping()


@pytest.mark.parametrize(
    ("host", "query", "cause"),
    [
        ("127.0.0.1", "", "self.signed"),
        ("127.0.0.1", "?ssl_cert_reqs=requierd", "self.signed"),
        ("localhost", "?ssl_ca_certs={ca}", "mismatch"),
    ],
)
def test_an_untrusted_certificate_is_refused_by_both_and_named(secured, host, query, cause):
    url = secured[0].replace("127.0.0.1", host) + query.format(ca=secured[1])
    with pytest.raises(StoreError, match=f"certificate is not trusted: .*{cause}.*ssl_ca_certs") as refusal:
        open_store(url)
    assert not isinstance(refusal.value, StoreAway)
    with pytest.raises(redis.ConnectionError, match="CERTIFICATE_VERIFY_FAILED"):
        celery_pings(url)


@pytest.mark.parametrize(
    ("query", "warned"),
    [
        ("?ssl_ca_certs={ca}", False),
        ("?ssl_ca_certs={ca}&ssl_cert_reqs=CERT_REQUIRED", False),
        ("?ssl_cert_reqs=none", True),
    ],
)
def test_a_private_authority_is_accepted_and_no_check_is_warned_of(secured, query, warned):
    url = secured[0] + query.format(ca=secured[1])
    assert any("certificate" in risk for risk in open_store(url).risks()) == warned
    assert celery_pings(url)


def test_a_missing_authority_file_is_named(secured):
    with pytest.raises(StoreError, match="ssl_ca_certs names"):
        open_store(secured[0] + "?ssl_ca_certs=absent.pem")


@pytest.mark.parametrize(
    ("query", "database"),
    [
        ("db=2", 2),
        ("socket_timeout=5", 0),
        ("db=3&socket_keepalive=true&protocol=2", 3),
    ],
)
def test_options_reach_both_and_lead_to_one_database(secured, query, database):
    url = f"{secured[0]}?ssl_ca_certs={secured[1]}&{query}"
    with _app(url).connection_for_write() as connection:
        clients = open_store(url)._redis, connection.transport.create_channel(connection.transport).client
        assert [client.client_info()["db"] for client in clients] == [database] * 2


def test_a_password_reaches_celery_wherever_the_address_gives_it():
    for url in ("redis://:a%40b%2F@127.0.0.1:9/1", "redis://127.0.0.1:9/1?password=a%40b%2F"):
        connection = _app(url).connection_for_write()
        assert (connection.password, connection.virtual_host) == ("a@b/", "1")


@pytest.mark.parametrize("option", ["colour=red", "socket_timeout=soon", "db=two"])
def test_an_option_that_cannot_be_used_is_named(secured, option):
    with pytest.raises(StoreError, match=f"option {option.partition('=')[0]} "):
        open_store(f"{secured[0]}?{option}")


def test_a_full_redis_has_no_room_and_the_check_stores_nothing(secured):
    store = open_store(f"{secured[0]}?ssl_ca_certs={secured[1]}")
    store.check_room()
    assert store.keys() == ["format"]
    store._redis.config_set("maxmemory", 1)
    try:
        with pytest.raises(StoreFull):
            store.check_room()
    finally:
        store._redis.config_set("maxmemory", 0)
