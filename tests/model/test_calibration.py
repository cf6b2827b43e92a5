"""A small run of benchmarks/calibration.py, which holds the simulator and the grid engine against each other."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.calibration import is_uniform, ranks
from benchmarks.prior_draws import draw_analysis
from wfdash import engines
from wfdash.model import History

COUNT = 60


def ranked(origin, **changes):
    analyses = (replace(draw_analysis(origin, seed), **changes) for seed in range(COUNT))
    rng = np.random.default_rng(1)
    return [{"ranks": ranks(engines.solve(analysis, preview=True), rng)} for analysis in analyses]


@pytest.mark.parametrize("origin", ["mutation", "standing"])
def test_the_truth_s_ranks_are_uniform(origin):
    assert is_uniform(ranked(origin))


def test_a_fit_under_the_wrong_history_fails_the_check():
    assert not is_uniform(ranked("mutation", history=History.constant(50_000)))
