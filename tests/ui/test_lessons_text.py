"""Each claim in the lessons, held against a run of the step's own set-up."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from wfdash import checking, engines
from wfdash.model import History, by_date
from wfdash.results.agreement import agrees
from wfdash.results.modes import OVERDOMINANT, selection_modes
from wfdash.ui.tab.draft import Draft
from wfdash.ui.teaching import simulate_form as form
from wfdash.ui.teaching.lessons_text import LESSONS

solve = cache(engines.solve)
DRIFT, DOMINANCE, HISTORY, TIMING, CONVERGENCE = (lesson.steps for lesson in LESSONS.values())
SEEDS = range(1, 21)  # what "New trajectories" gives


def simulated(step, seed=1):
    entries = form.entries(step.analysis, {**step.simulation, "seed": seed})
    return form.carry_out(form.plan(Draft.of(step.analysis), entries)[0])


def s2_quantiles(analysis):
    return analysis.units.to_s(solve(analysis).quantiles("alpha2"))


def years_to(fan, frequency):
    return fan.years_ago[0] - fan.years_ago[(fan.frequency >= frequency).argmax(axis=1)]


def test_the_question_describes_the_counts():
    analysis = DRIFT[0].analysis
    first, *_, last = analysis.samples
    assert (first.derived / first.chromosomes, last.derived / last.chromosomes) == (0.3, 0.65)
    assert (first.years_ago - last.years_ago) / analysis.generation_time == 100
    assert DRIFT[3].analysis.samples == DRIFT[3].pinned.samples == analysis.samples


def test_drift_among_200_usually_reaches_65_percent_and_loses_the_allele_too():
    paths = np.array([simulated(DRIFT[0], seed).fan.frequency for seed in SEEDS])
    both = (paths >= 0.65).any(axis=(1, 2)) & (paths[..., -1] == 0).any(axis=1)
    assert both[0] and both.mean() > 0.75


def test_the_rise_among_200_is_no_evidence():
    low, *_, high = s2_quantiles(DRIFT[1].analysis)
    assert abs(solve(DRIFT[1].analysis).log_bayes_factor) < 0.5 and low < 0 < high


def test_drift_among_25000_stays_near_its_start_and_the_samples_scatter_more():
    runs = [simulated(DRIFT[2], seed) for seed in SEEDS]
    paths = np.array([run.fan.frequency for run in runs])
    observed = np.array([[s.derived / s.chromosomes for s in run.analysis.samples] for run in runs])
    assert np.abs(paths - 0.3).max() < 0.08
    assert observed.std() > 2 * paths[..., -1].std() and observed[0].std() > paths[0, :, -1].std()


def test_the_rise_among_25000_is_very_strong_evidence():
    low, _, median, *_ = s2_quantiles(DRIFT[3].analysis)
    assert round(solve(DRIFT[3].analysis).log_bayes_factor) == 8 and round(median, 2) == 0.03 and low > 0


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_dominance_shapes_the_path(seed):
    dominant, recessive, overdominant = (simulated(step, seed).fan for step in DOMINANCE)
    assert years_to(dominant, 0.5).max() < 1600
    assert ((dominant.frequency[:, -1] > 0.9) & (dominant.frequency[:, -1] < 1)).all()
    wait = years_to(recessive, 0.5)[recessive.frequency[:, -1] > 0.5]
    assert np.median(wait) == pytest.approx(4500, rel=0.12) and np.ptp(wait) > 2000
    assert np.mean(recessive.frequency[:, -1] == 1) > 0.6
    assert np.abs(overdominant.frequency[:, overdominant.years_ago < 5000] - 0.5).max() < 0.1


@pytest.mark.parametrize("seed", [1, 2])
def test_the_fit_reads_the_plateau(seed):
    posterior = solve(simulated(DOMINANCE[2], seed).analysis)
    assert selection_modes(posterior)[OVERDOMINANT] > 0.99


def test_asip_seems_sure_at_a_constant_size():
    posterior = solve(HISTORY[0].analysis)
    assert HISTORY[0].analysis.history == History.constant(16_000) and round(posterior.log_bayes_factor) == 9
    assert posterior.quantiles("age_years")[[0, -1]].round(-3).tolist() == [14_000, 21_000]


def test_the_dip_in_the_horse_history_takes_the_evidence_away():
    analysis = HISTORY[1].analysis
    posterior = solve(analysis)
    assert HISTORY[1].pinned == HISTORY[0].analysis and analysis.samples == HISTORY[1].pinned.samples
    assert 1 < posterior.log_bayes_factor < 1.5 and posterior.quantiles("age_years")[-1] > 100_000
    assert analysis.history.size_at(10_000) == 3000
    before, after = np.interp([13_000, 8000], posterior.years_ago, posterior.bands[2])
    assert before < 0.2 and after > 0.4
    epochs = [replace(epoch, end_size=max(epoch.end_size, 16_000)) for epoch in analysis.history.epochs]
    assert solve(replace(analysis, history=History(epochs))).log_bayes_factor > 5  # very strong again


def test_mc1r_rose_after_the_dip_and_keeps_its_evidence():
    step = HISTORY[2]
    posterior = solve(step.analysis)
    assert step.analysis.carrier.years_ago == 3700 and posterior.quantiles("age_years")[-1] < 10_000
    assert round(solve(step.pinned).log_bayes_factor) == 13 and 8 < posterior.log_bayes_factor < 9


def test_constant_selection_must_climb_where_the_chickens_did_not():
    analysis = TIMING[0].analysis
    years, chromosomes, derived = np.array(by_date(analysis.samples)[::-1]).T
    assert years[0] == 2100 and round(derived[-1] / chromosomes[-1], 2) == 0.98
    assert round(derived[:5].sum() / chromosomes[:5].sum(), 2) == 0.45
    assert np.polyfit(-years[:5], (derived / chromosomes)[:5], 1)[0] < 0
    posterior = solve(analysis)
    first, fifth = np.interp(years[[0, 4]], posterior.years_ago, posterior.bands[2])
    assert fifth > first + 0.05


def test_selection_on_tshr_began_late_and_was_stronger():
    step = TIMING[1]
    assert step.pinned == TIMING[0].analysis and step.pinned.samples == step.analysis.samples
    assert solve(step.analysis).quantiles("change_years")[::2] == pytest.approx([900, 1200, 1600], abs=65)
    assert round(s2_quantiles(step.pinned)[2], 3) == 0.003 and 0.0045 < s2_quantiles(step.analysis)[2] < 0.005


def test_the_late_start_leads_narrowly_and_rests_on_the_modern_sample():
    analysis = TIMING[2].analysis
    check = checking.check(analysis, preview=True)
    *others, starts = sorted(fit.log_bayes_factor for fit in check.models.values())
    assert starts == check.models["starts"].log_bayes_factor and round(starts) == 49
    assert round(starts - others[-1]) == 2 and others[0] > 40
    (left_out,) = (each.posterior for each in check.sensitivity if each.kind == "date")
    assert 0 not in left_out.analysis.dates and round(left_out.log_bayes_factor) == 2
    assert not [date for date in analysis.dates if 1000 < date < 1700]


def test_the_paper_s_moves_alone_have_not_converged():
    step = CONVERGENCE[0]
    sampler = engines.Sampler(step.analysis, moves=step.moves)
    while not sampler.progress:
        sampler.advance()
    for late_by in (0, 40):  # rounds, for a student who is slow to press Stop
        for _ in range(late_by):
            sampler.advance()
        posterior = sampler.posterior()
        assert posterior.draws["age_years"].size * posterior.thinning > 10 * posterior.ess
        assert posterior.diagnostics["age_years"].rhat > 1.01


@pytest.mark.parametrize("seed", [1, 2])
def test_the_paper_s_moves_are_often_accepted_and_yet_travel_less(seed):
    distance = {}
    for moves in ("guided", "paper"):
        stepper = engines.Stepper(CONVERGENCE[1].analysis, seed=seed, moves=moves)
        distance[moves] = np.abs(np.diff([stepper.step().current.alpha1 for _ in range(500)])).sum()
    assert sum(accepted for accepted, _ in stepper.acceptance.values()) > 0.25 * 500
    assert distance["guided"] > 2 * distance["paper"]


def test_guided_jumps_converge_on_the_grid_s_answer():
    step = CONVERGENCE[2]
    sampler = engines.Sampler(step.analysis, moves=step.moves)
    while not sampler.done:
        sampler.advance()
    posterior = engines.checked(sampler.posterior(), solve(step.analysis))
    assert posterior.status == "converged" and posterior.ess >= 1000 and agrees(posterior)
    assert max(diagnostic.rhat for diagnostic in posterior.diagnostics.values()) < 1.01
