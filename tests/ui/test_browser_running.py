"""The run's buttons, two tabs, a hidden tab and a closed one, in Chromium with the real engines."""

import psutil
from playwright.sync_api import expect

from benchmarks.harness import wait_until_drawn, wait_until_ready
from tests.ui.driving import button, field, status
from tests.ui.fakes import wait_for
from wfdash.examples import example
from wfdash.ui.serving import persistence
from wfdash.ui.tab.state import State

# What a browser does to a hidden tab, and a headless one never: it holds back animation frames.
HIDE = "window.held = []; window.animate = requestAnimationFrame; requestAnimationFrame = (f) => held.push(f); 0"
SHOW = "requestAnimationFrame = animate; held.forEach((f) => requestAnimationFrame(f))"
FRAMES_SENT = "[...Bokeh.documents[0].all_models].find((m) => m.class_name == 'Bridge').data.redraw.number"


def press(page, name):
    expect(button(page, name)).to_be_enabled()
    button(page, name).click()


def count(page):
    return field(page, "Derived copies, sample 3")


def with_endless_run(page):
    """Come back as a tab that had chosen a run far too long to end by itself."""
    tab = State(example("asip-horse"))
    tab.param.update(moves="paper", target_ess=100_000)
    tab.close()
    page.evaluate("(kept) => sessionStorage.setItem('wfdash:/', kept)", persistence.save(tab))
    page.reload()
    wait_until_ready(page)
    return page


def test_two_tabs_share_nothing_and_closing_one_ends_its_threads(open_page, server):
    process, other = psutil.Process(server.process.pid), open_page(example("asip-horse"))
    wait_until_drawn(other, posterior="converged")
    idle = settled_threads(process)

    page = with_endless_run(open_page())
    count(page).fill("13")
    press(page, "Run")
    wait_until_drawn(page, fit="running")
    press(page, "Pause")
    expect(status(page)).to_have_text("Paused")
    wait_for(lambda: process.num_threads() <= idle)
    press(page, "Run")
    press(page, "Stop")
    expect(status(page)).to_contain_text("Stopped")
    press(page, "More draws")
    wait_for(lambda: process.num_threads() > idle)

    expect(count(other)).to_have_value("15")
    expect(status(other)).to_have_text("Ready to run")
    wait_until_drawn(other, edits=0, fit="none")
    page.close()
    wait_for(lambda: process.num_threads() <= idle)


def settled_threads(process):
    """Workers linger for half a second after their last task."""
    counts = []
    while len(counts) < 5 or len(set(counts[-5:])) > 1:
        process.cpu_percent(0.25)
        counts.append(process.num_threads())
    return counts[-1]


def test_a_hidden_tab_skips_frames_and_catches_up(page):
    wait_until_drawn(page, posterior="converged")
    before = page.evaluate(FRAMES_SENT)
    page.evaluate(HIDE)
    button(page, "Run").dispatch_event("click")
    expect(status(page)).to_have_text("Drawing the result")
    assert page.evaluate(FRAMES_SENT) <= before + 1
    page.evaluate(SHOW)
    expect(status(page)).to_have_text("Converged")
    assert page.locator("html").get_attribute("data-fit") == "converged"
    assert page.evaluate(FRAMES_SENT) <= before + 3  # The last only proves that the result was drawn.
