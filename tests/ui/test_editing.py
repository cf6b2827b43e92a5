from dataclasses import replace

import pytest

from wfdash.examples import example
from wfdash.model import Sample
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
    tab.remove_samples([0, 6])
    assert tab.analysis.samples == HORSE.samples[1:]


def test_ranges_and_likelihoods_survive_edits(new_tab):
    ranged, uncertain = Sample(100, 10, 5, (50, 150)), Sample.from_likelihoods(900, [0.1, 0.7, 0.2])
    tab = new_tab(replace(HORSE, samples=(ranged, uncertain)))
    tab.edit_sample(0, "years_ago", "1")  # on the way to 120
    assert tab.samples[0] == Sample(1, 10, 5)
    tab.edit_sample(0, "years_ago", "120")
    tab.edit_sample(0, "derived", 6)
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
