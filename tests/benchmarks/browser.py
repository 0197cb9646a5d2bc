"""How soon the map is painted: python -m tests.benchmarks.browser

Times run in Chromium, without a GPU, from the click or the request to the frame after the map is
drawn. Links open in a browser with an empty cache. The baseline rebuilds a Leaflet GeoJSON layer of
the same shapes, as dash-leaflet does for a new style; it leaves out the server and the labels.

With --from-today it times answers instead, as browser_answers.py describes.
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from dashboard.link import View, write_link
from dashboard.service.planner import open_planner
from solver.problem import build_problem
from solver.run import Settings
from solver.scenario import Weights
from solver.solve import solve
from tests.benchmarks.browser_answers import measure_answers
from tests.browser.driving import PROJECTOR, Dashboard, Screen, chromium
from tests.plans import plan_of
from tests.samples import scattered, scenario_of

REPEATS = 5
LARGE_UNITS, LARGE_CENTRES = 7470, 762

_WATCH = """
    window.times = {};
    addEventListener("pointerup", (event) => (times = {clicked: event.timeStamp}), true);
    const note = (name) => requestAnimationFrame(() => setTimeout(() => (times[name] ??= performance.now())));
    new MutationObserver((changes) => {
        const isNew = ({target, oldValue}) => target.dataset.painted && target.dataset.painted !== oldValue;
        if (changes.some(isNew)) note("painted");
    }).observe(document, {subtree: true, attributeFilter: ["data-painted"], attributeOldValue: true});
    new MutationObserver(() => document.querySelector("#front .point") && note("charted"))
        .observe(document, {subtree: true, childList: true});
"""

_BASELINE = """async () => {
    const {map, picture: {ground}} = gp.maps.get("main");
    const {rings} = await (await fetch(gp.path(`ground/${ground.region}`))).json();
    const corners = (ring) => ring.flatMap((x, k) => (k % 2 ? [] : [[x, ring[k + 1]]]));
    const shapes = rings.map((shape) => ({type: "Polygon", coordinates: shape.map(corners)}));
    const start = performance.now();
    const layer = L.geoJSON(shapes, {renderer: L.canvas(), style: {weight: 1}}).addTo(map);
    await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
    const time = performance.now() - start;
    layer.remove();
    return time;
}"""


def store_kadikoy(planner):
    scenario = planner.starting_scenario("kadikoy")
    problem = planner.problem("kadikoy", scenario)
    weights = [Weights(compactness=1, income_equity=0.2, similarity=share) for share in (0, 0.02, 0.06, 1)]
    plans = [solve(problem.reweighted(each), Settings(effort="quick")) for each in weights]
    return View("kadikoy", scenario, planner.keep_front("kadikoy", scenario, plans)[0])


def store_large(planner):
    """Drawing takes as long for a poor plan as for a good one, so each unit goes to the nearest centre."""
    region, scenario = scattered(LARGE_UNITS), scenario_of((LARGE_CENTRES, LARGE_CENTRES))
    points, plans = region.distances.points, []
    for seed in range(4):
        centres = np.random.default_rng(seed).choice(LARGE_UNITS, LARGE_CENTRES, replace=False)
        nearest = centres[KDTree(points[centres]).query(points)[1]]
        assignments = [(unit, centre, 1) for unit, centre in enumerate(nearest)]
        plans.append(plan_of(build_problem(region, scenario), assignments))
    key = planner.add_region(region, scenario)
    return View(key, scenario, planner.keep_front(key, scenario, plans)[0])


def time_of(screen, name):
    screen.page.wait_for_function(f"times.{name}")
    return screen.page.evaluate(f"times.{name} - (times.clicked ?? 0)") / 1000


def measure(browser, address):
    """Medians in seconds, after one visit that lets the server load the region."""
    seen = {"link": [], "chart": [], "click": [], "baseline": []}
    for visit in range(REPEATS + 1):
        screen = Screen(browser, address, PROJECTOR, script=_WATCH)
        opened = time_of(screen, "painted"), time_of(screen, "charted")
        points = screen.settled().points() + screen.points("greyed")
        others = [point for point in points if point["plan"] != screen.painted]
        screen.click_point(others[visit % len(others)])
        times = *opened, time_of(screen, "painted"), screen.settled().page.evaluate(_BASELINE) / 1000
        for name, time in zip(seen, times, strict=True):
            seen[name].append(time)
        screen.page.context.close()
    return {name: statistics.median(times[1:]) for name, times in seen.items()}


def time_answers(systems):
    print("| Region | Question | Finished plan | Target | Whole front | Target |")
    print("|---|---|---|---|---|---|")
    passed = True
    with chromium() as browser:
        for units, *targets in systems:
            name, medians = measure_answers(browser, units, REPEATS)
            for question, times in medians.items():
                pairs = list(zip(times, map(float, targets), strict=True))
                cells = (f"{seconds:.2f} s" for pair in pairs for seconds in pair)
                print(f"| {name} | {question} | {' | '.join(cells)} |", flush=True)
                passed &= all(took <= target for took, target in pairs)
    return 0 if passed else 1


def time_paintings():
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        with open_planner(Path(scratch) / "cache", workers=0) as planner:
            cases = [
                ("Kadıköy", store_kadikoy(planner), 0.3),
                (f"{LARGE_UNITS:,} units", store_large(planner), 1),
            ]
        print("| Region | Click to map | Target | Baseline | Link to map | Target | Link to chart |")
        print("|---|---|---|---|---|---|---|")
        passed = True
        with Dashboard(Path(scratch), "--view-only") as dashboard:
            for name, view, target in cases:
                took = measure(browser, dashboard.url + write_link(view)[1:])
                cells = took["click"], target, took["baseline"], took["link"], 2, took["chart"]
                print(f"| {name} | {' | '.join(f'{seconds:.2f} s' for seconds in cells)} |", flush=True)
                passed &= took["click"] <= target and took["link"] <= 2
    return 0 if passed else 1


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--from-today",
        nargs=3,
        action="append",
        metavar=("UNITS", "PLAN", "FRONT"),
        help="a region with practices, and the seconds allowed for a plan and for its front; may be repeated",
    )
    systems = parser.parse_args().from_today
    sys.exit(time_answers(systems) if systems else time_paintings())
