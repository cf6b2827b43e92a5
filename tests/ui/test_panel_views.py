"""A genotype panel on the page: uploaded or served, filtered, and shared by the views."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

import wfdash
from benchmarks.harness import SERVE, Server, wait_until_ready
from tests.io.reading import TESTS, rows, source
from tests.ui.driving import button, card, drag, enter, field
from wfdash.cli import main
from wfdash.io.importing import import_files
from wfdash.io.source import Source
from wfdash.ui.files.importer import Importer
from wfdash.ui.files.importer_form import FileForm
from wfdash.ui.files.importer_setup import SETUPS
from wfdash.ui.files.locus_box import LocusBox

PANEL = TESTS.parent / "assets" / "samples" / "panel.geno"
ANNO = PANEL.with_suffix(".anno")
COUNTS = "years ago,n,derived\n900,10,1\n100,12,7\n"


def upload(tab, view, *endings):
    for file in map(PANEL.with_suffix, endings):
        view.form.files.add(Source(file.name, file.read_bytes()))
    tab.settle()


def scan_form(tab):
    """What the Scan view would be given."""
    return FileForm(
        tab, "scan files", lambda intake, given: (intake.choices, given.files), bool, prompt="", one_locus=False
    )


@pytest.fixture
def serve(monkeypatch):
    monkeypatch.setattr("wfdash.ui.serving.server.serve", lambda *_, **__: None)
    monkeypatch.setattr(SETUPS, "served", None)
    return lambda *options: main(["serve", *map(str, options)])


def test_an_uploaded_panel_is_filtered_and_follows_the_suggestion(new_tab):
    view = Importer(tab := new_tab())
    upload(tab, view, ".snp", ".anno", ".geno")
    assert "panel.ind, is missing" in view.form.outcome.problem
    upload(tab, view, ".ind")
    view.form.choices.on_search("5:100000000")
    view.form.specimens.on_add("Political Entity")
    view.form.specimens.on_condition("0", "value", "Norland|Fenland")
    view.form.specimens.on_range("years_ago", "1", "soon")
    tab.settle()
    assert (view.form.outcome.asks, 'value="Norland|Fenland"' in view.form.specimens.pane.html) == ("years_ago", True)
    view.form.specimens.on_range("years_ago", "1", "6,000")
    tab.settle()
    view.on_apply()
    expected = import_files(
        PANEL, dates=ANNO, locus="rs700", years_ago=(0, 6000), where="Political Entity=Norland|Fenland"
    )
    assert (rows(tab.analysis), tab.analysis.provenance) == (rows(expected.analysis), expected.analysis.provenance)
    assert tab.draft.suggested
    assert tab.analysis.model == replace(wfdash.suggest(expected.analysis).model, dominance=0.5)


def test_one_upload_serves_both_views_and_ends_no_scan(new_tab):
    view = Importer(tab := new_tab())
    upload(tab, view, ".geno", ".snp", ".ind", ".anno")
    view.form.specimens.on_box(48, 62, -10, 30)
    view.form.choices.on_search("rs700")
    scan = scan_form(tab)
    tab.settle()
    choices, files = scan.result
    assert (choices.latitude, choices.locus, files) == ((48, 62), None, view.form.files.given)

    scan.hold = lambda: True
    view.form.specimens.on_unbox()
    tab.view = "scan"
    tab.settle()
    assert scan.result[0].latitude == (48, 62)
    scan.files.on_offer("0")
    tab.settle()
    assert scan.result[0].latitude is None

    view.form.files.add(source(COUNTS, "counts.csv"))
    tab.settle()
    scan.choices.on_choose("generation_time", "30")
    tab.view = "import"
    tab.settle()
    assert view.form.result.analysis.name == "counts"
    assert "Use panel.geno" in view.form.files.pane.html


def test_a_served_panel_keeps_its_folder_private_and_the_species_between_loci(new_tab, serve):
    assert serve("--data", PANEL, "--dates", ANNO, "--where", "assessment=PASS", "--generation-time", 28) == 0
    box = LocusBox(tab := new_tab())
    box.open("rs700")
    tab.settle()
    assert (tab.analysis.name, tab.analysis.generation_time) == ("rs700", 28)
    tab.set_settings(generation_time="30")
    box.open("1:2000000")
    tab.settle()
    assert (tab.analysis.name, tab.analysis.generation_time) == ("rs2", 30)
    assert tab.analysis.provenance.filter == "ASSESSMENT = PASS"
    box.open("rs0")
    tab.settle()
    assert tab.analysis.name == "rs2" and 'panel.geno: "rs0" is not among the 1,500' in tab.message.text
    view = Importer(tab)
    tab.settle()
    assert view.form.result.analysis.name == "rs2"
    assert "assets" not in tab.message.text + view.form.files.pane.html + view._report.html


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--data", PANEL), "has no dates"),
        (("--dates", ANNO), "Give it with --data"),
        (("--data", ANNO, "--dates", ANNO), "no genotype panel"),
    ],
)
def test_the_server_does_not_start_on_a_bad_panel(serve, capsys, options, cause):
    assert serve(*options) == 2
    assert cause in capsys.readouterr().err


def test_in_a_browser_a_locus_is_typed_and_a_box_is_dragged(context, server):
    with Server((*SERVE, "--data", str(PANEL), "--dates", str(ANNO))) as served:
        page = context.new_page()
        page.goto(served.url)
        wait_until_ready(page)
        page.get_by_role("search").get_by_role("textbox").fill("rs700")
        page.keyboard.press("Enter")
        expect(field(page, "Name of the analysis")).to_have_value("rs700")

        page.get_by_role("navigation").get_by_text("Import", exact=True).click()
        count = card(page, "Specimens").get_by_role("status")
        expect(count).to_have_text("600 of 600 (560 people)")
        plot = page.get_by_role("img", name="Specimens by longitude and latitude").bounding_box()
        drag(page, (plot["x"] + 3, plot["y"] + 3), plot["width"] - 6, plot["height"] / 2)
        expect(field(page, "Southern edge")).not_to_have_value("")
        assert 45 < float(field(page, "Southern edge").input_value()) < 51
        field(page, "Filter by a column").select_option("Political Entity")
        enter(page, "Political Entity", "Norland|Capeland")
        northern = ANNO.read_text(encoding="utf-8").count("\tNorland\t")
        expect(count).to_contain_text(f"{northern} of 600")
        button(page, "Use these data").click()
        expect(page.get_by_text("Political Entity = Norland|Capeland").locator("visible=true").first).to_be_visible()
        page.close()
        assert "Traceback" not in served.log()
