"""What a user waits for, on the browser's own clock: `python -m benchmarks.latency`.

Each time runs from the mouse event to the second animation frame after the result arrived, by when it is painted.
Chromium draws without a graphics card, on the same cores as the server.
"""

import argparse
import tempfile
import time
from collections import defaultdict
from statistics import median

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.harness import VIEWPORT, Server, launch_chromium, wait_until_drawn, wait_until_ready
from wfdash.examples import EXAMPLES, example
from wfdash.ui.serving.link import to_fragment

HORSES = ("asip-constant", "asip-horse", "mc1r-constant", "mc1r-horse")
FRAMES = "Frames drawn during a run of the opening example"

_RECORD = """(status) => {
  window.log = []
  addEventListener("pointerup", (event) => {
    Object.assign(window, {released: event.timeStamp, before: document.documentElement.dataset.frame})
    log.length = 0
  }, true)
  const observer = new MutationObserver(() => {
    const entry = {...document.documentElement.dataset, status: status.textContent}, since = window.released
    requestAnimationFrame(() => requestAnimationFrame(() => {
      if (since === window.released) log.push({...entry, seconds: (performance.now() - since) / 1000})
    }))
  })
  observer.observe(document.documentElement, {attributeFilter: ["data-frame"]})
  observer.observe(status, {characterData: true, childList: true, subtree: true})
}"""


def measure(repeats: int = 5, *, cold: bool = True, port: int = 0) -> dict[str, float]:
    """Seconds, by what was measured, and the count of FRAMES. Each is a median, but for those of the very first start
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
                    first, converged, frames = _run(page)
                    times[FRAMES] += [frames] * (name == EXAMPLES[0])
                    times["Run to the first live plot"].append(first)
                    times[f"Run to Converged, {name}"].append(converged)
                for i in range(repeats if name.endswith("horse") else 0):
                    preview, refined = _drag(page, -20 - i if i % 2 else 12 + i)
                    times["Release of a drag to the preview"].append(preview)
                    times["Release of a drag to the refined preview"].append(refined)
                page.close()
        if cold:
            began = time.monotonic()
            with tempfile.TemporaryDirectory() as empty, Server(port=port, env={"NUMBA_CACHE_DIR": empty}) as server:
                page = _open(browser, server, EXAMPLES[0])
                opened, (first, *_) = time.monotonic() - began, _run(page)
                times["Run to the first live plot, very first start"].append(first)
                times["Starting the server to the first live plot, very first start"].append(opened + first)
        browser.close()
    return {name: median(seconds) for name, seconds in sorted(times.items())}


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
    """The seconds to the run's first frame and to its last, and how many were drawn before the last."""
    page.get_by_role("button", name="Run", exact=True).click()
    first = _first(page, "e.frame != before && ['running', 'converged'].includes(e.fit)")
    converged = _first(page, "e.frame != before && e.status == 'Converged' && e.fit == 'converged'")
    page.wait_for_timeout(500)
    return first, converged, page.evaluate("new Set(log.filter((e) => e.fit == 'running').map((e) => e.frame)).size")


def _drag(page: Page, pixels: int) -> tuple[float, float]:
    """Move the youngest change of size, and let go while the mouse is still moving."""
    box = page.locator('.handle[data-index="0"][data-part="start"]').bounding_box()
    assert box
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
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
    args = parser.parse_args()
    print("| Measure | Result |\n|---|---|")
    for name, value in measure(2 if args.quick else 5, cold=not args.quick, port=args.port).items():
        print(f"| {name} | {value:g} |" if name == FRAMES else f"| {name} | {value:.2f} s |")


if __name__ == "__main__":
    main()
