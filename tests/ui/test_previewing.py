import threading
from dataclasses import replace

from tests.ui.fakes import signature, wait_for
from wfdash.examples import example
from wfdash.model import InputError, Truth
from wfdash.ui.tab import redrawing
from wfdash.ui.work import compiler
from wfdash.ui.work.cache import GridCache
from wfdash.ui.work.pool import POOL, REFINE

HORSE = example("asip-horse")


def test_an_edit_is_followed_by_a_coarse_preview_and_then_a_refined_one(new_tab):
    tab, seen = new_tab(), []
    tab.settle()
    tab.param.watch(lambda *_: seen.append((tab.posterior.status, tab.outdated)), ["posterior", "outdated"])
    tab.edit_sample(1, "derived", 2)
    tab.settle()
    assert seen[:3] == [("converged", True), ("preview", False), ("converged", False)]
    assert (tab.posterior.log_bayes_factor, tab.previewing) == (signature(tab.analysis), False)


def test_a_newer_edit_cancels_older_work(new_tab, fake_engines):
    fake_engines.solving.clear()
    tab = new_tab()
    for derived in (2, 3):
        wait_for(lambda: (tab.analysis, True) in fake_engines.solves)
        tab.edit_sample(1, "derived", derived)
    wait_for(lambda: (tab.analysis, True) in fake_engines.solves)
    fake_engines.solving.set()
    tab.settle()
    assert [analysis for analysis, preview in fake_engines.solves if not preview] == [tab.analysis]
    assert (HORSE, True) not in fake_engines.finished_solves


def test_a_drag_that_outruns_the_solver_still_shows_previews(new_tab):
    tab = new_tab()
    tab.settle()
    for size in (100, 200, 300):
        tab.set_epochs([(None, size, size)], dragging=True)
    tab.settle(lambda: tab.posterior.analysis != HORSE)
    assert (tab.posterior.analysis.history.epochs[0].end_size, tab.outdated) == (100, True)
    tab.set_epochs([(None, 300, 300)])
    tab.settle()
    assert (tab.posterior.analysis, tab.posterior.status, tab.outdated) == (tab.analysis, "converged", False)


def test_thirty_tabs_solve_an_example_once_and_cannot_change_it(new_tab, fake_engines):
    tabs = [new_tab() for _ in range(30)]
    for tab in tabs:
        tab.settle()
    assert fake_engines.solves == [(HORSE, True), (HORSE, False)]
    assert new_tab().posterior is tabs[0].posterior
    assert not tabs[0].posterior.draws["alpha2"].flags.writeable


def test_a_shared_solve_outlives_the_tab_that_began_it(new_tab, fake_engines):
    fake_engines.solving.clear()
    first = new_tab()
    wait_for(lambda: fake_engines.solves)
    second = new_tab()
    first.close()
    wait_for(lambda: len(fake_engines.solves) == 2)
    fake_engines.solving.set()
    second.settle()
    assert second.posterior.status == "converged"


def test_the_cache_forgets_what_was_used_longest_ago(fake_engines):
    cache, job = GridCache(max_bytes=7000), POOL.start(lambda job: None, REFINE, "tab")
    a, b, c = (example(name) for name in ("asip-horse", "asip-constant", "mc1r-horse"))
    for analysis in (a, b, a, c):
        cache.solve(analysis, job, preview=False)
    assert [cache.peek(analysis, preview=False) is not None for analysis in (a, b, c)] == [True, False, True]


def test_a_refusal_is_shown_and_the_next_edit_works(new_tab, fake_engines):
    fake_engines.error = InputError("the grid would be too large.")
    tab = new_tab()
    tab.settle()
    assert (tab.status, tab.posterior) == ("No preview. The grid would be too large.", None)
    fake_engines.error = None
    tab.edit_sample(1, "derived", 2)
    tab.settle()
    assert (tab.status, tab.posterior.analysis) == ("Ready to run", tab.analysis)


def test_a_new_name_needs_no_new_solve(new_tab, fake_engines):
    tab = new_tab()
    tab.run()
    tab.settle()
    tab.set_settings(name="Mine")
    tab.settle()
    assert (tab.posterior.analysis.name, tab.posterior.check.analysis.name) == ("Mine", "Mine")
    assert (tab.outdated, tab.status, len(fake_engines.finished_solves)) == (False, "Converged", 2)


def checked_for(posterior):
    return posterior.robustness and posterior.robustness.models["additive"].log_bayes_factor


def test_the_check_follows_the_preview_and_never_stays_with_another_analysis(new_tab, fake_engines):
    tab, seen = new_tab(), []
    tab.settle()
    assert (checked_for(tab.posterior), tab.checking) == (signature(tab.analysis), False)
    tab.param.watch(lambda event: seen.append(event.new), "posterior")
    fake_engines.checking.clear()
    for derived in (2, 3):
        tab.edit_sample(1, "derived", derived)
        tab.settle(lambda: signature(fake_engines.checks[-1]) == signature(tab.analysis))
        assert (tab.posterior.robustness, tab.checking, tab.previewing) == (None, True, False)
    fake_engines.checking.set()
    tab.settle()
    assert [checked_for(posterior) for posterior in seen] == [None] * 4 + [signature(tab.analysis)]


def test_a_run_that_ends_before_the_check_still_gets_it(new_tab, fake_engines):
    fake_engines.checking.clear()
    tab = new_tab()
    tab.run()
    tab.settle(lambda: tab.phase == "converged")
    fake_engines.checking.set()
    tab.settle()
    assert tab.posterior is tab.fit and checked_for(tab.fit) == signature(tab.analysis)
    tab.run()
    tab.settle()
    assert (checked_for(tab.fit), tab.fit.check.robustness) == (signature(tab.analysis), None)


def test_a_check_that_fails_says_why_and_leaves_the_preview(new_tab, fake_engines):
    fake_engines.checking.clear()
    tab = new_tab()
    tab.settle(lambda: fake_engines.checks)
    fake_engines.error = InputError("the grid would be too large.")
    tab.settle()
    assert (tab.check_failure, tab.checking) == ("The grid would be too large.", False)
    assert tab.posterior.status == "converged"


def test_tabs_share_work_whatever_their_labels_and_see_only_their_own(new_tab, fake_engines):
    secret = replace(HORSE, name="Unpublished", truth=Truth(s1=0, s2=0.1), size_band=((0, 100, 10, 20),))
    new_tab(secret).settle()
    tab = new_tab(HORSE)
    tab.settle()
    assert (len(fake_engines.solves), len(fake_engines.checks), tab.posterior.analysis) == (2, 1, HORSE)
    inner = tab.posterior.robustness.models["additive"].analysis
    assert inner.name != secret.name and inner.truth is None
    tab.load(replace(HORSE, model=replace(HORSE.model, error_rate=0.01)))
    tab.settle()
    assert (len(fake_engines.solves), len(fake_engines.checks)) == (4, 2)


def test_a_preview_does_not_wait_for_the_sampler_to_compile(new_tab, monkeypatch):
    monkeypatch.setattr(compiler, "_over", threading.Event())
    tab = new_tab()
    tab.settle()
    assert (tab.posterior.status, tab.status) == ("converged", "Ready to run")
    tab.run()
    assert tab.status.startswith("Compiling")
    tab.stop()


def test_a_drag_redraws_for_each_preview_and_not_between_them(new_tab, fake_engines, monkeypatch):
    monkeypatch.setattr(redrawing, "_PATIENCE_SECONDS", 600)
    tab, drawn = new_tab(), []
    tab.paint(lambda moment: moment.posterior.analysis.history.epochs[0].end_size, drawn.append)
    tab.settle()
    drawn.clear()
    fake_engines.solving.clear()
    for size in (100, 200, 300):
        tab.set_epochs([(None, size, size)], dragging=True)
        tab.background.pump(0.05)
    fake_engines.solving.set()
    tab.settle()
    assert drawn[0] in (100, 300) and drawn[-1] == 300


def test_the_end_of_a_drag_drops_a_stale_solve_and_keeps_the_one_that_is_wanted(new_tab, fake_engines):
    tab = new_tab()
    tab.settle()
    for sizes in ([100, 200], [300]):
        fake_engines.solving.clear()
        fake_engines.solves.clear()
        for size in sizes:
            tab.set_epochs([(None, size, size)], dragging=True)
            wait_for(lambda: fake_engines.solves)
        tab.set_epochs([(None, size, size)])
        wait_for(lambda: fake_engines.solves[-1][0] == tab.analysis)
        fake_engines.solving.set()
        tab.settle()
        assert [solved.history.epochs[0].end_size for solved, coarse in fake_engines.solves if coarse] == sizes


def test_an_edit_drops_the_redraw_that_is_being_prepared(new_tab):
    tab, drawn, begun, release = new_tab(), [], threading.Event(), threading.Event()
    tab.settle()

    def prepare(moment):
        begun.set()
        release.wait(60)
        return moment.analysis

    tab.paint(prepare, drawn.append)
    tab.settle(begun.is_set)
    tab.edit_sample(2, "derived", 3)
    tab.background.pump(0.05)
    release.set()
    tab.settle()
    assert set(drawn) == {tab.analysis}
