from dataclasses import replace

import numpy as np
import pytest
from matplotlib.path import Path
from scipy import stats
from scipy.signal import find_peaks

from tests.fits import solved
from wfdash.examples import example
from wfdash.model import Model
from wfdash.results.contours import contours, density_2d_contours
from wfdash.results.density import density_1d, marginal, mode
from wfdash.results.priors import prior_cdf, prior_density, support

AGES = [
    (0.6, stats.lognorm(0.6, 13_100, 2000)),
    (0.25, stats.norm(60_000, 12_000)),
    (0.15, stats.norm(140_000, 20_000)),
]


def draws_of(parts, count=16_000):
    rng = np.random.default_rng(1)
    return np.concatenate([part.rvs(int(count * weight), random_state=rng) for weight, part in parts])


@pytest.mark.parametrize(
    ("parts", "low", "high"),
    [
        ([(1, stats.norm(1e6, 0.01))], None, None),
        ([(1, stats.expon())], 0, None),
        ([(1, stats.uniform())], 0, 1),
        ([(1, stats.cauchy())], None, None),
        ([(0.5, stats.norm(0, 1)), (0.5, stats.norm(50, 1))], None, None),
        ([(0.5, stats.norm(0, 0.01)), (0.5, stats.norm(0, 1))], None, None),
        (AGES, 13_100, 256_000),
    ],
    ids=["narrow", "at a bound", "two bounds", "heavy tails", "two modes", "a spike", "an age"],
)
def test_the_density_is_near_the_true_one(parts, low, high):
    x, density = density_1d(draws_of(parts), low, high)
    truth = sum(weight * part.pdf(x) for weight, part in parts)
    assert np.trapezoid(np.abs(density - truth), x) < 0.08
    assert np.trapezoid(density, x) == pytest.approx(1)


@pytest.mark.parametrize("count", [1000, 10_000])
def test_noise_makes_no_second_peak(count):
    _, density = density_1d(draws_of([(1, stats.t(4))], count))
    assert len(find_peaks(density, height=0.05 * density.max())[0]) == 1


def test_a_sharp_peak_beside_a_long_tail_keeps_its_place_and_height():
    peak, tail = stats.gamma(3, scale=12), stats.gamma(2, scale=170)
    x, density = density_1d(draws_of([(0.3, peak), (0.7, tail)], 4000), -1000, None)
    truth = 0.3 * peak.pdf(x) + 0.7 * tail.pdf(x)
    assert x[density.argmax()] == pytest.approx(x[truth.argmax()], rel=0.15)
    assert density.max() == pytest.approx(truth.max(), rel=0.1)


def test_the_density_neither_sags_at_a_bound_nor_crosses_it():
    x, density = density_1d(draws_of([(1, stats.expon())]), 0)
    assert x[0] == 0
    assert density[0] == pytest.approx(1, abs=0.12)


@pytest.mark.parametrize("draws", [[3.0], [0.0] * 50, [1.0, 2.0], [5.0] * 400 + [6.0]])
def test_a_stuck_chain_still_has_a_finite_density(draws):
    x, density = density_1d(draws, -10, 10)
    assert np.isfinite(density).all() and (np.diff(x) >= 0).all()
    rings = density_2d_contours(np.array(draws), np.array(draws), 10)
    assert all(np.isfinite(ring).all() for level in rings.values() for ring in level)


def area(rings):
    return sum(abs(np.sum(r[:-1, 0] * r[1:, 1] - r[1:, 0] * r[:-1, 1])) / 2 for r in rings)


@pytest.mark.parametrize("thickness", [100, 0.5])
def test_contours_of_a_normal_have_its_ellipses_areas(thickness):
    z = np.random.default_rng(2).normal(size=(2, 16_000))
    for level, rings in density_2d_contours(100 * z[0], 200 * z[0] + thickness * z[1], 5000).items():
        assert len(rings) == 1
        assert area(rings) == pytest.approx(np.pi * 100 * thickness * stats.chi2(2).ppf(level), rel=0.08)


def test_contours_close_along_a_bound_and_hold_their_share():
    posterior = solved("mc1r-constant")
    points = np.column_stack([posterior.draws[name].ravel() for name in ("alpha1", "alpha2")])
    for level, rings in contours(posterior).items():
        inside = sum(Path(ring).contains_points(points) for ring in rings) % 2
        assert inside.mean() == pytest.approx(level, abs=0.02)
        assert all(np.abs(ring).max() <= 1000 and np.allclose(ring[0], ring[-1]) for ring in rings)
    assert max(ring[:, 0].max() for ring in rings) == 1000


def test_fixed_dominance_has_a_density_and_no_contours():
    posterior = solved("lct-britain")
    assert not any(contours(posterior).values())
    assert mode(posterior, "alpha2") == pytest.approx(742, rel=0.03)
    assert marginal(solved("balanced"), "age_years")[0][-1] == 100_000


@pytest.mark.parametrize("model", [Model(), Model(dominance=-0.3, age_prior="flat")])
@pytest.mark.parametrize("name", ["alpha1", "alpha2", "age_years"])
def test_each_prior_integrates_to_its_distribution_function(model, name):
    analysis = replace(example("asip-horse"), model=model)
    low, high = support(analysis, name)
    x = np.linspace(low, high, 60_001)
    density = prior_density(analysis, name, x)
    assert np.trapezoid(density, x) == pytest.approx(1, abs=1e-3)
    assert not prior_density(analysis, name, [low - 1, high + 1]).any()
    if name != "alpha1":
        assert np.trapezoid(density[:20_001], x[:20_001]) == pytest.approx(
            prior_cdf(analysis, name, x[20_000]), abs=1e-3
        )


def test_the_default_age_prior_follows_the_population_size():
    young, old = prior_density(example("asip-horse"), "age_years", [60_000, 100_000])
    assert old / young == pytest.approx(195_019 / 110_000)
