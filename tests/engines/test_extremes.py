"""Legal input at the edges gets an answer on which the engines agree, or a refusal that says why."""

import numpy as np
import pytest

from tests.engines.analyses import analysis, assert_engines_agree, sample
from wfdash.engines import solve
from wfdash.engines.grid import engine
from wfdash.model import Epoch, History, InputError

RNG = np.random.default_rng(1)
RISE = [(1200, 30, 1), (800, 30, 6), (400, 30, 15), (0, 30, 24)]
SAW = [Epoch(10.0 * (i + 1), size, size * (1 + i % 2)) for i, size in enumerate(np.exp(RNG.uniform(6, 11, 199)))]
EXTREMES = {
    "one sample": ([(0, 20, 7)], 10_000),
    "one chromosome": ([(600, 1, 1)], 10_000),
    "one date": ([(200, 20, 7), (200, 30, 9)], 10_000),
    "a thousand dates": ([(t, 1, RNG.binomial(1, 0.8 - t / 1500)) for t in range(1000)], 500),
    "100,000 chromosomes": ([*RISE[:3], (0, 100_000, 80_000)], 10_000),
    "ten individuals": (RISE[2:], 10),
    "a one-generation bottleneck": (RISE, History([Epoch(600, 1e4, 1e4), Epoch(605, 10, 10), Epoch(None, 1e4, 1e4)])),
    "200 epochs": (RISE, History([*SAW, Epoch(None, 1e4, 1e4)])),
    "from none to all": ([(400, 50, 0), (0, 50, 50)], 10_000),
    "from all to none": ([(400, 50, 50), (0, 50, 0)], 10_000),
}


@pytest.mark.parametrize("origin", ["mutation", "standing"])
@pytest.mark.parametrize("name", EXTREMES)
def test_the_engines_agree(name, origin):
    sampled = assert_engines_agree(analysis(*EXTREMES[name], origin=origin), ess=300)
    for posterior in (sampled, sampled.check):
        assert all(np.isfinite(values).all() for values in (*posterior.draws.values(), posterior.frequency))
    assert np.isfinite(sampled.log_bayes_factor)


def test_ten_million_individuals():
    assert_engines_agree(analysis(RISE, 1e7, origin="standing", dominance=0.5), ess=300)


def test_counts_that_nothing_explains_are_refused():
    impossible = analysis([(10, 500, 0), (0, 500, 500)], 10_000)
    with pytest.raises(InputError, match="change faster than drift"):
        sample(impossible, time_limit=1)


def test_the_grid_says_when_it_cannot(monkeypatch):
    monkeypatch.setattr(engine, "FULL", engine.FULL._replace(max_work=2e3))
    posterior = solve(analysis(RISE, 1e7, origin="standing"))
    assert posterior.status == "unresolved"
    assert "cannot resolve" in posterior.notes[0]
