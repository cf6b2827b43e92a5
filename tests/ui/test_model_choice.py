"""Who chooses the model, and what the page says of it."""

import json
from dataclasses import replace

import pytest

from wfdash.checking import rivals
from wfdash.examples import example
from wfdash.model import Control, Model, Provenance
from wfdash.results.table import CheckTable, Line
from wfdash.ui.fit.checks_pane import ChecksPane
from wfdash.ui.fit.model_line import model_line
from wfdash.ui.fit.samples_table import SamplesTable
from wfdash.ui.fit.settings_form import SettingsForm
from wfdash.ui.parts.entries import lacks_species
from wfdash.ui.tab import draft_data
from wfdash.ui.tab.draft import Draft
from wfdash.ui.tab.presets import SPECIES

HORSE = example("asip-horse")
HIT = replace(
    HORSE,
    model=Model(timing="starts", change_range=(0, 9000), error_rate=0.01, ascertainment="seen", uncertain_dates=True),
    provenance=Provenance(panel="a.geno", locus="rs1", filter="Britain", derived="T", ancestral="C"),
    control=Control(rank=2, among=400, paths=(((9000, 0.1), (0, 0.2)),)),
    size_band=((0, 10_000, 9000, 30_000),),
)
RISING, COMMON = [(4000, 40, 0), (2000, 40, 9), (0, 40, 30)], [(4000, 40, 20), (2000, 40, 22), (0, 40, 19)]


def line(tab):
    return tuple(model_line(tab.draft, tab.analysis).values())


def assumed(tab):
    model = tab.analysis.model
    return model.origin, model.ascertainment, model.error_rate


def test_a_new_locus_follows_its_samples_until_the_user_chooses(new_tab):
    tab = new_tab()
    tab.start_new()
    tab.set_samples(RISING)
    assert (assumed(tab), tab.analysis.model.dominance) == (("mutation", "seen", 0.005), 0.5)
    tab.set_settings(name="Mine", alpha_bound="500", generation_time="30")
    tab.set_samples(COMMON)
    assert (assumed(tab), tab.analysis.alpha_bound) == (("standing", "none", 0.005), 500)
    assert line(tab)[0] == "suggested"
    assert "standing variant" in line(tab)[1]

    tab.set_settings(error_rate="0.01")
    tab.set_samples(RISING)
    assert assumed(tab) == ("standing", "none", 0.01)
    assert line(tab)[0] == "own"
    assert "1% miscalls" in line(tab)[1]

    tab.use_paper_model()
    assert (tab.analysis.model, line(tab)[0]) == (Model(alpha_bound=500), "paper")
    tab.use_paper_model(suggested=True)
    assert assumed(tab) == ("mutation", "seen", 0.005)
    tab.set_settings(origin="standing")  # "Seen" was only suggested, so it gives way.
    assert assumed(tab) == ("standing", "none", 0.005)


def test_the_horses_keep_the_paper_s_model(new_tab):
    tab = new_tab(HORSE)
    tab.edit_sample(0, "derived", 5)
    assert (tab.analysis.model, line(tab)[0]) == (HORSE.model, "paper")


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"error_rate": "0.5"}, "Miscall rate must be below 0.5"),
        ({"error_rate": "few"}, "Miscall rate must be a number"),
        ({"origin": "standing", "ascertainment": "seen"}, "it was seen&#34; applies only to a new mutation"),
        ({"timing": "starts", "change_oldest": "9e4", "change_youngest": "8e4"}, "is outside the samples"),
        ({"timing": "stops", "change_youngest": "9e4"}, "Time of the change, 90,000 to 90,000"),
        ({"timing": "stops", "change_oldest": "1000", "change_youngest": "3000"}, "backwards"),
        ({"timing": "stops", "change_oldest": "-1"}, "Earliest time must be 0 or more"),
    ],
)
def test_a_setting_that_makes_no_sense_is_named_and_kept(new_tab, settings, said):
    tab = new_tab()
    form = SettingsForm(tab)
    form.set_open(True)
    tab.set_settings(**settings)
    assert form.__panel__().html.count(said) == 1
    assert (len(tab.errors), tab.can_run) == (1, False)
    assert settings.items() <= tab.draft.settings.items()


def test_an_empty_end_of_the_change_is_that_of_the_samples(new_tab):
    tab = new_tab()
    tab.set_settings(timing="starts", change_oldest="5,500")
    assert tab.analysis.model.change_range == (500, 5500)
    tab.set_settings(change_youngest="5500")
    assert "selection starts 5,500 years ago" in line(tab)[1]


def test_a_click_on_a_rival_fits_it_and_leaves_the_bounds_free(new_tab):
    tab = new_tab(replace(HORSE, model=Model()))
    starts = rivals(HORSE)["starts"]
    pane = ChecksPane(tab)
    pane.take(
        (CheckTable("Best", ("", "BF"), (Line(("Drift", "0")), Line(("Starts", "4"), analysis=starts)), ""),), False
    )
    pane.on_fit("0")
    assert tab.analysis.model == Model()
    pane.on_fit("1")
    assert tab.analysis.model == Model(dominance=0.5, timing="starts")


def test_a_draft_keeps_all_of_an_analysis_through_the_browser():
    draft = replace(Draft.of(HIT), suggested=True, preset="growth")
    assert draft_data.from_data(json.loads(json.dumps(draft_data.to_data(draft)))) == draft
    assert draft.build().analysis == HIT


def test_the_rank_and_the_panel_last_only_while_the_samples_do(new_tab):
    tab = new_tab(HIT)
    tab.add_sample()
    tab.set_settings(timing="constant")
    assert (tab.analysis.control, tab.analysis.provenance) == (HIT.control, HIT.provenance)
    tab.edit_sample(0, "derived", 1)
    assert (tab.analysis.control, tab.analysis.provenance) == (
        None,
        Provenance(locus="rs1", derived="T", ancestral="C"),
    )


def test_the_derived_allele_is_named_and_a_swap_goes_on_following(new_tab):
    tab = new_tab()
    tab.load(HIT, suggested=True)
    table = SamplesTable(tab)
    table.set_open(True)
    assert "Derived allele: T, only by the file" in table.__panel__().html
    table.on_swap()
    assert "Derived allele: C, as you chose" in table.__panel__().html
    assert (tab.samples[0].derived, tab.analysis.model.origin, tab.analysis.control) == (10, "standing", None)


def test_a_new_locus_is_asked_for_its_species_until_one_is_chosen(new_tab):
    tab = new_tab()
    assert not lacks_species(tab)
    tab.start_new()
    tab.set_settings(generation_time="25")
    assert lacks_species(tab)
    for key in SPECIES:
        tab.set_species(key)
        assert not lacks_species(tab)
