"""A roomful on one dashboard: python -m tests.benchmarks.load_room

Visitors open links, click points and move sliders on the Kadıköy demo while solves run. A view's time
is that of all its requests, sent one after another: the map, the front, the statistics and the link.
The baseline is one visitor doing the same on the idle server.
"""

import argparse
import gzip
import random
import re
import socket
import sys
import tempfile
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import psutil

from dashboard.link import read_link
from dashboard.page.common import state
from tests.services import PATIENCE, Redis, Server, celery_worker
from tests.visitor import Visitor

CACHED = "open a link", "click a point", "move a weight"
FIRST_PLAN = "first plan of a new scenario"
# Seconds that a visitor looks at the screen between two actions.
THINKING = 2, 8


class LightVisitor(Visitor):
    """The same requests, each on a new connection, without http.client's heavy use of the shared cores."""

    def _send(self, path, body):
        address, content = urlsplit(self._url), (body or "").encode()
        head = (
            f"{'POST' if body else 'GET'} {address.path}{path} HTTP/1.1\r\nHost: {address.netloc}\r\n"
            "Accept-Encoding: gzip\r\nContent-Type: application/json\r\n"
            f"Content-Length: {len(content)}\r\n\r\n"
        )
        with socket.socket() as connection:
            connection.settimeout(PATIENCE)
            connection.connect((address.hostname, address.port))
            connection.sendall(head.encode() + content)
            received = b""
            while (answer := _whole_answer(received)) is None:
                received += (more := connection.recv(2**16))
                assert more, f"{path} was cut off"
        return answer


def _whole_answer(received):
    head, ended, content = received.partition(b"\r\n\r\n")
    length = re.search(rb"Content-Length: (\d+)", head)
    if not ended or (length and len(content) < int(length[1])):
        return None
    return int(head.split()[1]), gzip.decompress(content) if b"Content-Encoding: gzip" in head else content


class Room:
    def __init__(self, url, link):
        self.url, self.link = url, link
        self.gps = read_link(link).scenario.periods[0].gps
        self.times, self.states, self.errors = defaultdict(list), Counter(), []

    def visit(self, seed, seconds, solving=True):
        chance, end = random.Random(seed), time.monotonic() + seconds
        time.sleep(chance.uniform(0, THINKING[1]) * solving)
        visitor = None
        while time.monotonic() < end:
            try:
                visitor = self._act(visitor, chance, solving)
                self._watch(visitor, chance.uniform(*THINKING) * solving)
            except (AssertionError, OSError) as error:
                self.errors.append(repr(error))
                time.sleep(1)

    def _act(self, visitor, chance, solving):
        action = chance.choices([*CACHED, "change the GPs"], [1, 5, 2 * solving, 2 * solving])[0]
        action = action if visitor and visitor.choices else CACHED[0]
        began = time.monotonic()
        if action == "open a link":
            visitor = LightVisitor(self.url, self.link)
        elif action == "click a point":
            visitor.click(chance.choice(visitor.choices))
        elif action == "move a weight":
            visitor.edit(lambda scenario: scenario["weights"].update(similarity=chance.randint(1, 20) / 20))
        else:
            gps = round(self.gps * chance.uniform(0.96, 1.07))
            visitor.edit(lambda scenario: scenario["periods"][0].update(gps=gps))
            if not visitor.status["fresh"]:
                action = FIRST_PLAN
                visitor.wait(for_plan_only=True)
        self.times[action].append(time.monotonic() - began)
        assert visitor.data(state.SHOWN), visitor.status
        return visitor

    def _watch(self, visitor, seconds):
        end = time.monotonic() + seconds
        while time.monotonic() < end and visitor.poll(before=end):
            self.states[visitor.status["state"]] += 1
        time.sleep(max(end - time.monotonic(), 0))

    def report(self, title):
        """Gives the 95th percentile of the cached views."""
        cached = [each for action, times in self.times.items() if "new" not in action for each in times]
        print(f"{title:<36}{'count':>7}{'median':>9}{'95th':>9}")
        for action, times in [*sorted(self.times.items()), ("all cached views", cached)]:
            print(f"  {action:<34}{len(times):>7}{np.median(times):>8.2f}s{np.percentile(times, 95):>8.2f}s")
        return np.percentile(cached, 95)


def measure(server, logs, visitors, seconds):
    link = Visitor(server.url).wait().link
    alone, room = Room(server.url, link), Room(server.url, link)
    alone.visit(0, 5, solving=False)
    dashboard = psutil.Process(server.process.pid)
    dashboard.cpu_percent()
    (visiting := psutil.Process()).cpu_percent()
    # Each visitor works for a moment only. Those who wait for it should not keep waking to ask.
    sys.setswitchinterval(0.1)
    before = sum(dashboard.cpu_times()[:2])
    with ThreadPoolExecutor(visitors) as pool:
        list(pool.map(lambda seed: room.visit(seed, seconds), range(visitors)))
    each = (sum(dashboard.cpu_times()[:2]) - before) / sum(map(len, room.times.values()))
    print(f"The dashboard process used {dashboard.cpu_percent():.0f}% of a core")
    print(f"That is {1000 * each:.0f} ms of processor time for each action, with the polls between them")
    print(f"The visitors themselves used {visiting.cpu_percent():.0f}% of a core")
    alone.report("Baseline: one visitor, no solves")
    slow = room.report(f"{visitors} visitors for {seconds} s")
    log = "".join(program.log for program in logs)
    solves = Counter(re.findall(r"Solved to .* at (weights .*)", log))
    fronts = {solve.partition("[")[2] for solve in solves}
    errors = (
        room.errors
        + re.findall(r".* ERROR .*", log)
        + [each for each in room.states if each in ("failed", "refused")]
    )
    repeated = solves.total() - len(solves)
    print(f"{solves.total()} solves of {len(fronts)} scenarios, {repeated} made twice")
    print(f"{log.count('INFO Stopped')} cut short, for a first plan or because nobody waited")
    print(f"{len(errors)} errors", *errors[:5], sep="\n  ")
    first = np.median(room.times[FIRST_PLAN] or [0])
    print(
        f"Targets: cached views 1 s (95th), {slow:.2f} s here; first plans 6 s (median), {first:.1f} s here"
    )
    return slow < 1 and first < 6 and not errors and not repeated


def main(folder, visitors, seconds, cluster, serve_options):
    if not cluster:
        with Server(folder / "serve.log", "--cache-dir", folder / "cache", *serve_options) as server:
            return measure(server, [server], visitors, seconds)
    with (
        Redis(folder) as redis,
        celery_worker(folder / "a.log", redis.url) as first,
        celery_worker(folder / "b.log", redis.url) as second,
        Server(folder / "serve.log", "--redis", redis.url, *serve_options) as server,
    ):
        return measure(server, [server, first, second], visitors, seconds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30)
    parser.add_argument("--seconds", type=int, default=120)
    parser.add_argument("--cluster", action="store_true", help="on a Redis and two workers of its own")
    parser.add_argument("serve_options", nargs="*", help="after --, such as --region FILE")
    with tempfile.TemporaryDirectory() as name:
        raise SystemExit(not main(Path(name), **vars(parser.parse_args())))
