"""Data that say nothing give back the prior, and neutral data a posterior that is known."""

import numpy as np
import pytest
from scipy import stats

from tests.engines.analyses import analysis, sample
from wfdash.engines import solve
from wfdash.model import Sample
from wfdash.results.agreement import at_dates
from wfdash.results.posterior import QUANTILES

FITS = {
    "grid": solve,
    "guided": lambda each: sample(each, ess=4000),
    "paper": lambda each: sample(each, ess=1000, moves="paper"),
}


def close(expected, posterior):
    """Probabilities, to four standard errors of a median for the sampler."""
    return pytest.approx(expected, abs=2 / np.sqrt(posterior.ess) if posterior.engine == "path" else 0.005)


@pytest.fixture(params=FITS)
def fit(request):
    return FITS[request.param]


@pytest.mark.parametrize("dominance", [None, 0.25])
def test_the_prior_comes_back(fit, dominance):
    unread = [Sample(years, 2, 1, likelihoods=(1, 1, 1)) for years in (0, 400, 1000)]
    posterior = fit(analysis(unread, origin="standing", dominance=dominance, prior_scale=5, alpha_bound=30))
    for name in ("alpha1", "alpha2") if dominance is None else ("alpha2",):
        levels = 0.5 + np.arctan(posterior.quantiles(name) / 5) / (2 * np.arctan(30 / 5))
        assert levels == close(QUANTILES, posterior)
    assert at_dates(posterior, posterior.bands)[-1] == close(QUANTILES, posterior)


def test_drift_takes_a_uniform_frequency_to_each_end_at_a_known_rate(fit):
    """The density stays flat, and falls as exp(−t). Here t = 0.5."""
    unread = [Sample(years, 2, 1, likelihoods=(1, 1, 1)) for years in (0, 5000)]
    posterior = fit(analysis(unread, origin="standing", dominance=0.5, alpha_bound=0.001))
    assert [posterior.p_lost, posterior.p_fixed] == close([-np.expm1(-0.5) / 2] * 2, posterior)


def test_one_sample_of_a_standing_variant_gives_a_beta_distribution(fit):
    posterior = fit(analysis([(0, 12, 3)], origin="standing"))
    assert stats.beta(4, 10).cdf(posterior.bands[:, 0]) == close(QUANTILES, posterior)


def test_the_age_of_a_neutral_heterozygote_is_exponential(fit):
    """Heterozygosity decays as exp(−t), with t in units of 2N generations, which are 10,000 years here."""
    posterior = fit(analysis([(0, 2, 1)], dominance=0.5, alpha_bound=0.001, max_age_years=10_000))
    levels = np.expm1(-posterior.quantiles("age_years") / 10_000) / np.expm1(-1)
    assert levels == close(QUANTILES, posterior)
