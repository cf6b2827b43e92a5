"""The Bessel densities against SciPy's, and the draws against those densities."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from wfdash.engines.path import bessel

Y = np.linspace(1e-9, 4, 8001)


def q0(x, y, tau):
    return x / tau * np.exp(-((x - y) ** 2) / (2 * tau)) * special.ive(1, x * y / tau)


def q4(x, y, tau):
    return q0(x, y, tau) * y**2 / x**2


def follows(draws, density):
    cumulative = integrate.cumulative_trapezoid(density, Y, initial=0)
    return stats.kstest(draws, lambda y: np.interp(y, Y, cumulative / cumulative[-1])).pvalue > 0.001


@pytest.mark.parametrize("tau", [1e-4, 0.003, 0.011, 0.013, 0.2, 5])
@pytest.mark.parametrize(("start", "end"), [(0.4, 0.5), (1e-4, 0.02), (2.0, 1.9)])
def test_densities(start, end, tau):
    assert bessel.log_q0(start, end, tau) == pytest.approx(np.log(q0(start, end, tau)), abs=1e-7)
    assert bessel.log_q4(start, end, tau) == pytest.approx(np.log(q4(start, end, tau)), abs=1e-7)


def test_absorption_and_density_sum_to_one():
    inside = integrate.quad(lambda y: np.exp(bessel.log_q0(0.3, y, 0.1)), 1e-12, 4)[0]
    assert inside + np.exp(bessel.log_q0(0.3, 0.0, 0.1)) == pytest.approx(1, abs=1e-7)


def test_the_entrance_law_is_the_limit_from_a_rare_allele():
    frequency = 1e-10
    start = np.arccos(1 - 2 * frequency)
    assert bessel.log_entrance(0.3, 0.05) == pytest.approx(np.log(q0(start, 0.3, 0.05) / frequency), abs=1e-5)


@pytest.mark.parametrize(("start", "tau"), [(0.3, 0.1), (1.0, 0.01)])
def test_steps(start, tau):
    rng = np.random.default_rng(1)
    absorbing = np.array([bessel.draw_q0(rng, start, tau) for _ in range(8000)])
    assert stats.binomtest(int((absorbing == 0).sum()), 8000, np.exp(-(start**2) / (2 * tau))).pvalue > 0.001
    assert follows(absorbing[absorbing > 0], q0(start, Y, tau))
    assert follows([bessel.draw_q4(rng, start, tau) for _ in range(8000)], q4(start, Y, tau))


@pytest.mark.parametrize(("start", "end"), [(0.5, 0.9), (0.1, 0.2), (0.35, 0.45), (0.4, 0.0), (0.0, 0.4)])
def test_the_marginals_of_a_bridge(start, end):
    rng, tau = np.random.default_rng(2), np.array([0.01, 0.05, 0.002, 0.04])
    draws = np.empty((6000, len(tau)))
    for row in draws:
        bessel.draw_bridge(rng, start, end, tau, row)
    for k, before in enumerate(np.cumsum(tau)[:-1]):
        assert follows(draws[:, k], q4(start + 1e-7, Y, before) * q4(Y, end + 1e-7, tau.sum() - before))
