"""What a user waits for, on the browser's own clock: `python -m benchmarks.latency`.

Each time runs from the mouse event to the second animation frame after the result arrived, by when it is painted.
Chromium draws without a graphics card, on the same cores as the server.
"""

import argparse
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.harness import ROOT, VIEWPORT, Server, launch_chromium, wait_until_drawn, wait_until_ready
from wfdash.examples import example
from wfdash.ui.serving.link import to_fragment

HORSES = ("asip-constant", "asip-horse", "mc1r-constant", "mc1r-horse")
REDRAWS = "Redraws during a run of asip-horse"
UPDATES = "Previews drawn in a second of dragging"
COUNTS = (REDRAWS, UPDATES)

_CONVERGED = "e.redraw != before && e.status == 'Converged' && e.fit == 'converged'"
_RECORD = """(status) => {
  window.log = []
  addEventListener("pointerup", (event) => {
    Object.assign(window, {released: event.timeStamp, before: document.documentElement.dataset.redraw})
    log.length = 0
  }, true)
  const observer = new MutationObserver(() => {
    const entry = {...document.documentElement.dataset, status: status.textContent}, since = window.released
    requestAnimationFrame(() => requestAnimationFrame(() => {
      if (since === window.released) log.push({...entry, seconds: (performance.now() - since) / 1000})
    }))
  })
  observer.observe(document.documentElement, {attributeFilter: ["data-redraw"]})
  observer.observe(status, {characterData: true, childList: true, subtree: true})
}"""
# Collects each chart of selection that an animation frame finds on the page.
_WATCH = """() => {
  const card = [...Bokeh.documents[0].all_models].find((model) => model.data?.title == "Selection").data
  const look = () => { charts.add(card.chart); requestAnimationFrame(look) }
  window.charts = new Set()
  look()
}"""


def measure(repeats: int = 5, *, cold: bool = True, port: int = 0, beside: Path | None = None) -> dict[str, float]:
    """Seconds, by what was measured, and the COUNTS. Each is a median, but for those of the very first start
    (`cold`), which compiles afresh. Runs are the page's default, of 4,000 effective draws."""
    times: dict[str, list[float]] = defaultdict(list)
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        with Server(port=port) as server:
            page = _open(browser, server, HORSES[0])
            _run(page)
            page.close()
            for name in HORSES:
                page = _open(browser, server, name)
                wait_until_drawn(page, posterior="converged")
                for _ in range(repeats):
                    first, converged, redraws = _run(page)
                    times[REDRAWS] += [redraws] * (name == "asip-horse")
                    times["Run to the first live plot"].append(first)
                    times[f"Run to Converged, {name}"].append(converged)
                for i in range(repeats if name.endswith("horse") else 0):
                    preview, refined = _drag(page, -20 - i if i % 2 else 12 + i)
                    times["Release of a drag to the preview"].append(preview)
                    times["Release of a drag to the refined preview"].append(refined)
                if name.endswith("horse"):
                    times[UPDATES].append(_keep_dragging(page))
                if name == "asip-constant":
                    page.get_by_role("button", name="Watch it sample").click()
                    times["Watch it sample to Converged"].append(_first(page, _CONVERGED))
                page.close()
        if cold:
            times |= _first_start(browser, port, ROOT, "Very first start")
        if beside:
            times |= _first_start(browser, port, beside, "Very first start of the other version")
        browser.close()
    return {name: median(seconds) for name, seconds in sorted(times.items())}


def _first_start(browser: Browser, port: int, checkout: Path, label: str) -> dict[str, list[float]]:
    """With nothing compiled, on the example that the page opens with."""
    began, times = time.monotonic(), {}
    with (
        tempfile.TemporaryDirectory() as empty,
        Server(port=port, env={"NUMBA_CACHE_DIR": empty}, root=checkout) as server,
        browser.new_page(viewport=VIEWPORT) as page,
    ):
        page.set_default_timeout(600_000)
        page.goto(server.url)
        wait_until_ready(page)
        times[f"{label}, to the page"] = [time.monotonic() - began]
        page.wait_for_selector("html:is([data-posterior=preview], [data-posterior=converged])", state="attached")
        times[f"{label}, to the first preview"] = [time.monotonic() - began]
        page.get_by_role("button", name="Run", exact=True).click()
        page.wait_for_selector("html:is([data-fit=running], [data-fit=converged])", state="attached")
        times[f"{label}, to a run's first live plot"] = [time.monotonic() - began]
    return times


def _open(browser: Browser, server: Server, name: str) -> Page:
    page = browser.new_page(viewport=VIEWPORT)
    page.set_default_timeout(600_000)
    page.goto(server.url + to_fragment(example(name)))
    wait_until_ready(page)
    page.get_by_role("status", name="Run status").evaluate(_RECORD)
    return page


def _first(page: Page, condition: str) -> float:
    """The seconds until the page first met a condition on an entry `e` of its log."""
    return page.wait_for_function(f"log.find((e, i) => {condition})?.seconds", polling=100).json_value()


def _run(page: Page) -> tuple[float, float, int]:
    """The seconds to the run's first redraw and to its last, and how many were drawn before the last."""
    page.get_by_role("button", name="Run", exact=True).click()
    first = _first(page, "e.redraw != before && ['running', 'converged'].includes(e.fit)")
    converged = _first(page, _CONVERGED)
    page.wait_for_timeout(500)
    return first, converged, page.evaluate("new Set(log.filter((e) => e.fit == 'running').map((e) => e.redraw)).size")


def _grab(page: Page) -> tuple[float, float]:
    """Press the mouse on the youngest change of size."""
    box = page.locator('.handle[data-index="0"][data-part="start"]').bounding_box()
    assert box
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    return x, y


def _keep_dragging(page: Page, seconds: float = 4) -> float:
    """How many new plots of selection are drawn in a second, while the mouse never rests."""
    page.evaluate(_WATCH)
    (x, y), began = _grab(page), time.monotonic()
    while (passed := time.monotonic() - began) < seconds:
        page.mouse.move(x, y - 5 - 60 * passed / seconds)
        page.wait_for_timeout(15)
    drawn = page.evaluate("charts.size - 1")
    page.mouse.up()
    return drawn / seconds


def _drag(page: Page, pixels: int) -> tuple[float, float]:
    """Let go while the mouse is still moving."""
    x, y = _grab(page)
    for step in range(1, 11):
        page.wait_for_timeout(30)
        page.mouse.move(x, y + pixels * step / 10)
    page.mouse.up()
    page.wait_for_timeout(1500)
    wait_until_drawn(page, posterior="converged")
    last = "e.edits == document.documentElement.dataset.edits"
    return _first(page, f"{last} && e.posterior != 'outdated'"), _first(page, f"{last} && e.posterior == 'converged'")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="two repeats, and no compilation")
    parser.add_argument("--port", type=int, default=0)
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT", help="time another version's very first start too")
    args = parser.parse_args()
    print("| Measure | Result |\n|---|---|")
    for name, value in measure(2 if args.quick else 5, cold=not args.quick, port=args.port, beside=args.beside).items():
        print(f"| {name} | {value:g} |" if name in COUNTS else f"| {name} | {value:.2f} s |")


if __name__ == "__main__":
    main()
