"""What a visitor does on the screen, for the browser tests and the browser benchmark."""

import csv
import math
import os
import shutil
from contextlib import contextmanager, suppress
from dataclasses import replace
from urllib.parse import urlsplit

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import Error, expect, sync_playwright

from dashboard.link import read_link
from dashboard.service.planner import open_planner
from solver.region.periods import suffixed_columns
from solver.scenario_file import scenario_to_json
from solver.studies.freedom import FREEDOMS
from tests.plans import shares_of
from tests.samples import scattered, scenario_of
from tests.services import GP_DISTRICTS, PATIENCE, Program, free_port

PROJECTOR, LAPTOP, PHONE = (1920, 1080), (1280, 720), (390, 844)

# Only so that a broken test ends. Waiting for a solve takes PATIENCE instead.
_STEP_MS = 60_000
expect.set_options(timeout=_STEP_MS)
# Even a headless Chromium loads its address bar's pages for each window, which takes a second.
_SPARING = ["--disable-gpu", "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup"]
# By port. The store has the part of a long link that is not in its address.
_CACHES = {}


@contextmanager
def chromium():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no Chromium on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_SPARING)
        yield browser
        browser.close()


def write_town(folder):
    region = scattered(30, seed=3)
    with (folder / "town.csv").open("w", newline="", encoding="utf-8") as file:
        names = [f"Ward {'ABCDE'[unit % 5]}" for unit in range(len(region))]
        rows = zip(region.ids, names, region.lon, region.lat, *suffixed_columns(region).values(), strict=True)
        csv.writer(file).writerows([("id", "name", "lon", "lat", *suffixed_columns(region)), *rows])
    later = {"districts": 6, "gps": 9, "growth": {"old": 1.2}}
    scenario = scenario_of((4, 7), later, weights=(0.4, 0.4, 0.2), distance_limit=1.5)
    (folder / "town.json").write_text(scenario_to_json(scenario), encoding="utf-8")
    return "--region", folder / "town.csv", "--scenario", folder / "town.json"


def town_with_practices():
    """A region of 20 units with figures for two years, and its scenario: four practices as they are today."""
    region, gps = scattered(20, seed=5), {"u0": 2.1, "u1": 1.5, "u2": 2.0, "u3": 1.8}
    apart = np.hypot(region.lon[:, None] - region.lon[:4], region.lat[:, None] - region.lat[:4])
    # Every third unit uses its second nearest practice.
    today = shares_of([(unit, np.argsort(row)[int(unit % 3 == 2)], 1) for unit, row in enumerate(apart)])
    later = {name: people * (1 + (np.arange(20) < 5)) for name, people in region.columns.items()}
    region = replace(region, today=today, practices=gps, later=(later,), period_names=("2025", "2030"))
    rules = {"part_time": True, "list_tolerance": 0.2, "max_gps_per_centre": 6, **FREEDOMS["patients"]}
    return region, scenario_of((4, 7.4), weights=(0.4, 0.4, 0.2), **rules)


class Dashboard:
    """`gp-districts serve`, which keeps its port and its cache when it is started again."""

    def __init__(self, folder, *options):
        self.cache, self._log, self._port = folder / "cache", folder / "serve.log", free_port()
        self._options, _CACHES[self._port] = options, self.cache
        self.start()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()

    def start(self, *more_options):
        self._log.unlink(missing_ok=True)
        place = "--port", self._port, "--cache-dir", self.cache
        self.program = Program(self._log, *GP_DISTRICTS, "serve", *place, *self._options, *more_options)
        self.url = self.program.says(r"is at (http://\S+)")[1]

    def stop(self):
        self.program.kill()

    def restart(self, *more_options):
        self.stop()
        self.start(*more_options)


class Screen:
    """One browser with the dashboard open. `page` is Playwright's."""

    def __init__(self, browser, address, size=LAPTOP, script="", **options):
        viewport = dict(zip(("width", "height"), size, strict=True))
        context = browser.new_context(**{"viewport": viewport, "locale": "en-GB"} | options)
        context.set_default_timeout(_STEP_MS)
        self.page, self.faults, self._host = context.new_page(), [], urlsplit(address).netloc
        self.page.on("pageerror", lambda error: self.faults.append(error.stack))
        self.page.on("console", self._note_error)
        self.page.on("request", self._note_outside)
        self.page.add_init_script(script)
        self.page.goto(address)

    def close(self):
        """Stop first, or the server would go on solving for this page during the next tests."""
        with suppress(Error):
            if self.page.locator("#stop").is_visible():
                self.page.locator("#stop").dispatch_event("click")
                self.page.locator("#stop").wait_for(state="hidden", timeout=3000)
        self.page.context.close()

    def _note_error(self, message):
        if message.type == "error" and not any(
            text in message.text for text in ("Failed to load", "not respond")
        ):
            self.faults.append(message.text)

    def _note_outside(self, request):
        if request.url.startswith("http") and urlsplit(request.url).netloc != self._host:
            self.faults.append(f"a request to {request.url}")

    @property
    def address(self):
        """Once it has caught up."""
        return self.page.wait_for_function(ADDRESS, polling=25).json_value()

    @property
    def view(self):
        """What the address says."""
        if "&more=" not in (address := self.address):
            return read_link(address)
        with open_planner(_CACHES[urlsplit(address).port], view_only=True) as planner:
            return read_link(address, planner)

    @property
    def painted(self):
        """The id of the plan on the map."""
        return self.page.locator("[data-map=main]").get_attribute("data-painted").partition("/")[0]

    def settled(self, state="done"):
        """Wait until solving has ended so, and the page has nothing left to draw."""
        self.page.wait_for_function(SETTLED, arg=state, timeout=1000 * PATIENCE, polling=50)
        return self

    def with_plan(self):
        """Wait only for a first plan of the page's scenario."""
        return self.settled(None)

    def answered(self):
        """Wait for a first plan of the page's scenario, or for word that there is none."""
        self.page.wait_for_function(ADDRESS, polling=25)
        self.page.wait_for_function(_ANSWERED, timeout=1000 * PATIENCE, polling=50)
        return self

    def type(self, key, text):
        """Enter a value in a control's box. `key` is the control's, such as periods.0.gps."""
        self.box(key).fill(str(text))
        self.box(key).press("Enter")

    def box(self, key):
        return self.page.locator(f'[data-box="{key}"] input')

    def slider(self, key):
        return self.page.locator(f'[data-control="{key}"]').get_by_role("slider")

    def choose(self, switch, label):
        """Pick in a row of radio buttons, such as period, layer or tab."""
        self.page.locator(f"#{switch} label", has_text=label).click()

    def points(self, kind="plans"):
        """The front's markers: each one's plan (None in a gap) and its place on the page."""
        return self.page.evaluate(POINTS, kind)

    def lone_point(self):
        """Of the plans that are not on the map, the one whose marker no other is likely to cover."""
        markers, painted = [*self.points(), *self.points("gaps"), *self.points("greyed")], self.painted

        def room(point):
            places = ((other["x"], other["y"]) for other in markers if other != point)
            return min(math.dist((point["x"], point["y"]), place) for place in places)

        return max((point for point in self.points() if point["plan"] != painted), key=room)

    def click_point(self, point):
        self.page.locator("#front").scroll_into_view_if_needed()
        box = self.page.locator("#front").bounding_box()
        self.page.mouse.move(box["x"] + point["x"], box["y"] + point["y"], steps=2)
        self.page.locator("#front .hovertext").wait_for()
        self.page.mouse.down()
        self.page.mouse.up()

    def place_of(self, unit_id):
        """Where a unit is on the page."""
        self.page.locator("#map").scroll_into_view_if_needed()
        return self.page.evaluate(PLACE, unit_id)

    def click_unit(self, unit_id):
        self.page.mouse.click(*self.place_of(unit_id))
        expect(self.page.locator("#site-card")).to_be_visible()

    def serious_findings(self):
        """What axe-core holds against the page as it stands."""
        findings = Axe().run(self.page).response["violations"]
        serious = [finding for finding in findings if finding["impact"] in ("serious", "critical")]
        return [(finding["id"], node["html"]) for finding in serious for node in finding["nodes"]]

    def centres(self):
        """The ids of the centres on the map."""
        return self.page.evaluate(CENTRES)


# Dash takes up a key press or a click a moment later, so its queue must be empty too.
ADDRESS = """() => {
    if (!window.gp?.view) return false;
    const {requested, prioritized, executing, executed} = window.dash_stores[0].getState().callbacks;
    const isQuiet = [requested, prioritized, executing, executed].every(callbacks => !callbacks.length);
    return isQuiet && gp.isAddressWritten() && location.href;
}"""

SETTLED = """state => {
    const body = document.body.dataset;
    if (!window.gp?.view || !body.state || !gp.answered() || (state && body.state !== state)) return false;
    if (document.querySelector("._dash-loading-callback") && state) return false;
    if (state && state !== "done") return true;
    const painted = document.querySelector("[data-map=main]").dataset.painted;
    return !document.body.classList.contains("out-of-date") && painted?.startsWith(gp.planOnMap())
        && document.querySelector("#front .js-plotly-plot")?.layout?.meta === gp.planOnMap();
}"""

_ANSWERED = """() => {
    if (!gp.answered() || !gp.controlsAreCurrent()) return false;
    if (["impossible", "none_found"].includes(document.body.dataset.state)) return true;
    const {painted} = document.querySelector("[data-map=main]").dataset;
    return !gp.isOutOfDate() && painted?.startsWith(gp.planOnMap());
}"""

POINTS = """kind => {
    const chart = document.querySelector("#front .js-plotly-plot"), {xaxis, yaxis} = chart._fullLayout;
    const trace = chart.data.find(trace => trace.meta === kind);
    return (trace?.customdata ?? []).map(([plan], k) => (
        {plan, x: xaxis._offset + xaxis.l2p(trace.x[k]), y: yaxis._offset + yaxis.l2p(trace.y[k])}));
}"""

CENTRES = """() => {
    const {ground, painting} = gp.maps.get("main").picture;
    return painting.centres.map(unit => ground.ids[unit]);
}"""

PLACE = """id => {
    const main = gp.maps.get("main"), point = main.marks().at(main.picture.ground.ids.indexOf(id));
    const box = main.map.getContainer().getBoundingClientRect();
    return [box.x + point.x, box.y + point.y];
}"""
