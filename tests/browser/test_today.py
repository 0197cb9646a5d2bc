"""Today as the yardstick, in a town whose two practices serve each other's neighbours."""

import re

import numpy as np
from playwright.sync_api import expect

from solver.intake.write import region_files
from solver.scenario_file import scenario_to_json
from tests.browser.test_workshop import opened, paper_of
from tests.plans import shares_of
from tests.samples import region_at, scenario_of


def write_town(folder):
    """Ten units of 100 people in a row. The middle six go to the farther of the practices at its ends."""
    today = shares_of([(unit, centre, 1) for unit, centre in enumerate([0, 0, 9, 9, 9, 0, 0, 0, 9, 9])])
    extras = {"today": today, "practices": {"u0": 1.0, "u9": 1.0}, "indicators": {"need": np.arange(10.0)}}
    region = region_at(29 + np.arange(10) / 100, [41] * 10, [100] * 10, [0] * 10, **extras)
    for path, text in region_files(region, folder / "town.csv").items():
        path.write_text(text, encoding="utf-8")
    scenario = scenario_of((2, 2), weights=(0.01, 0, 1), income_factors=None, keep_open=["u0", "u9"])
    (folder / "town.json").write_text(scenario_to_json(scenario), encoding="utf-8")
    return "--region", folder / "town.csv", "--scenario", folder / "town.json"


def test_plans_are_held_against_today(serve, visit, tmp_path):
    screen = visit(serve(*write_town(tmp_path)).url).settled()
    page, headline, foot = screen.page, screen.page.locator("#key-figures"), screen.page.locator("#front-key")
    # Any swap moves 200 people, so within a tenth there is only today's own system.
    expect(foot).to_contain_text("The suggested plan does not beat today.")
    expect(headline).to_contain_text("as today")

    page.get_by_label("Suggest a plan that moves").fill("20")
    expect(foot).to_contain_text("Each point is a plan")
    page.locator("#suggested").click()
    expect(page.locator("#plan-badge")).to_have_text("★ Suggested")
    expect(headline).to_contain_text(
        re.compile(r"−841 m from today.*change centre200Centres: 0 opened, 0 closed")
    )
    assert screen.view.most_moved == 0.2

    screen.choose("tab", "Access")
    page.locator("#access-near").fill("1000")
    expect(page.locator("#access")).to_contain_text("Within 1 km40.0%40.0%")
    assert screen.serious_findings() == []
    report = paper_of(opened(screen, "takeaway"))
    assert all(words in report for words in ("Within 1 km", "Do nothing", "<td>200</td>"))
    page.keyboard.press("Escape")

    screen.choose("tab", "Who gains")
    fifths = opened(screen, "gains").locator("#gains-fifths tbody tr")
    expect(fifths).to_have_count(5)
    expect(fifths.nth(1)).to_contain_text(re.compile("^2 – 3200.*2.10 km nearer"))
    expect(page.locator("#gains-within")).to_have_value("1000")
    page.keyboard.press("Escape")

    page.locator("#front .annotation-text", has_text="Today").click()
    expect(page.locator("#plan-title")).to_have_text("Today")
    expect(headline).to_contain_text("Mean distance3.20 km")
