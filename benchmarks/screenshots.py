"""Retake the docs' screenshots: `python -m benchmarks.screenshots`.

With `--tour FOLDER` it instead photographs the Fit view empty, mid-run, finished and in error, and then every other
view, at four sizes of window, to be looked through after a change to the page.
"""

import argparse
import re
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

from benchmarks.harness import ROOT, VIEWPORT, Server, launch_chromium, wait_until_drawn, wait_until_ready
from wfdash.examples import example
from wfdash.ui.serving.link import to_fragment
from wfdash.ui.shell.views import VIEWS
from wfdash.ui.teaching.lessons_text import LESSONS

WINDOWS = {"laptop": (1366, 768), "desktop": (1920, 1080), "tablet": (820, 1180), "phone": (390, 844)}
_PATIENCE_MS = 120_000
_SETTLE_MS = 1500


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tour", type=Path, metavar="FOLDER", help="photograph every view and state into FOLDER")
    tour = parser.parse_args().tour
    expect.set_options(timeout=_PATIENCE_MS)
    with Server() as server, sync_playwright() as playwright:
        page = _open(launch_chromium(playwright), server.url, scale=1 if tour else 1.5)
        if tour:
            _tour(page, tour)
        else:
            _for_the_docs(page, ROOT / "assets")


def _for_the_docs(page: Page, folder: Path) -> None:
    _button(page, "Run").click()
    _converge(page)
    expect(page.get_by_text("What fits best", exact=True)).to_be_attached()
    _take(page, folder / "dashboard.png")
    page.goto(page.url + to_fragment(example("asip-horse")))
    page.get_by_role("tab", name="Epochs").click()
    page.get_by_role("button", name="Epoch 2: 110,000 from").click()
    _take(page, folder / "dashboard-history.png", page.locator(".inputs.history"), window=(1100, 768))
    _button(page, "Lessons").click()
    _button(page, f"Start lesson: {LESSONS['drift'].title}").click()
    for step in LESSONS["drift"].steps[1:]:
        _button(page, "Next").click()
        expect(page.get_by_role("heading", name=step.title)).to_be_visible()
    _button(page, "Show the answer").click()
    sides = page.get_by_role("region", name="The two results")
    expect(sides).to_contain_text(re.compile("Pinned:.*cannot tell selection from drift.*Current:", re.DOTALL))
    expect(sides).not_to_contain_text("Preview")
    wait_until_drawn(page, posterior="converged")
    _take(page, folder / "teaching.png")


def _tour(page: Page, folder: Path) -> None:
    def take(name: str) -> None:
        for label, window in WINDOWS.items():
            _take(page, folder / f"{name}-{label}.png", window=window)

    def run_to(draws: int) -> None:
        page.get_by_role("textbox", name="Effective draws").fill(str(draws))
        _button(page, "Run").click()

    take("preview")
    page.get_by_role("tab", name="Settings").click()
    page.get_by_text("Advanced", exact=True).click()
    run_to(100_000)
    wait_until_drawn(page, posterior="running")
    take("running")
    _button(page, "Stop").click()
    run_to(4000)
    _converge(page)
    page.get_by_role("tab", name="Samples").click()
    for key, view in reversed(VIEWS.items()):
        page.get_by_role("navigation").get_by_role("button", name=view.label, exact=True).click()
        expect(page.get_by_role("region", name=f"{view.label} view").locator(".wf-card:visible").first).to_be_visible()
        take(key)
    page.get_by_label("Derived copies, sample 3").fill("25")
    wait_until_drawn(page, posterior="outdated")
    take("error")
    _button(page, "File").click()
    page.get_by_role("button", name="New analysis").click()
    wait_until_drawn(page, posterior="none")
    take("empty")


def _open(browser: Browser, url: str, scale: float) -> Page:
    page = browser.new_page(viewport=VIEWPORT, device_scale_factor=scale)
    page.set_default_timeout(_PATIENCE_MS)
    page.goto(url)
    wait_until_ready(page)
    wait_until_drawn(page, posterior="converged")
    return page


def _converge(page: Page) -> None:
    expect(page.get_by_role("status", name="Run status")).to_have_text("Converged")
    expect(_button(page, "Show the check")).to_be_visible()
    wait_until_drawn(page, fit="converged")


def _button(page: Page, name: str) -> Locator:
    return page.get_by_role("button", name=name, exact=True)


def _take(page: Page, path: Path, part: Locator | None = None, window: tuple[int, int] = WINDOWS["laptop"]) -> None:
    page.set_viewport_size({"width": window[0], "height": window[1]})
    page.mouse.move(0, 0)
    page.wait_for_timeout(_SETTLE_MS)
    (part or page).screenshot(path=path)
    print(path)


if __name__ == "__main__":
    main()
