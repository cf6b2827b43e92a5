import threading
from types import SimpleNamespace

from tests.ui.fakes import job_threads, posterior_of, wait_for
from wfdash.examples import example
from wfdash.ui.work import runner
from wfdash.ui.work.pace import Pace
from wfdash.ui.work.pool import FIT

HORSE, LACTASE = example("asip-horse"), example("lct-britain")


def running(tab, engines):
    """Leave the tab's run at 100 effective draws."""
    engines.sampling.clear()
    tab.run()
    tab.settle(lambda: tab.progress == 100 and not tab.previewing)
    return tab


def test_a_run_ends_converged_and_checked(new_tab, fake_engines):
    tab = running(new_tab(), fake_engines)
    assert (tab.status, tab.posterior, tab.can_run) == ("Running", tab.fit, False)
    fake_engines.sampling.set()
    tab.settle()
    assert (tab.status, tab.progress, tab.posterior.engine) == ("Converged", 4000, "path")
    assert tab.posterior.check.draws is tab.preview.draws


def test_converged_waits_for_the_self_check(new_tab, fake_engines):
    fake_engines.solving.clear()
    tab = new_tab()
    tab.run()
    tab.settle(lambda: tab.phase == "checking")
    fake_engines.solving.set()
    tab.settle(lambda: tab.phase == "converged")
    assert tab.fit.check.status == "converged"


def test_pause_frees_the_threads_and_resumes_the_same_sampler(new_tab, fake_engines):
    tab = running(new_tab(), fake_engines)
    tab.pause()
    assert (tab.status, tab.can_stop) == ("Paused", True)
    wait_for(lambda: not job_threads())
    fake_engines.sampling.set()
    tab.run()
    tab.settle()
    assert (tab.status, len(fake_engines.samplers)) == ("Converged", 1)


def test_stop_keeps_the_draws_and_more_goes_on(new_tab, fake_engines):
    tab = running(new_tab(), fake_engines)
    tab.stop()
    assert tab.status == "Stopped short of convergence: 100 of 4,000 effective draws."
    assert tab.posterior.status == "stopped" and tab.posterior.check.draws is tab.preview.draws
    fake_engines.sampling.set()
    for target in (4000, 8000):
        tab.more()
        tab.settle()
        assert (tab.status, tab.progress, tab.progress_target) == ("Converged", target, target)
    assert len(fake_engines.samplers) == 1


def test_more_doubles_a_run_that_overshot_its_target(new_tab, fake_engines):
    tab = running(new_tab(), fake_engines)
    fake_engines.samplers[0].progress = 4726
    tab.settle()
    fake_engines.sampling.set()
    tab.more()
    tab.settle()
    assert (tab.status, tab.progress_target) == ("Converged", 9500)


def test_the_bayes_factor_stays_during_a_run(new_tab, fake_engines):
    tab = new_tab()
    tab.settle()
    assert running(tab, fake_engines).fit.log_bayes_factor == tab.preview.log_bayes_factor


def test_a_run_out_of_time_says_so_and_can_go_on(new_tab, fake_engines):
    tab = running(new_tab(), fake_engines)
    fake_engines.samplers[0].out_of_time = True
    tab.settle()
    assert tab.status == "Out of time short of convergence: 100 of 4,000 effective draws."
    fake_engines.sampling.set()
    tab.more()
    tab.settle()
    assert (tab.status, tab.progress) == ("Converged", 4000)


def test_an_edit_stops_the_run_and_puts_it_out_of_date(new_tab, fake_engines):
    tab = running(new_tab(), fake_engines)
    tab.edit_sample(1, "derived", 2)
    assert (tab.outdated, tab.fit_outdated, tab.can_more, tab.fit.analysis) == (True, True, False, HORSE)
    tab.settle()
    assert (tab.posterior, tab.outdated, tab.fit_outdated) == (tab.preview, False, True)
    assert "out of date" in tab.status
    tab.edit_sample(1, "derived", 1)
    assert (tab.posterior, tab.fit_outdated, tab.can_more) == (tab.fit, False, True)


def test_a_workers_error_reaches_the_page_and_the_next_run_works(new_tab, fake_engines, caplog):
    tab = running(new_tab(), fake_engines)
    fake_engines.error = OSError("/home/lecturer/private")
    tab.settle()
    assert (tab.phase, tab.message.level) == ("failed", "error")
    assert "OSError" in tab.status
    assert "private" not in tab.status + tab.message.text
    assert "private" in caplog.text
    fake_engines.error = None
    fake_engines.sampling.set()
    tab.run()
    tab.settle()
    assert tab.status == "Converged"


def test_the_page_is_usable_while_the_engines_compile(new_tab, fake_engines):
    fake_engines.compiled.clear()
    tab = new_tab()
    assert tab.status.startswith("Compiling")
    tab.edit_sample(1, "derived", 2)
    tab.run()
    assert (tab.phase, fake_engines.solves) == ("compiling", [])
    fake_engines.compiled.set()
    tab.settle()
    assert (tab.status, tab.fit.analysis.samples[1].derived) == ("Converged", 2)


def test_runs_beyond_the_seats_are_told_to_wait_and_long_ones_take_turns(new_tab, fake_engines, monkeypatch):
    monkeypatch.setattr(runner, "TURN_SECONDS", 1e9)
    fake_engines.sampling.clear()
    tabs = [new_tab() for _ in range(FIT.seats + 1)]
    for seed, tab in enumerate(tabs):
        tab.seed = seed
        tab.run()
    last = tabs[-1]
    assert last.status.startswith("Waiting for a turn")
    last.edit_sample(1, "derived", 2)
    last.run()
    last.settle(lambda: not last.previewing)
    assert (last.phase, last.posterior.analysis) == ("waiting", last.analysis)
    monkeypatch.setattr(runner, "TURN_SECONDS", 0.01)
    last.settle(lambda: last.progress == 100)
    fake_engines.sampling.set()
    for seed, tab in enumerate(tabs):
        tab.settle()
        assert (tab.status, tab.fit.seed) == ("Converged", seed)


def test_identical_runs_share_a_sampler_but_not_their_buttons(new_tab, fake_engines):
    stops, pauses, stays = (running(new_tab(), fake_engines) for _ in range(3))
    stops.stop()
    pauses.pause()
    fake_engines.sampling.set()
    for tab in (stays, stops, pauses):
        tab.settle()
    assert [(tab.phase, tab.progress) for tab in (stops, pauses, stays)] == [
        ("stopped", 100),
        ("paused", 100),
        ("converged", 4000),
    ]
    stays.more()
    stays.settle()
    pauses.resume()
    pauses.settle()
    assert (stays.progress, pauses.progress, len(fake_engines.samplers)) == (8000, 4000, 1)
    pauses.more()
    pauses.settle()
    assert (pauses.status, pauses.progress) == ("Converged", 8000)


def test_a_second_run_is_live_again(new_tab, fake_engines):
    tab = new_tab()
    tab.run()
    tab.settle()
    assert running(tab, fake_engines).fit.status == "running"


def test_closing_a_tab_ends_its_threads(new_tab, fake_engines):
    tab, results = running(new_tab(), fake_engines), []
    tab.submit("scan", lambda job: fake_engines.work(threading.Event(), job.map), results.append, long=True)
    assert len(job_threads()) >= 2
    tab.close()
    wait_for(lambda: not any(thread.name == "wfdash-worker" for thread in threading.enumerate()) and not job_threads())
    tab.background.pump(0)
    assert results == []


def test_loading_drops_the_results_and_undo_brings_all_back(new_tab):
    tab = new_tab()
    tab.run()
    tab.settle()
    tab.add_sample("half typed")
    draft, fit = tab.draft, tab.fit
    tab.load(LACTASE)
    assert (tab.analysis, tab.posterior, tab.fit, tab.phase) == (LACTASE, None, None, "idle")
    tab.undo_load()
    assert (tab.draft, tab.fit, tab.can_undo_load) == (draft, fit, False)
    tab.set_samples(tab.draft.samples[:6] + tab.draft.samples[7:])
    assert (tab.posterior, tab.status) == (fit, "Converged")


def test_a_saved_run_opens_with_no_refit(new_tab, fake_engines):
    tab, grid = new_tab(), posterior_of(LACTASE, "grid")
    for saved in (grid, posterior_of(LACTASE, check=grid)):
        tab.open_run(saved)
        tab.settle()
        assert (tab.analysis, tab.outdated, tab.can_more) == (LACTASE, False, False)
        assert tab.posterior.draws is saved.draws
    assert tab.status == "Converged"
    assert LACTASE not in [analysis for analysis, _ in fake_engines.solves]


def test_watching_hides_the_preview_and_its_evidence_until_the_run_ends(new_tab, fake_engines, monkeypatch):
    due = [1]
    monkeypatch.setattr(Pace, "sweeps_due", lambda _: due[0])
    (tab := new_tab()).settle()
    tab.watch()
    tab.settle(lambda: tab.fit)
    (sampler,) = fake_engines.samplers
    assert (tab.watching, tab.posterior, sampler.dispersed, sampler.sweeps) == (True, None, True, 1)
    due[0] = 5
    tab.settle(lambda: tab.posterior)
    assert (tab.posterior.engine, tab.posterior.log_bayes_factor, sampler.sweeps) == ("path", None, 5)
    tab.stop()
    assert not tab.watching and tab.posterior.log_bayes_factor == tab.preview.log_bayes_factor


def test_tabs_that_watch_leave_every_seat_to_a_run(new_tab, fake_engines, monkeypatch):
    monkeypatch.setattr(Pace, "sweeps_due", lambda _: 1)
    watchers = [new_tab() for _ in range(2 * FIT.seats + 1)]
    for tab in watchers:
        tab.watch()
        tab.settle(lambda tab=tab: tab.fit)
    (tab := new_tab()).run()
    assert tab.phase != "waiting"
    tab.settle()
    assert tab.status == "Converged" and all(watcher.watching for watcher in watchers)


def test_the_pace_starts_slowly_follows_its_speed_and_does_not_leap_after_a_pause(monkeypatch):
    def beats(pace, count, gap=0.25):
        for _ in range(count):
            clock.now += gap
            due = pace.sweeps_due()
        return due

    monkeypatch.setattr("wfdash.ui.work.pace.time", clock := SimpleNamespace(now=0, monotonic=lambda: clock.now))
    normal = Pace(1)
    assert beats(normal, 4) <= 5 and 1500 < beats(normal, 116) == beats(Pace(3), 40) < 3000
    assert beats(normal, 1, gap=600) == beats(Pace(1), 121)


def test_only_the_last_samplers_are_kept_and_more_draws_replays_an_earlier_one(new_tab, fake_engines):
    tabs = [new_tab() for _ in range(3)]
    for seed, tab in enumerate(tabs):
        tab.seed = seed
        tab.run()
        tab.settle()
    for tab, samplers in ((tabs[2], 3), (tabs[0], 4)):
        tab.more()
        tab.settle()
        assert (tab.status, tab.progress, tab.fit.seed) == ("Converged", 8000, tab.seed)
        assert len(fake_engines.samplers) == samplers
