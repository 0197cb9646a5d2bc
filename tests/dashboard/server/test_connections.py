import socket
import sys
import time
from http.client import HTTPConnection
from types import SimpleNamespace

import pytest
from waitress.adjustments import Adjustments

from dashboard.server.connections import YieldingChannel
from tests.services import PATIENCE, Program

# Answers with as many blocks of 1 MB as its path says.
SERVER = """
from dashboard.server import listening
from dashboard.server.turns import Turns

def app(environ, start_response):
    start_response("200 OK", [])
    return (bytes([block]) * 2**20 for block in range(int(environ["PATH_INFO"][1:])))

socket = listening.listen("127.0.0.1", 0)
print("port", socket.getsockname()[1], flush=True)
listening.run(app, socket, "127.0.0.1", "/", Turns())
"""


def test_answers_larger_than_the_sockets_and_the_servers_buffers_arrive_whole(tmp_path):
    with Program(tmp_path / "log", sys.executable, "-c", SERVER) as server:
        connection = HTTPConnection("127.0.0.1", int(server.says(r"port (\d+)\n")[1]), timeout=PATIENCE)
        for blocks in (1, 10, 60, 1):
            connection.request("GET", f"/{blocks}")
            content = connection.getresponse().read()
            assert (len(content), content[:: 2**20]) == (blocks * 2**20, bytes(range(blocks)))
        connection.close()


@pytest.mark.parametrize(("used", "idle", "closed"), [(True, 1, False), (True, 5, True), (False, 5, False)])
def test_a_crowded_server_closes_idle_connections_but_lets_a_new_one_speak(used, idle, closed):
    near, far = socket.socketpair()
    with near, far:
        channel = YieldingChannel(
            SimpleNamespace(active_channels={}), near, None, Adjustments(connection_limit=1), {}
        )
        channel.last_activity = time.time() - idle
        channel.creation_time = channel.last_activity - used
        channel.writable()
        assert channel.will_close == closed
