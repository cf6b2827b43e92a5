"""The modes of selection, as labelled regions of the (α₁, α₂) plane."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import minimum_filter

from wfdash.plots import style
from wfdash.plots.axes import Axis
from wfdash.plots.chart import Look, Mark, fill, joined, line, text
from wfdash.results.posterior import Array

_NAMES = ("overdominant", "underdominant", "directional", "directional")
_LETTER, _LINE = 0.021, 0.06  # a letter's width and a line's height, as shares of a small frame
_SPOTS = np.linspace(0, 1, 61)


def region_marks(x: Axis, y: Axis) -> dict[str, Mark]:
    far = 3 * max(abs(end) for end in (x.start, x.end, y.start, y.end))
    wedges = joined([[(0, 0), (far, far), (0, far)], [(0, 0), (-far, -far), (0, -far)]])
    additive = np.clip([y.at(-1) / 2, y.at(2) / 2], x.at(-1), x.at(2))
    return {
        "directional": fill(*wedges, Look(style.SHADE, alpha=0.16), "Directional"),
        "additive": line(additive, 2 * additive, Look(style.MUTED, 1, dash="dashed"), "Additive"),
    }


def region_labels(x: Axis, y: Axis, rings: Sequence[Array], magnify: float = 1) -> dict[str, Mark]:
    """Each name goes where it fits inside its region, clear of `rings` and far from the centre, or else nowhere."""
    across, up = np.meshgrid(_SPOTS, _SPOTS)
    additive = np.linspace(max(x.start, y.start / 2), min(x.end, y.end / 2), 2)
    regions = _region(x.start + across * x.span, y.start + up * y.span)
    regions[_covered(x, y, [*rings, np.outer(additive, (1, 2))])] = -1
    marks = {}
    for region, name in enumerate(_NAMES):
        length, height = _LETTER * len(name) * magnify, _LINE * magnify
        for angle, size in ((0, np.array([height, length])), (90, np.array([1.2 * length, 0.8 * height]))):
            fits = minimum_filter(regions == region, 2 * _spot(size / 2) + 3, mode="constant")
            if fits.any():
                spot = np.argmax(fits * (1 + np.hypot(across - 0.5, up - 0.5)))
                # The end nearer the frame is anchored, so that in a smaller frame the name grows inwards.
                place, side = np.array([up.flat[spot], across.flat[spot]]), 0 if angle else 1
                far = place[side] > 0.5
                place[side] += size[side] / 2 * (1 if far else -1)
                look = Look(style.MUTED, 10, align="right" if far else "left")
                marks[f"region {region}"] = text(x.at(place[1]), y.at(place[0]), [name], look, angle)
                break
    return marks


def _region(alpha1: Array, alpha2: Array) -> NDArray[np.int_]:
    """The index in _NAMES."""
    over, under = alpha1 > np.maximum(alpha2, 0), alpha1 < np.minimum(alpha2, 0)
    return np.where(over, 0, np.where(under, 1, np.where(alpha2 > 0, 2, 3)))


def _spot(share: Array) -> NDArray[np.int_]:
    return np.clip(np.round(share * (len(_SPOTS) - 1)), 0, len(_SPOTS) - 1).astype(int)


def _covered(x: Axis, y: Axis, rings: Sequence[Array]) -> NDArray[np.bool_]:
    """Roughly which spots the rings enclose: those with a part of one ring both below and above."""
    covered = np.zeros((len(_SPOTS), len(_SPOTS)), dtype=bool)
    for ring in rings:
        steps = np.arange(len(ring))
        u, v = (np.interp(np.linspace(0, steps[-1], 900), steps, column) for column in ring.T)
        edge = np.zeros_like(covered)
        edge[_spot((v - y.start) / y.span), _spot((u - x.start) / x.span)] = True
        covered |= np.logical_or.accumulate(edge) & np.logical_or.accumulate(edge[::-1])[::-1]
    return covered
