"""A smooth density from draws, quickly enough to redraw live.

Its logarithm is a cubic spline, fitted to the counts in cells by penalised Poisson likelihood (a P-spline). The penalty
is reweighted at each step (an adaptive ridge), so that it irons out noise and yet spares a sharp peak or a second mode.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline
from scipy.ndimage import gaussian_filter

from wfdash.results.cells import cell_edges, centres, effective, histogram, smooth, spread
from wfdash.results.once import once
from wfdash.results.posterior import Array, Posterior
from wfdash.results.priors import support

_CELLS, _SPLINES, _STEPS = 192, 48, 9
_KNOTS = np.arange(-3, _SPLINES + 1) / (_SPLINES - 3)
_BENDS = np.diff(np.eye(_SPLINES), 3, axis=0)  # all 0 for a parabola, and so for a normal density
_PRICE = 0.7  # of a bend, in units of twice the log likelihood


def density_1d(
    draws: ArrayLike, low: float | None = None, high: float | None = None, ess: float | None = None
) -> tuple[Array, Array]:
    """(x, density) for draws confined to `low`..`high`. x rises unevenly. `ess` discounts correlated draws."""
    values = np.sort(np.asarray(draws, dtype=float).ravel())
    worth = effective(values.size, ess)
    edges = cell_edges(values, low, high, _CELLS)
    for _ in range(2):
        pilot = smooth(histogram(values, edges), np.diff(edges), 0.08 * _CELLS * worth**-0.2)
        edges = spread(edges, np.sqrt(pilot) * np.diff(edges), _CELLS)
    density = _fit(histogram(values, edges) * worth / values.size, np.diff(edges))
    x, density = np.r_[edges[0], centres(edges), edges[-1]], np.pad(density, 1, mode="edge")
    # Where no bound ends it, the density falls to 0 beyond the outermost draws.
    inner = values[[values.size // 2000, -1 - values.size // 2000]]
    ends = (low is not None and x[0] <= low, high is not None and x[-1] >= high)
    density *= np.interp(x, [x[0], *inner, x[-1]], [ends[0], 1, 1, ends[1]])
    return x, density / np.trapezoid(density, x)


@once
def marginal(posterior: Posterior, name: str) -> tuple[Array, Array]:
    """A parameter's (x, density), within its bounds."""
    return density_1d(posterior.draws[name], *support(posterior.analysis, name), ess_of(posterior, name))


def mode(posterior: Posterior, name: str) -> float:
    """Where a parameter's marginal density is highest."""
    if np.ptp(draws := posterior.draws[name]) == 0:
        return float(draws.flat[0])
    x, density = marginal(posterior, name)
    return float(x[np.argmax(density)])


def ess_of(posterior: Posterior, name: str) -> float | None:
    return posterior.diagnostics[name].ess if name in posterior.diagnostics else None


def _fit(counts: Array, widths: Array) -> Array:
    """The density in each cell, up to a factor, by Newton's method."""
    # The spline's own axis is stretched as the cells are, but smoothly: their ripples would show in the curve.
    place = np.r_[0, np.cumsum(widths / np.exp(gaussian_filter(np.log(widths), 6, mode="nearest")))]
    basis = BSpline.design_matrix(centres(place) / place[-1], _KNOTS, 3).toarray()
    counts = counts + 1e-3  # so that the logarithm stays finite where there are no draws
    log_density, stiffness = np.log(smooth(counts, widths, 3)), np.full(len(_BENDS), 3.0)
    for _ in range(_STEPS):
        expected = widths * np.exp(log_density)
        curvature = basis.T @ (expected[:, None] * basis) + _BENDS.T @ (stiffness[:, None] * _BENDS)
        weights = np.linalg.solve(curvature, basis.T @ (expected * log_density + counts - expected))
        log_density += np.clip(basis @ weights - log_density, -2, 2)
        stiffness = _PRICE / (np.convolve((_BENDS @ weights) ** 2, [0.25, 0.5, 0.25], "same") + 2e-5)
    return np.exp(log_density)
