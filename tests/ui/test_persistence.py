from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from wfdash.examples import example
from wfdash.model import InputError, Model
from wfdash.ui.serving import link, persistence
from wfdash.ui.teaching.lessons import close_lesson, open_step
from wfdash.ui.teaching.lessons_text import LESSONS

KEPT, KEPT_2 = ((Path(__file__).parents[1] / "data" / f"draft-v{n}.txt").read_text().strip() for n in (1, 2))
CELLS = st.none() | st.floats() | st.integers(-5, 10**30) | st.text(max_size=8)
ROWS = st.lists(st.tuples(CELLS, CELLS, CELLS), max_size=4)


def test_a_draft_of_version_1_still_opens(new_tab):
    tab = new_tab()
    persistence.restore(tab, KEPT)
    assert tab.draft.samples[0] == (100, 10, 5, (50, 150), None)
    assert tab.draft.samples[1].likelihoods == (0.1, 0.7, 0.2)
    assert tab.draft.samples[2][:3] == ("soon", None, "3")
    assert (tab.draft.settings["generation_time"], tab.draft.truth.age_years) == ("eight", 2000)
    assert (tab.seed, tab.scale, tab.hide_truth, tab.can_undo_load) == (7, "s", True, False)
    tab.set_settings(generation_time=8)
    tab.set_samples(tab.draft.samples[:2] + tab.draft.samples[3:])
    assert (tab.analysis.model, tab.draft.suggested) == (Model(alpha_bound=1000, max_age_years=256_000), False)


def test_a_draft_of_version_2_still_opens(new_tab):
    persistence.restore(tab := new_tab(), KEPT_2)
    assert tab.draft.samples[2][:3] == ("300-400", None, "3")
    assert (tab.compared.name, tab.view, tab.speed) == ("Kept α", "compare", "fast")
    tab.set_samples(tab.draft.samples[:2] + tab.draft.samples[3:])
    analysis = tab.analysis
    model = Model(error_rate=0.01, ascertainment="seen", timing="stops", change_range=(200, 800), uncertain_dates=True)
    assert (analysis.model, analysis.truth.change_years, analysis.provenance.locus) == (model, 500, "rs1")
    assert (analysis.control.rank, analysis.size_band) == (2, ((0, 900, 8000, 30000),))


def test_a_comparison_comes_back_even_while_its_pin_is_being_solved(new_tab, fake_engines):
    first, second, third = new_tab(example("asip-constant")), new_tab(), new_tab()
    first.settle()
    first.pinned = first.posterior
    first.load(example("mc1r-horse"), suggested=True)
    persistence.restore(second, persistence.save(first))
    assert second.pinned is None
    persistence.restore(third, persistence.save(second))
    third.settle()
    assert (third.draft, third.pinned.analysis, third.pinning) == (first.draft, example("asip-constant"), None)


@settings(max_examples=50, suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(samples=ROWS, epochs=ROWS, setting=CELLS)
def test_whatever_was_entered_comes_back(new_tab, samples, epochs, setting):
    before, after = new_tab(), new_tab()
    before.set_samples(samples)
    before.set_epochs(epochs)
    before.set_settings(dominance=setting, name=setting)
    persistence.restore(after, persistence.save(before))
    assert (after.draft, after.errors) == (before.draft, before.errors)


@pytest.mark.parametrize(
    "change",
    [{"samples": 3}, {"samples": [[[], 1, 1]]}, {"epochs": [[1] * 9]}, {"settings": {}}, {"truth": {"s1": "x"}}],
)
def test_damaged_storage_changes_nothing(new_tab, change):
    tab = new_tab()
    draft = tab.draft
    with pytest.raises(InputError, match="damaged"):
        persistence.restore(tab, link.pack(link.unpack(KEPT, 1)[1] | change, 1))
    assert (tab.draft, tab.seed) == (draft, 1)


def test_a_stored_choice_cannot_pass_its_bounds(new_tab):
    tab = new_tab()
    choices = {"chains": 10**6, "target_ess": "all", "moves": [], "seed": 5}
    persistence.restore(tab, link.pack(link.unpack(KEPT, 1)[1] | {"choices": choices}, 1))
    assert (tab.chains, tab.target_ess, tab.moves, tab.seed) == (4, 4000, "guided", 5)


@pytest.mark.parametrize("closed", [False, True])
def test_the_user_s_own_analysis_outlives_a_reload_in_a_lesson(new_tab, closed):
    first, second = new_tab(), new_tab()
    first.edit_sample(0, "derived", "not yet")
    own = first.draft
    open_step(first, next(iter(LESSONS)), 0)
    if closed:
        close_lesson(first)
    persistence.restore(second, persistence.save(first))
    open_step(second, next(iter(LESSONS)), 1)
    second.undo_load()
    assert (second.draft, second.lesson, second.can_undo_load) == (own, None, False)
