from dataclasses import replace

import pytest

from wfdash.examples import example
from wfdash.model import History, Sample
from wfdash.model.limits import MAX_EPOCHS, MAX_SAMPLES

HORSE = example("asip-horse")


def constant(size):
    return [(None, size, size)]


def test_an_invalid_cell_stays_as_typed(new_tab):
    tab = new_tab()
    tab.edit_sample(1, "derived", "one")
    assert (tab.draft.samples[1].derived, tab.analysis, tab.can_run) == ("one", None, False)
    assert tab.history == HORSE.history
    assert len(tab.samples) == 5
    tab.edit_sample(1, "derived", "1")
    assert (tab.analysis, tab.errors, tab.can_run) == (HORSE, (), True)


def test_rows_are_added_blank_and_removed(new_tab):
    tab = new_tab()
    tab.add_sample()
    assert (len(tab.draft.samples), tab.analysis) == (7, HORSE)
    tab.set_samples(tab.draft.samples[1:6] + tab.draft.samples[7:])
    assert tab.analysis.samples == HORSE.samples[1:]


def test_ranges_and_likelihoods_survive_edits(new_tab):
    ranged, uncertain = Sample(100, 10, 5, (50, 150)), Sample.from_likelihoods(900, [0.1, 0.7, 0.2])
    tab = new_tab(replace(HORSE, samples=(ranged, uncertain)))
    tab.edit_sample(0, "derived", 6)
    assert tab.samples[0] == Sample(100, 10, 6, (50, 150))
    tab.edit_sample(0, "years_ago", "120")
    assert tab.samples[0] == Sample(120, 10, 6)
    tab.edit_sample(0, "years_ago", "120 (50–150)")
    tab.edit_sample(1, "years_ago", 800)
    tab.edit_sample(1, "chromosomes", "2")
    assert tab.samples == (Sample(120, 10, 6, (50, 150)), replace(uncertain, years_ago=800))


def test_a_typed_count_replaces_likelihoods_and_says_so(new_tab):
    tab = new_tab(replace(HORSE, samples=(Sample.from_likelihoods(900, [0.1, 0.7, 0.2]),)))
    tab.edit_sample(0, "derived", 2)
    assert tab.samples == (Sample(900, 2, 2),)
    assert "likelihoods" in tab.message.text


def test_a_drag_is_one_step_and_so_is_typing_in_a_cell(new_tab):
    tab = new_tab()
    for sizes in [(100, 200, 300), (400, 500)]:
        for size in sizes:
            tab.set_epochs(constant(size), dragging=True)
        tab.set_epochs(constant(sizes[-1]))
    for text in ("", "7", "70"):
        tab.edit_epoch(0, "end_size", text)
    seen = []
    while tab.can_undo_history:
        seen.append(tab.history.epochs[0].start_size)
        tab.undo_history()
    assert (seen, tab.analysis) == ([70, 500, 300], HORSE)
    tab.redo_history()
    assert tab.history.epochs[0].start_size == 300
    tab.set_epochs(constant(9))
    assert not tab.can_redo_history


def test_watchers_see_an_edit_whole_and_only_what_changed(new_tab):
    tab, calls = new_tab(), []
    tab.settle()
    names = ["draft", "analysis", "samples", "history", "outdated"]
    tab.param.watch(lambda *events: calls.append({event.name for event in events}), names)
    tab.edit_sample(1, "derived", 2)
    tab.edit_sample(1, "derived", 2)
    assert calls == [{"draft", "analysis", "samples", "outdated"}]


def test_tables_and_run_options_are_bounded(new_tab):
    tab = new_tab()
    tab.set_samples([(1, 2, 1)] * (MAX_SAMPLES + 1))
    tab.set_epochs(constant(5) * (MAX_EPOCHS + 1))
    assert (tab.analysis, tab.message.level) == (HORSE, "error")
    for name, value in {"chains": 1000, "target_ess": 10**9, "seed": -1, "moves": "any"}.items():
        with pytest.raises(ValueError, match=name):
            setattr(tab, name, value)


def test_an_edited_history_loses_its_published_name_until_it_is_undone(new_tab):
    tab = new_tab()
    tab.edit_epoch(0, "start_size", 900)
    assert (tab.analysis.name, "Sarkissian" in tab.analysis.source) == ("Horse ASIP, edited history", False)
    tab.undo_history()
    assert tab.analysis == HORSE
    tab.set_preset("european")
    assert tab.analysis.name == "Horse ASIP, European history"
    assert ("Sarkissian" in tab.analysis.source, "Tennessen" in tab.analysis.source) == (False, True)


@pytest.mark.parametrize(("key", "least"), [("constant", 2000), ("bottleneck", 100), ("growth", 2000)])
def test_presets_follow_the_reference_size_even_with_no_samples(new_tab, key, least):
    tab = new_tab()
    tab.start_new()
    tab.set_settings(reference_size="700")
    tab.set_preset(key)
    chosen = tab.history
    assert chosen.epochs[-1].start_size == 700
    for text in ("", "2", "20", "2000"):
        tab.set_settings(reference_size=text)
    assert (tab.history.epochs[-1].start_size, min(epoch.start_size for epoch in tab.history.epochs)) == (2000, least)
    tab.undo_history()
    assert (tab.history, tab.draft.settings["reference_size"]) == (chosen, "700")


def test_a_history_from_elsewhere_does_not_follow_the_reference_size(new_tab):
    tab = new_tab()
    tab.set_settings(reference_size=500)
    assert tab.history == HORSE.history
    tab.set_history(History.constant(1234), label="imported history", credit='from "sizes.csv"')
    tab.set_settings(reference_size=600)
    tab.set_species("dog")
    assert tab.history == History.constant(1234)


def test_a_species_sets_both_scales_and_the_history_in_one_step(new_tab):
    tab = new_tab()
    tab.set_species("chicken")
    assert (tab.analysis.generation_time, tab.analysis.reference_size, tab.history) == (
        1,
        180_000,
        History.constant(180_000),
    )
    assert "Lyu et al. 2022" in tab.analysis.source
    tab.set_settings(reference_size=26_000)
    assert (tab.history, "Lyu" in tab.analysis.source) == (History.constant(26_000), False)
    tab.undo_history()
    tab.undo_history()
    assert tab.analysis == HORSE


def test_a_learned_band_outlasts_a_drag_but_not_another_history_or_generation_time(new_tab):
    tab, band = new_tab(), ((0, 5000, 800, 1500),)
    tab.set_history(History.constant(1000), label="learned history", credit="learned", band=band)
    tab.set_epochs(constant(1200))
    assert (tab.analysis.size_band, tab.analysis.name) == (band, "Horse ASIP, constant size")
    for change in (lambda: tab.set_preset("growth"), lambda: tab.set_settings(generation_time=9)):
        change()
        assert tab.analysis.size_band == ()
        tab.undo_history()
        assert (tab.analysis.size_band, tab.analysis.generation_time) == (band, 8)
