"""How soon a system as it stands answers a slider and a what-if, on a dashboard that solves.

Times run in Chromium from the key or the click to the frame after the finished plan is painted, and to
the frame after the page says that the front is ready. They include every poll and pause.
"""

import statistics
import tempfile
from pathlib import Path

from dashboard.service.planner import open_planner
from solver.region.from_today import scenario_from_today
from solver.region.read import read_region
from solver.scenario import Scenario
from solver.scenario_file import scenario_to_json
from tests.browser.driving import PROJECTOR, Dashboard, Screen

_WATCH = """
    window.seen = {painted: []};
    for (const kind of ["pointerup", "keydown"]) {
        addEventListener(kind, (event) => (seen = {asked: event.timeStamp, painted: []}), true);
    }
    const afterFrame = (note) => requestAnimationFrame(() => setTimeout(() => {
        note((performance.now() - seen.asked) / 1000);
    }));
    new MutationObserver((changes) => {
        for (const {target, attributeName, oldValue} of changes) {
            const value = target.getAttribute(attributeName);
            if (!value || value === oldValue) continue;
            const [plan] = value.split("/");
            if (target.dataset.map === "main") afterFrame((at) => seen.painted.push([plan, at]));
            else if (target === document.body && value === "done") afterFrame((at) => (seen.done = at));
        }
    }).observe(
        document, {subtree: true, attributeFilter: ["data-painted", "data-state"], attributeOldValue: true});
"""


def move_a_slider(screen, practice):
    screen.slider("periods.0.gps").press("ArrowRight")


def close_a_practice(screen, practice):
    screen.page.evaluate("site => gp.focus(site)", practice)
    screen.page.locator(f"#site-actions [data-value*='\"{practice}\"']", has_text="Close it").click()


def time_answer(screen, planner):
    """The seconds to the first plan that is not an early one, and to the whole front."""
    screen.page.wait_for_function("seen.done && seen.painted.length")
    view, seen = screen.settled().page.evaluate("[gp.view, seen]")
    solves = planner.peek(view["region"], Scenario.from_dict(view["scenario"])).solves
    early = {solve.id for solve in solves} - {solve.id for solve in solves if solve.final}
    return next(at for plan, at in seen["painted"] if plan not in early), seen["done"]


def measure_answers(browser, units, repeats):
    """For each question, the medians of both times. Every repeat asks for a scenario that is new."""
    region = read_region(units)
    start = scenario_from_today(region, region.start.income_factors if region.start else {})
    practices = list(region.practices)[:: len(region.practices) // repeats][:repeats]
    medians = {}
    with tempfile.TemporaryDirectory() as scratch:
        (scenario := Path(scratch) / "start.json").write_text(scenario_to_json(start), encoding="utf-8")
        with (
            Dashboard(Path(scratch), "--region", units, "--scenario", scenario) as dashboard,
            open_planner(dashboard.cache, view_only=True) as planner,
        ):
            for name, ask in (("Slider", move_a_slider), ("What-if", close_a_practice)):
                screen, times = Screen(browser, dashboard.url, PROJECTOR, script=_WATCH).settled(), []
                for practice in practices:
                    ask(screen, practice)
                    times.append(time_answer(screen, planner))
                medians[name] = [statistics.median(column) for column in zip(*times, strict=True)]
                screen.close()
    return region.name, medians
