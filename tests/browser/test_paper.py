"""From a what-if to a board paper, by way of the shortlist."""

import docx
from playwright.sync_api import expect

from tests.browser.driving import Dashboard
from tests.browser.test_workshop import assert_accessible, download, opened, pin, press
from tests.surgeries import write_valley


def test_a_pinned_what_if_opens_as_it_was_and_becomes_a_paper(browser, visit, tmp_path):
    with Dashboard(tmp_path, "--region", write_valley(tmp_path), "--workers", 1) as dashboard:
        screen = visit(f"{dashboard.url}?v=3&rate.gp_cost=1000&rate.currency=£").with_plan()
        page, answer = screen.page, screen.page.locator("#whatif-answer")
        press(page, "What if…")
        press(page, "Rank them all")
        press(answer, "C")
        expect(answer).to_contain_text("1,298 people change practice")
        told = answer.text_content()
        pin(screen.with_plan(), "Close C")
        page.locator("#whatif-edits .chip", has_text="C closes").get_by_text("×").click()
        press(page, "What if…")
        page.locator("[data-question=gps] input").fill("1")
        press(page, "Place the GPs")
        expect(answer).to_contain_text("The further GPs go")
        pin(screen.with_plan(), "One more")

        shortlist, dialog = opened(screen, "shortlist"), page.locator("dialog#paper")
        press(shortlist, "Board paper")
        expect(dialog.get_by_label("Title")).to_have_attribute("placeholder", "valley: 2 options")
        dialog.get_by_label("Recommendation").fill("Keep C open.")
        assert_accessible(screen, dialog)
        paper = docx.Document(download(dialog, "Word file"))
        rows = {
            row.cells[0].text: [cell.text for cell in row.cells[1:]]
            for t in paper.tables[:2]
            for row in t.rows
        }
        assert "Keep C open." in [paragraph.text for paragraph in paper.paragraphs]
        assert rows["People who change centre"] == ["–", "1,298", "0"]
        assert rows["Extra cost of GPs a year"] == ["£0", "£1,000"]

        page.keyboard.press("Escape")
        press(shortlist, "Open: Close C")
        expect(answer).to_have_text(told)
        press(page.locator("#whatif-card"), "Board paper")
        expect(dialog.get_by_label("Title")).to_have_attribute("placeholder", "valley: Close C")
        saved = download(dialog, "Page to print")
        assert saved.name == "valley-close-c-report.html"
        assert "Where the patients go" in saved.read_text(encoding="utf-8")
