"""How long a visitor waits on the Kadıköy demo: python -m tests.benchmarks.load_timings

Times run from the visitor's action to the map's data, through the dashboard's own HTTP requests.
They include the page's pause after a change and its polling. The baseline is one `solve` command.
"""

import argparse
import os
import subprocess
import tempfile
import time
from pathlib import Path

import psutil

from dashboard.service.store import open_store
from tests.services import GP_DISTRICTS, Server, ready_workers, until
from tests.visitor import Visitor

CHANGES = {
    "ten more GPs": lambda scenario: _add(scenario["periods"][0], "gps", 10),
    "five more centres": lambda scenario: _add(scenario["periods"][-1], "districts", 5),
    "U 0.25 km longer": lambda scenario: _add(scenario, "distance_limit", 0.25),
    "five fewer GPs": lambda scenario: _add(scenario["periods"][-1], "gps", -5),
}


def _add(settings, key, step):
    settings[key] += step


def report(what, began, target=None, note=""):
    seconds = time.monotonic() - began
    verdict = f"target {target} s, {'met' if seconds <= target else 'MISSED'}" if target else ""
    print(f"{what:<48}{seconds:7.1f} s  {verdict} {note}", flush=True)
    return not target or seconds <= target


def whole_front(what, visitor, began, target):
    visitor.wait()
    assert visitor.status["state"] == "done", visitor.status
    return report(what, began, target, f"({len(visitor.choices)} plans)")


def first_start(folder):
    os.environ["NUMBA_CACHE_DIR"] = str(folder / "compiled")
    began = time.monotonic()
    with Server(folder / "first.log", "--cache-dir", folder / "first") as server:
        del os.environ["NUMBA_CACHE_DIR"]
        visitor, states = Visitor(server.url), set()
        while not visitor.plan and visitor.poll():
            states.add(visitor.status["state"])
        processes = psutil.Process(server.process.pid), *server.children()
        work = sum(sum(process.cpu_times()[:2]) for process in processes)
        note = f"({work:.1f} processor seconds; said {', '.join(sorted(states))})"
        yield report("First start, nothing compiled: first plan", began, 15, note)
        yield "compiling" in states | {visitor.status["state"]}
        visitor.wait()
        report("First start: whole front", began)


def warm(folder):
    with Server(folder / "warm.log", "--cache-dir", folder / "warm") as server:
        url, store = server.url, open_store(folder / "warm")
        until(lambda: len(ready_workers(store)) >= min(os.cpu_count(), 2))
        began = time.monotonic()
        visitor = Visitor(url).wait(for_plan_only=True)
        report("Opening the page: first plan", began)
        yield whole_front("Two periods: whole front", visitor, began, 120)
        for what, change in CHANGES.items():
            began = time.monotonic()
            visitor.edit(change)
            visitor.wait(for_plan_only=True)
            yield report(f"First plan after {what}", began, 3)
        began = time.monotonic()
        visitor.edit(lambda scenario: scenario["periods"].pop())
        visitor.wait(for_plan_only=True)
        yield report("First plan after removing a period", began, 3)
        yield whole_front("One period: whole front", visitor, began, 45)


def baseline(folder):
    began = time.monotonic()
    command = [*GP_DISTRICTS, "solve", "kadikoy", "--effort", "quick", "--out", folder / "plan.json"]
    subprocess.run(command, check=True, capture_output=True)
    report("Baseline: `solve kadikoy --effort quick`, 1 plan", began)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--skip-first-start", action="store_true")
    skip = parser.parse_args().skip_first_start
    with tempfile.TemporaryDirectory() as name:
        met = [*(() if skip else first_start(Path(name))), *warm(Path(name))]
        baseline(Path(name))
    raise SystemExit(not all(met))
