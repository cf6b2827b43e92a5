"""Draws counted in cells that are narrow where they are dense, so that one grid holds a sharp peak and a long tail."""

import numpy as np
from scipy.ndimage import gaussian_filter

from wfdash.results.posterior import Array


def effective(count: int, ess: float | None) -> float:
    return max(min(count, ess if ess and np.isfinite(ess) else count), 10)


def cell_edges(ordered: Array, low: float | None, high: float | None, cells: int) -> Array:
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
    return spread(knots, np.sqrt(np.diff(levels) * np.diff(knots)), cells)


def spread(knots: Array, weights: Array, cells: int) -> Array:
    """Edges that give each stretch between knots a number of cells in proportion to its weight."""
    share = np.r_[0, np.cumsum(weights / weights.sum() + 0.2 * np.diff(knots) / (knots[-1] - knots[0]))]
    return np.interp(np.linspace(0, share[-1], cells + 1), share, knots)


def centres(edges: Array) -> Array:
    return (edges[1:] + edges[:-1]) / 2


def histogram(ordered: Array, edges: Array) -> Array:
    return np.diff(np.r_[0, np.searchsorted(ordered, edges[1:-1]), ordered.size]).astype(float)


def smooth(counts: Array, sizes: Array, width: float) -> Array:
    above, below = (gaussian_filter(values, width, mode="constant") for values in (counts, sizes))
    return np.divide(above, below, out=np.zeros_like(above), where=below > 0)
