"""The smallest regions of the (α₁, α₂) plane that hold a given probability.

Counts are smoothed over a fixed number of cells. Dividing by the smoothed size of the cells keeps the density right at
a bound, and further passes remove most of the smoothing's bias (Jones, Linton and Nielsen's correction).
"""

import numpy as np
from scipy.ndimage import binary_dilation, map_coordinates

from wfdash.results.cells import cell_edges, centres, effective, smooth
from wfdash.results.density import density_1d, ess_of, marginal
from wfdash.results.once import once
from wfdash.results.posterior import Array, Posterior

CONTOUR_LEVELS = (0.5, 0.8, 0.95)
_CELLS = 96


@once
def contours(posterior: Posterior) -> dict[float, list[Array]]:
    """For each of CONTOUR_LEVELS, closed rings of (α₁, α₂) points around the smallest region with that probability.

    There are none when dominance is fixed.
    """
    if posterior.analysis.model.dominance is not None:
        return {level: [] for level in CONTOUR_LEVELS}
    x, y = (posterior.draws[name].ravel() for name in ("alpha1", "alpha2"))
    bound, ess = posterior.analysis.alpha_bound, ess_of(posterior, "alpha1")
    return density_2d_contours(x, y, bound, ess, marginal(posterior, "alpha1"))


def density_2d_contours(
    x: Array, y: Array, bound: float, ess: float | None = None, of_x: tuple[Array, Array] | None = None
) -> dict[float, list[Array]]:
    """Highest-density rings for draws within ±`bound`. A shear lays a thin ridge along an axis of the cells.

    `of_x` is the density of x, if that is known.
    """
    from contourpy import contour_generator

    slope = _slope(x, y)
    v = y - slope * x
    reach = bound * (1 + abs(slope))
    x_edges, v_edges = cell_edges(np.sort(x), -bound, bound, _CELLS), cell_edges(np.sort(v), -reach, reach, _CELLS)
    index = np.arange(_CELLS + 1.0)
    where = np.array([np.interp(x, x_edges, index), np.interp(v, v_edges, index)])
    cells = np.minimum(where.astype(int), _CELLS - 1)
    counts = np.bincount(cells[0] * _CELLS + cells[1], minlength=_CELLS**2).reshape(_CELLS, -1)
    y_edges = np.clip(v_edges + slope * centres(x_edges)[:, None], -bound, bound)
    area = np.diff(x_edges)[:, None] * np.diff(y_edges, axis=1)
    # Each marginal resolves an edge more sharply than the joint can, so the joint starts as their product.
    along_x = np.interp(centres(x_edges), *(of_x or density_1d(x, -bound, bound, ess)))
    along_v = np.interp(centres(v_edges), *density_1d(v, -reach, reach, ess))
    # Draws with no `ess` are the grid's, which are evenly spread and so need less smoothing than random ones.
    width = (0.42 if ess else 0.32) * _CELLS * effective(x.size, ess) ** (-1 / 6)
    density = _corrected(counts.astype(float), area, width, np.outer(along_x, along_v))
    density *= binary_dilation(area > 0)
    heights = np.quantile(map_coordinates(density, where - 0.5, order=1, mode="nearest"), 1 - np.array(CONTOUR_LEVELS))
    # A rim of zeros closes the rings that meet a bound.
    nodes = np.r_[-1, 0, centres(index), _CELLS, _CELLS + 1]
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


def _corrected(counts: Array, sizes: Array, width: float, density: Array) -> Array:
    for _ in range(3):
        density = density * smooth(counts, density * sizes, width)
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
