"""The weight of a cell, against Girsanov's formula worked out numerically, and against the diffusion's moments."""

import numpy as np
import pytest
from scipy import integrate

from wfdash.engines.path import bessel
from wfdash.engines.path.weight import Cell, log_transition, log_weight, point_at

CELLS = [Cell(0.0, 0.0, 1.0, 1e-4), Cell(80.0, 160.0, 0.3, 1e-4), Cell(300.0, -50.0, 2.0, 1e-4)]


def selection(cell, x):
    return x * (1 - x) * (cell.alpha1 * (1 - 2 * x) + cell.alpha2 * x)


def girsanov(cell, older, younger):
    """From the drift of y by Itô's lemma and that of Bessel(0), with no closed form for anything."""

    def ours(y):
        return 2 * selection(cell, np.sin(y / 2) ** 2) / np.sin(y) - 1 / (2 * cell.rho * np.tan(y))

    def reference(y):
        return -1 / (2 * cell.rho * y)

    def gap(y):
        return ours(y) - reference(y)

    def potential(y):
        return (gap(y + 1e-6) - gap(y - 1e-6)) / 2e-6 / 2 + cell.rho * (ours(y) ** 2 - reference(y) ** 2) / 2

    return cell.rho * integrate.quad(gap, older, younger)[0] - cell.dt * (potential(older) + potential(younger)) / 2


@pytest.mark.parametrize("cell", CELLS)
@pytest.mark.parametrize(("older", "younger"), [(0.005, 0.02), (0.3, 0.35), (1.4, 1.2), (1.0, 2.0)])
def test_the_weight_is_girsanovs(cell, older, younger):
    cell = cell._replace(dt=0.01)
    found = log_weight(cell, point_at(older, False), point_at(younger, False), False)
    assert found == pytest.approx(girsanov(cell, older, younger), abs=1e-6)


@pytest.mark.parametrize("cell", CELLS)
@pytest.mark.parametrize("x", [0.01, 0.3, 0.5, 0.8, 0.99])
def test_a_step_has_the_mean_and_variance_of_the_diffusion(cell, x):
    cell, start = cell._replace(dt=1e-6), np.arccos(1 - 2 * x)
    y = start + np.linspace(-9, 9, 401) * np.sqrt(cell.dt / cell.rho)
    mass = np.exp([log_transition(cell, point_at(start, False), point_at(end, False)) for end in y]) * (y[1] - y[0])
    change = np.sin(y / 2) ** 2 - x
    assert mass.sum() == pytest.approx(1, abs=1e-6)
    assert mass @ change / cell.dt == pytest.approx(selection(cell, x), rel=2e-3, abs=2e-3)
    assert mass @ (change - mass @ change) ** 2 / cell.dt == pytest.approx(x * (1 - x) / cell.rho, rel=5e-3)


@pytest.mark.parametrize("cell", CELLS)
@pytest.mark.parametrize(("older", "younger"), [(0.2, 0.22), (0.02, 0.0)])
def test_fixation_mirrors_loss(cell, older, younger):
    other_allele = cell._replace(alpha1=cell.alpha1 - cell.alpha2, alpha2=-cell.alpha2)
    low = log_transition(cell, point_at(older, False), point_at(younger, False))
    assert log_transition(other_allele, point_at(older, True), point_at(younger, True)) == pytest.approx(low, abs=1e-8)


def test_either_boundary_gives_the_same_density():
    cell, older, younger = CELLS[2], point_at(1.5, False), point_at(1.52, False)
    tau = cell.dt / cell.rho
    low = log_weight(cell, older, younger, False) + bessel.log_q0(1.5, 1.52, tau)
    high = log_weight(cell, older, younger, True) + bessel.log_q0(np.pi - 1.5, np.pi - 1.52, tau)
    assert low == pytest.approx(high, abs=1e-9)
