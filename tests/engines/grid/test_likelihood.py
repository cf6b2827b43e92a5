"""The backward equation against a discrete Wright–Fisher chain, with its whole transition matrix."""

import numpy as np
import pytest
from scipy.stats import binom

from tests.engines.analyses import analysis
from wfdash.engines import problem as problems
from wfdash.engines.grid.likelihood import Likelihood
from wfdash.engines.grid.mesh import Resolution
from wfdash.engines.work import Work
from wfdash.model import Epoch, History, Sample

HISTORY = History([Epoch(40, 300, 300), Epoch(90, 150, 150), Epoch(None, 250, 250)])
SAMPLES = [Sample(0, 20, 11), Sample(30, 2, 1, likelihoods=(0.1, 0.7, 0.2)), Sample(60, 10, 2), Sample(120, 10, 0)]
ALPHA = np.array([[0.0, 0.0], [5, 10], [12, 3], [-6, 8], [-4, -10]])


def chance(sample, x):
    if sample.likelihoods:
        return sum(weight * binom.pmf(k, 2, x) for k, weight in enumerate(sample.likelihoods))
    return binom.pmf(sample.derived, sample.chromosomes, x)


def discrete(alpha, origin):
    """A generation is a year. Each new mutation is one copy, and their number goes as the size."""
    s1, s2 = alpha / 500
    dated, matrices, total = {sample.years_ago: sample for sample in SAMPLES}, {}, 0.0
    u = np.ones(601)
    for generation in range(121 if origin == "standing" else 400):
        copies, older = (int(2 * HISTORY.size_at(generation + step)) for step in (0, 1))
        x = np.arange(copies + 1) / copies
        u = u * chance(dated[generation], x) if generation in dated else u
        total += copies * u[1]
        if origin == "standing" and generation == 120:
            return np.log(u[1:-1].mean())
        if (older, copies) not in matrices:
            p = np.arange(older + 1) / older
            selected = (p * p * (1 + s2) + p * (1 - p) * (1 + s1)) / (1 + 2 * p * (1 - p) * s1 + p * p * s2)
            matrices[older, copies] = binom.pmf(np.arange(copies + 1), copies, selected.clip(0, 1)[:, None])
        u = matrices[older, copies] @ u
    return np.log(total)


@pytest.mark.parametrize("origin", ["standing", "mutation"])
def test_the_likelihood_of_selection(origin):
    problem = problems.build(analysis(SAMPLES, HISTORY, 250, 1, origin=origin, age_prior="flat", max_age_years=400))
    found = Likelihood(problem, Work())(Resolution(400, 0.5, 10.0), ALPHA)
    expected = np.array([discrete(alpha, origin) for alpha in ALPHA])
    assert np.ptp(expected) > 1.5
    assert found - found[0] == pytest.approx(expected - expected[0], abs=0.06)
