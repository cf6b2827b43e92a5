"""Reloads, links, lost connections and broken workers, in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from benchmarks.harness import Server, wait_until_drawn, wait_until_ready
from tests.ui.driving import button, card, choose, field, status
from wfdash.examples import example
from wfdash.ui.serving.link import to_fragment

LACTASE = example("lct-britain")
KEEP_SOCKET = "WebSocket = class extends WebSocket { constructor(...all) { super(...all); window.socket = this } }"


def count(page, sample):
    return field(page, f"Derived copies, sample {sample}")


def enter(page):
    """One good count, and one mistake."""
    count(page, 3).fill("13")
    count(page, 4).fill("twelve")
    count(page, 4).blur()
    expect(status(page)).to_contain_text("mistake")


def expect_entries(page):
    wait_until_ready(page)
    expect(count(page, 3)).to_have_value("13")
    expect(count(page, 4)).to_have_value("twelve")
    expect(count(page, 4)).to_have_attribute("aria-invalid", "true")


def test_a_reload_and_a_dropped_connection_bring_back_the_entries(context, open_page):
    context.add_init_script(KEEP_SOCKET)
    page = open_page()
    enter(page)
    page.reload()
    expect_entries(page)

    with page.expect_event("load"):
        page.evaluate("socket.close()")
    expect_entries(page)
    count(page, 4).fill("11")
    wait_until_drawn(page, posterior="converged")


def test_a_link_carries_the_analysis_and_a_damaged_one_gets_a_message(context, open_page):
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    lecturer = open_page()
    count(lecturer, 3).fill("13")
    choose(lecturer, "File", "Copy link")
    expect(lecturer.get_by_text("Link copied")).to_be_visible()
    link = lecturer.evaluate("navigator.clipboard.readText()")

    student = context.new_page()
    student.goto(link)
    wait_until_ready(student)
    expect(count(student, 3)).to_have_value("13")
    assert "#" not in student.url

    count(student, 3).fill("14")
    count(student, 3).blur()
    wait_until_drawn(student, edits=1)
    student.goto(link[:-9])
    expect(student.get_by_text("The link could not be opened: it is damaged")).to_be_visible()
    expect(count(student, 3)).to_have_value("14")

    student.goto(student.url + to_fragment(LACTASE))
    expect(count(student, 3)).to_have_value(f"{LACTASE.samples[2].derived:g}")
    expect(count(lecturer, 3)).to_have_value("13")


def test_a_comparison_survives_a_reload_and_travels_in_a_link(context, open_page):
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    page = open_page()
    button(page, "Compare").click()
    button(page, "Load MC1R").click()
    expect(card(page, "What differs")).to_contain_text("History: constant")
    page.reload()
    expect(card(page, "What differs")).to_contain_text("History: constant")
    button(card(page, "What differs"), "Copy link").click()
    expect(page.get_by_text("It holds this analysis and the pinned one")).to_be_visible()
    student = context.new_page()
    student.goto(page.evaluate("navigator.clipboard.readText()"))
    expect(card(student, "What differs")).to_contain_text("History: constant")


def test_a_lesson_has_a_link_and_back_and_forward_move_between_views(context, page):
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    lesson = page.get_by_role("complementary", name="Lesson")
    button(page, "Lessons").click()
    button(page, "Copy the link to Drift or selection?").click()
    expect(page.get_by_text("Link copied. It opens the lesson")).to_be_visible()
    page.goto(page.evaluate("navigator.clipboard.readText()"))
    button(lesson, "Next").click()
    expect(page).to_have_url(re.compile("#lesson=drift/2$"))
    page.go_back()
    expect(lesson).to_contain_text("Step 1 of 4")
    page.go_back()
    expect(card(page, "Lessons view")).to_be_visible()
    expect(lesson).to_be_hidden()
    page.go_back()
    expect(card(page, "Fit view")).to_be_visible()
    page.go_forward()
    expect(page).to_have_title("Lessons · wfdash")


@pytest.fixture
def faulty_server(server):
    """`panel serve app.py`, with a first run that fails."""
    with Server(("tests.ui.faulty", "serve", "app.py", "--address", "localhost")) as faulty:
        yield faulty


def test_a_broken_worker_and_a_restart_of_the_server_lose_nothing(context, faulty_server, problems):
    page = context.new_page()
    page.goto(faulty_server.url)
    wait_until_ready(page)
    run = button(page, "Run")
    run.click()
    expect(status(page)).to_contain_text("The run failed. Something went wrong inside wfdash (ZeroDivisionError)")
    run.click()
    expect(status(page)).to_have_text("Converged")
    count(page, 3).fill("13")
    expect(status(page)).to_contain_text("out of date")
    wait_until_drawn(page, fit="outdated", posterior="converged")
    assert faulty_server.log().count("Background work failed") == 1

    enter(page)
    faulty_server.stop()
    expect(page.get_by_role("alertdialog")).to_contain_text("The connection to the server was lost")
    with page.expect_event("load"):
        faulty_server.start()
    expect_entries(page)
    problems[:] = [problem for problem in problems if "ERR_CONNECTION_REFUSED" not in problem]
