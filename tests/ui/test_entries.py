"""The forms of the Fit view, as their events reach them."""

import pytest

from wfdash.examples import example
from wfdash.model import Sample
from wfdash.model.limits import MAX_SIZE, MIN_SIZE
from wfdash.ui.fit.epochs_table import EpochsTable
from wfdash.ui.fit.presets import PRESETS, preset
from wfdash.ui.fit.samples_table import SamplesTable
from wfdash.ui.fit.settings_form import SettingsForm
from wfdash.ui.parts.entries import worded


def test_mistakes_name_fields_by_their_labels():
    assert worded("years_ago must be a number. Raise max_age_years.") == (
        "Years ago must be a number. Raise the age limit."
    )


@pytest.mark.parametrize("size", [MIN_SIZE, 5000, MAX_SIZE])
@pytest.mark.parametrize("span", [0.01, 20_000, 1e9])
def test_presets_are_valid_at_any_scale(size, span):
    histories = {key: preset(key, size, span) for key in PRESETS}
    assert histories["bottleneck"].size_at(span / 3) == max(size / 20, MIN_SIZE)
    assert histories["growth"].size_at([0, span]).tolist() == [min(20 * size, MAX_SIZE), size]


def test_typing_through_the_other_size_leaves_an_epoch_exponential(new_tab):
    tab = new_tab(example("asip-horse"))
    table = EpochsTable(tab)
    for typed in ("3000", "30000"):
        table.on_edit("1", "start_size", typed)
    assert (tab.history.epochs[1].start_size, tab.history.epochs[1].end_size) == (30_000, 3000)


def test_splitting_an_epoch_keeps_the_sizes(new_tab):
    tab = new_tab(example("asip-horse"))
    years = [0, 9000, 11_000, 30_000, 50_000, 60_000]
    before = tab.history.size_at(years)
    EpochsTable(tab).on_split("1")
    assert len(tab.history.epochs) == 27
    assert tab.history.size_at(years) == pytest.approx(before, rel=1e-4)


def test_a_pasted_column_replaces_counts_and_their_likelihoods(new_tab):
    tab = new_tab()
    tab.set_samples([Sample.from_likelihoods(100, (0.1, 0.8, 0.1)), Sample(50, 4, 1)])
    SamplesTable(tab).on_paste("0", "derived", "2\n3\n")
    assert tab.samples == (Sample(100, 2, 2), Sample(50, 4, 3))


@pytest.mark.parametrize("text", ["1\t2\t3\t4", "age\tn\tk\n1\t2\t1", "1,5\t2\t1", None])
def test_a_paste_that_is_not_plain_numbers_changes_nothing(new_tab, text):
    tab = new_tab()
    draft = tab.draft
    SamplesTable(tab).on_paste("0", "years_ago", text)
    assert tab.draft == draft
    assert "Import" in tab.message.text


def test_the_samplers_settings_reach_the_run_and_a_bad_one_is_refused(new_tab):
    tab = new_tab()
    form = SettingsForm(tab)
    form.on_moves("moves", "paper")
    form.on_count("chains", "3")
    form.on_count("chains", "2.5")
    assert (tab.moves, tab.chains) == ("paper", 3)
    assert "Until then, 3 is used." in form.__panel__().html
