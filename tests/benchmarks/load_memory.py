"""Memory over many scenarios: python -m tests.benchmarks.load_memory

Each scenario is opened from a link by a new visitor, solved to its first plan and drawn. The baseline
is the memory after the first two fifths, by when the server's bounded caches have filled.
"""

import argparse
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psutil

from dashboard.link import View, write_link
from dashboard.service.planner import open_planner
from dashboard.service.store import open_store
from tests.samples import scattered, scenario_of
from tests.services import Server
from tests.visitor import Visitor

STEPS = 5
MOST_GROWTH = 0.10


def megabytes(processes):
    total = 0
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            total += process.memory_info().rss
    return total / 1e6


def link_to(region, number):
    period = {"districts": 15 + number % 10, "gps": 25 + number % 7, "population": 100_000 + number}
    return write_link(View(region=region, scenario=scenario_of(period)))


def look_at(url, link):
    visitor = Visitor(url, link).wait(for_plan_only=True)
    assert visitor.plan, visitor.status
    visitor.press("stop")


def main(folder, scenarios, units):
    with open_planner(folder / "cache", workers=0) as planner:
        region = planner.add_region(scattered(units))
        planner.keep_front(region, scenario_of((15, 25)), [])
    store, totals = open_store(folder / "cache"), []
    with (
        Server(folder / "serve.log", "--cache-dir", folder / "cache") as server,
        ThreadPoolExecutor(4) as pool,
    ):
        print(f"{'scenarios':>9}{'dashboard':>12}{'workers':>12}{'plans stored':>14}")
        for step in range(STEPS):
            numbers = range(step * scenarios // STEPS, (step + 1) * scenarios // STEPS)
            list(pool.map(lambda number: look_at(server.url, link_to(region, number)), numbers))
            web, workers = megabytes([psutil.Process(server.process.pid)]), megabytes(server.children())
            print(
                f"{numbers.stop:>9}{web:>9.0f} MB{workers:>9.0f} MB{len(store.keys('plan/')):>14}", flush=True
            )
            totals.append((web, workers))
    growth = [last / baseline - 1 for baseline, last in zip(totals[1], totals[-1], strict=True)]
    print("Growth since the baseline: dashboard {:+.1%}, workers {:+.1%}".format(*growth))
    return max(growth) < MOST_GROWTH


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenarios", type=int, default=500)
    parser.add_argument("--units", type=int, default=150)
    with tempfile.TemporaryDirectory() as name:
        raise SystemExit(not main(Path(name), **vars(parser.parse_args())))
