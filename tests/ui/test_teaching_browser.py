"""The teaching views in Chromium."""

import re
from io import BytesIO
from pathlib import Path

from playwright.sync_api import expect
from pypdf import PdfReader

from benchmarks.harness import wait_until_drawn
from tests.ui.driving import button, card, field
from wfdash.examples import example
from wfdash.ui.shell.views import VIEWS
from wfdash.ui.teaching.lessons_text import LESSONS


def press(scope, name):
    """From the keyboard, once the button is enabled."""
    expect(button(scope, name)).to_be_enabled()
    button(scope, name).press("Enter")


def go(page, label):
    press(page.get_by_role("navigation"), label)
    return card(page, f"{label} view")


def assert_all_controls_are_named(view):
    tree = view.aria_snapshot()
    assert 'button "' in tree
    assert not re.findall(r"- (?:button|textbox|combobox|checkbox)(?! \").*", tree)


def test_pin_change_the_history_and_compare(open_page):
    page = open_page(example("asip-constant"))
    wait_until_drawn(page, posterior="converged")
    view = go(page, "Compare")
    press(view, "Pin the current result")
    expect(card(view, "What differs")).to_contain_text("Nothing yet")
    press(view, "Try a history")
    view.get_by_role("button", name="Horse history").press("Enter")
    expect(card(view, "What differs")).to_contain_text("History: constant at 16,000 → 26 epochs")
    expect(card(view, "Estimates").get_by_role("row").last.get_by_role("cell")).to_have_text(
        ["9.3", re.compile(r"1\.[34]")]
    )
    for plot in ("Selection", "Allele frequency", "Marginals", "Allele age"):
        expect(card(view, plot)).to_contain_text("Constant size")
    assert_all_controls_are_named(view)

    press(view, "Save Selection")
    with page.expect_download() as download:
        card(view, "Selection").get_by_role("button", name="Save as PDF").press("Enter")
    text = PdfReader(BytesIO(Path(download.value.path()).read_bytes())).pages[0].extract_text()
    assert "Constant size" in text and "Horse history" in text

    press(view, "Swap")
    expect(card(view, "What differs")).to_contain_text("→ constant at 16,000")
    view = go(page, "Model fit")
    expect(card(view, "Predictive check")).to_contain_text("15 of 20")
    expect(card(view, "Selection and its prior")).to_contain_text("Prior")
    assert_all_controls_are_named(view)


def test_simulate_hide_and_recover_a_truth(open_page):
    page = open_page(example("asip-constant"))
    view = go(page, "Simulate")
    view.get_by_label("s₁, one copy").fill("lots")
    expect(card(view, "The truth")).to_contain_text("must be a number")
    expect(button(view, "Fit these samples")).to_be_disabled()
    view.get_by_label("s₁, one copy").fill("0.008")
    view.get_by_label("s₂, two copies").fill("0.004")
    view.get_by_label("Chromosomes a date").fill("200")
    expect(view.get_by_label("Lost trajectories")).to_contain_text("discarded and drawn again")
    view.get_by_role("checkbox", name="Hide the truth").press("Space")
    expect(view.get_by_label("s₁, one copy")).to_be_hidden()
    press(view, "Fit these samples")
    expect(view.get_by_label("Run status")).to_have_text("Converged")
    wait_until_drawn(page, fit="converged")
    score, plots = card(view, "Truth and estimate"), [card(view, f"Inferred {x}") for x in ("frequency", "selection")]
    expect(score).to_contain_text("heterozygotes were fittest")
    expect(score.locator(".truth")).to_have_text(["?"] * 3)
    for plot in plots:
        expect(plot.get_by_text("Truth", exact=True)).to_have_count(0)

    press(view, "Reveal the truth")
    expect(score.locator(".truth")).to_have_text(["256", "128", "16,000"])
    for row in score.locator("tbody tr").all():
        truth, median, low, high = map(float, re.findall(r"[\d.]+", row.inner_text().replace(",", ""))[-4:])
        assert abs(median - truth) < high - low < 1.5 * truth
    for plot in plots:
        expect(plot.get_by_text("Truth", exact=True)).to_be_visible()
    assert_all_controls_are_named(view)


def test_step_and_play_the_sampler(open_page):
    view = go(open_page(example("asip-constant")), "Step through")
    move = card(view, "This move")
    expect(move).to_contain_text("Move 1")
    press(view, "Step")
    expect(move).to_contain_text(re.compile(r"Move 2\s+Allele age\s+(Accepted|Rejected).*probability\s+.*\d%", re.S))
    expect(card(view, "The path")).to_contain_text("Current path")
    press(view, "Skip 500")
    expect(move).to_contain_text("Move 502")
    expect(card(view, "Acceptance")).to_contain_text("With guided jumps")
    field(view, "Sampler").select_option("guided")
    view.get_by_label("Next move").select_option("guided jump")
    view.get_by_label("Speed of Play").select_option(label="Fast")
    press(view, "Play")
    expect(move).to_contain_text(re.compile(r"Move (50[4-9]|5[1-9]\d|[6-9]\d\d)\s+Guided jump"))
    press(view, "Pause")
    expect(button(view, "Play")).to_be_visible()
    assert_all_controls_are_named(view)


def test_go_through_each_lesson(page):
    lessons, aside = go(page, "Lessons"), page.get_by_role("complementary", name="Lesson")
    for lesson in LESSONS.values():
        press(lessons, f"Start lesson: {lesson.title}")
        for step in lesson.steps:
            expect(aside).to_contain_text(step.ask)
            expect(aside).not_to_contain_text(step.answer)
            view = card(page, f"{VIEWS[step.view].label} view")
            expect(view.locator("canvas:visible").first).to_be_visible()
            for name in filter(None, dict(step.phrases).values()):
                expect(view.locator(f'[aria-label="{name}"], button:has(> :text-is("{name}"))').first).to_be_attached()
            if step.pinned:
                expect(card(view, "The two results")).to_contain_text(f"Pinned: {step.pinned.name}")
            press(aside, "Show the answer")
            expect(aside).to_contain_text(step.answer)
            press(aside, "Finish" if step is lesson.steps[-1] else "Next")
        expect(aside).to_be_hidden()
    assert_all_controls_are_named(lessons)


def test_watch_it_sample(page):
    wait_until_drawn(page, posterior="converged")
    press(page, "Watch it sample")
    field(page, "Speed of watching").select_option("slow")
    wait_until_drawn(page, posterior="none", fit="running")
    expect(card(page, "Traces")).to_be_visible()
    expect(card(page, "Reading")).not_to_contain_text("Bayes factor")
    field(page, "Speed of watching").select_option("fast")
    wait_until_drawn(page, posterior="running")
    press(page, "Stop")
    expect(card(page, "Reading")).to_contain_text("Bayes factor")
    expect(button(page, "Watch it sample")).to_be_enabled()
