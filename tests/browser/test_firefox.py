"""A newcomer's first two minutes, in Firefox."""

from dashboard.link import read_link
from tests.browser.driving import ADDRESS, CENTRES, PLACE, POINTS, PROJECTOR, SETTLED
from tests.browser.firefox import ARROW_RIGHT, firefox

NOTE_ERRORS = """() => {
    window.faults = [];
    addEventListener("error", ({message}) => faults.push(message));
    addEventListener("unhandledrejection", ({reason}) => faults.push(String(reason)));
}"""
CORNER = (
    "selector => { const {x, y} = document.querySelector(selector).getBoundingClientRect(); return [x, y]; }"
)
HAS_INK = """() => {
    const canvas = document.querySelector("#map canvas.areas");
    return canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
}"""


def test_the_first_two_minutes(dashboard, tmp_path):
    with firefox(tmp_path, PROJECTOR) as browser:

        def settled(state="done"):
            view = read_link(browser.wait(ADDRESS))
            browser.wait(SETTLED, state)
            return read_link(browser.wait(ADDRESS)) if state else view

        browser.send("Navigate", url=f"{dashboard.url}?lang=en")
        browser.run(NOTE_ERRORS)
        first = settled()
        assert browser.text("#status-text").startswith("Ready") and browser.run(HAS_INK)

        left, top = browser.run(CORNER, "#front")
        point = min(browser.run(POINTS, "plans"), key=lambda point: (point["plan"] == first.plan, point["x"]))
        place = left + point["x"], top + point["y"]
        browser.point((place[0] + 2, place[1]), place)
        browser.find("#front .hovertext")
        browser.point(place, pressing=True)
        browser.wait("plan => gp.planOnMap() !== plan", first.plan)
        chosen = settled()
        assert chosen.scenario.weights != first.scenario.weights

        centre = browser.run(CENTRES)[0]
        browser.point(browser.run(PLACE, centre), pressing=True)
        browser.wait("id => document.querySelector('#site-card').innerText.includes(id)", centre)

        browser.enter('[data-box="periods.1.districts"] input', 12)
        assert settled("impossible").scenario.periods[1].districts == 12
        assert "12 centres" in browser.text("#status-messages")
        browser.click("#undo")
        assert settled().plan == chosen.plan

        browser.press('[data-control="periods.0.gps"] [role=slider]', ARROW_RIGHT)
        browser.wait("() => gp.view.scenario.periods[0].gps === 8")
        assert settled(None).scenario.periods[0].gps == 8
        browser.click("#copy-link")
        browser.wait("() => document.querySelector('#toast').textContent === 'The link is copied.'")
        assert browser.run("() => faults") == []

        browser.click("#speak-tr")
        browser.wait("() => document.querySelector('#speak-en') && !document.querySelector('#undo').disabled")
        browser.click("#undo")
        turkish = settled()
        assert (turkish.language, turkish.plan) == ("tr", chosen.plan)
        assert browser.text("#status-text").startswith("Hazır")
