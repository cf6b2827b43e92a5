"""Smooth densities from draws, quickly enough to redraw live.

Draws are counted in cells that are narrow where the density is high, and smoothed over a fixed number of cells. So
one estimate resolves a sharp peak, a long tail and a second mode. Dividing by the smoothed size of the cells keeps
it right at a bound, and further passes remove most of the smoothing's bias (Jones, Linton and Nielsen's correction).
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import binary_dilation, gaussian_filter, map_coordinates

from wfdash.results.posterior import Array, Posterior
from wfdash.results.priors import support

CONTOUR_LEVELS = (0.5, 0.8, 0.95)
_CELLS_1D, _CELLS_2D = 256, 96


def density_1d(
    draws: ArrayLike, low: float | None = None, high: float | None = None, ess: float | None = None, fine: bool = False
) -> tuple[Array, Array]:
    """(x, density) for draws confined to `low`..`high`. x rises unevenly. `ess` discounts correlated draws.

    `fine` keeps narrow modes apart, as an age has under a changing history, at the price of some ripples.
    """
    values = np.sort(np.asarray(draws, dtype=float).ravel())
    shrink = _effective(values.size, ess) ** -0.2
    edges = _edges(values, low, high, _CELLS_1D)
    for _ in range(2):
        pilot = _smooth(_counts(values, edges), np.diff(edges), 0.08 * _CELLS_1D * shrink) / values.size
        peak, edges = pilot.max(), _spread(edges, np.sqrt(pilot) * np.diff(edges), _CELLS_1D)
    # Smooth less where the highest peak takes up only a few of the cells.
    peak_cells = min(1 / (peak * np.diff(edges).min()), _CELLS_1D)
    density = _corrected(_counts(values, edges), np.diff(edges), (0.33 if fine else 0.48) * peak_cells * shrink)
    x, density = np.r_[edges[0], _centres(edges), edges[-1]], np.pad(density, 1, mode="edge")
    # Where no bound ends it, the density falls to 0 beyond the outermost draws.
    inner = values[[values.size // 2000, -1 - values.size // 2000]]
    ends = (low is not None and x[0] <= low, high is not None and x[-1] >= high)
    density *= np.interp(x, [x[0], *inner, x[-1]], [ends[0], 1, 1, ends[1]])
    return x, density / np.trapezoid(density, x)


def marginal(posterior: Posterior, name: str) -> tuple[Array, Array]:
    """A parameter's (x, density), within its bounds."""
    low, high = support(posterior.analysis, name)
    return density_1d(posterior.draws[name], low, high, _ess(posterior, name), fine=name == "age_years")


def mode(posterior: Posterior, name: str) -> float:
    """Where a parameter's marginal density is highest."""
    if np.ptp(draws := posterior.draws[name]) == 0:
        return float(draws.flat[0])
    x, density = marginal(posterior, name)
    return float(x[np.argmax(density)])


def contours(posterior: Posterior) -> dict[float, list[Array]]:
    """For each of CONTOUR_LEVELS, closed rings of (α₁, α₂) points around the smallest region with that probability.

    There are none when dominance is fixed.
    """
    if posterior.analysis.model.dominance is not None:
        return {level: [] for level in CONTOUR_LEVELS}
    draws = posterior.draws
    return density_2d_contours(
        draws["alpha1"].ravel(), draws["alpha2"].ravel(), posterior.analysis.alpha_bound, _ess(posterior, "alpha1")
    )


def density_2d_contours(x: Array, y: Array, bound: float, ess: float | None = None) -> dict[float, list[Array]]:
    """Highest-density rings for draws within ±`bound`. A shear lays a thin ridge along an axis of the cells."""
    from contourpy import contour_generator

    slope = _slope(x, y)
    v = y - slope * x
    reach = bound * (1 + abs(slope))
    x_edges, v_edges = _edges(np.sort(x), -bound, bound, _CELLS_2D), _edges(np.sort(v), -reach, reach, _CELLS_2D)
    index = np.arange(_CELLS_2D + 1.0)
    where = np.array([np.interp(x, x_edges, index), np.interp(v, v_edges, index)])
    cells = np.minimum(where.astype(int), _CELLS_2D - 1)
    counts = np.bincount(cells[0] * _CELLS_2D + cells[1], minlength=_CELLS_2D**2).reshape(_CELLS_2D, -1)
    y_edges = np.clip(v_edges + slope * _centres(x_edges)[:, None], -bound, bound)
    area = np.diff(x_edges)[:, None] * np.diff(y_edges, axis=1)
    # Each marginal resolves an edge more sharply than the joint can, so the joint starts as their product.
    # They are smoothed more than usual, as if from fewer draws, since their ripples would show in every ring.
    fewer = _effective(x.size, ess) / 3
    along_x = np.interp(_centres(x_edges), *density_1d(x, -bound, bound, fewer))
    along_v = np.interp(_centres(v_edges), *density_1d(v, -reach, reach, fewer))
    # Draws with no `ess` are the grid's, which are evenly spread and so need less smoothing than random ones.
    width = (0.42 if ess else 0.32) * _CELLS_2D * _effective(x.size, ess) ** (-1 / 6)
    density = _corrected(counts.astype(float), area, width, np.outer(along_x, along_v))
    density *= binary_dilation(area > 0)
    heights = np.quantile(map_coordinates(density, where - 0.5, order=1, mode="nearest"), 1 - np.array(CONTOUR_LEVELS))
    # A rim of zeros closes the rings that meet a bound.
    nodes = np.r_[-1, 0, _centres(index), _CELLS_2D, _CELLS_2D + 1]
    rimmed = np.pad(density, 1, mode="edge")
    rimmed[[0, -1]] *= (np.abs(x_edges[[0, -1]]) >= bound)[:, None]
    lines = contour_generator(nodes, nodes, np.pad(rimmed, 1).T, line_type="Separate")

    def unwarp(ring: Array) -> Array:
        across = np.interp(ring[:, 0], index, x_edges)
        return np.column_stack([across, np.clip(np.interp(ring[:, 1], index, v_edges) + slope * across, -bound, bound)])

    return {
        level: [unwarp(ring) for ring in _without_specks(list(lines.lines(height)))]  # type: ignore[arg-type]
        for level, height in zip(CONTOUR_LEVELS, heights, strict=True)
    }


def _ess(posterior: Posterior, name: str) -> float | None:
    return posterior.diagnostics[name].ess if name in posterior.diagnostics else None


def _effective(count: int, ess: float | None) -> float:
    return max(min(count, ess if ess and np.isfinite(ess) else count), 10)


def _edges(ordered: Array, low: float | None, high: float | None, cells: int) -> Array:
    """Edges of cells that narrow as the density rises, out to a little past the draws or to a bound."""
    tail = np.geomspace(1 / 4096, 1 / 32, 8)
    levels = np.r_[0, tail, np.arange(2, 31) / 32, 1 - tail[::-1], 1]
    knots = np.interp(levels * (ordered.size - 1), np.arange(ordered.size), ordered)
    # Each margin follows its own tail, so that a steep side is not smeared as far as a long one.
    least = max(1e-3 * (knots[-1] - knots[0]), 1e-6 * abs(knots[0]), 1e-9)
    below, above = np.maximum(0.25 * np.array([knots[tail.size] - knots[0], knots[-1] - knots[-1 - tail.size]]), least)
    start = max(knots[0] - below, -np.inf if low is None else min(low, knots[0]))
    stop = min(knots[-1] + above, np.inf if high is None else max(high, knots[-1]))
    if not start < stop:
        start, stop = start - least, stop + least
    knots[0], knots[-1] = start, stop
    return _spread(knots, np.sqrt(np.diff(levels) * np.diff(knots)), cells)


def _spread(knots: Array, weights: Array, cells: int) -> Array:
    """Edges that give each stretch between knots a number of cells in proportion to its weight."""
    share = np.r_[0, np.cumsum(weights / weights.sum() + 0.2 * np.diff(knots) / (knots[-1] - knots[0]))]
    return np.interp(np.linspace(0, share[-1], cells + 1), share, knots)


def _centres(edges: Array) -> Array:
    return (edges[1:] + edges[:-1]) / 2


def _counts(ordered: Array, edges: Array) -> Array:
    return np.diff(np.r_[0, np.searchsorted(ordered, edges[1:-1]), ordered.size]).astype(float)


def _smooth(counts: Array, sizes: Array, width: float) -> Array:
    above, below = (gaussian_filter(values, width, mode="constant") for values in (counts, sizes))
    return np.divide(above, below, out=np.zeros_like(above), where=below > 0)


def _corrected(counts: Array, sizes: Array, width: float, start: Array | None = None) -> Array:
    density = np.ones_like(counts) if start is None else start
    for _ in range(3):
        density = density * _smooth(counts, density * sizes, width)
    return density


def _slope(x: Array, y: Array) -> float:
    """The regression of y on x, among the draws that are in neither's far tails."""
    core = np.ones(x.size, dtype=bool)
    for values in (x, y):
        low, high = np.quantile(values, [0.02, 0.98])
        core &= (values >= low) & (values <= high)
    if core.sum() < 3 or np.ptp(x[core]) == 0:
        return 0.0
    dx, dy = x[core] - x[core].mean(), y[core] - y[core].mean()
    return float(np.sum(dx * dy) / np.sum(dx * dx))


def _without_specks(rings: list[Array]) -> list[Array]:
    """Leave out the islands and holes that a few stray draws make."""
    areas = [abs(np.sum(ring[:-1, 0] * ring[1:, 1] - ring[1:, 0] * ring[:-1, 1])) for ring in rings]
    return [ring for ring, area in zip(rings, areas, strict=True) if area >= 0.03 * max(areas)]
