"""A chart on paper: its heading, its legend and its frames, fitted into a box of a Matplotlib figure.

The figure has 72 dots an inch, so that every length here is in points.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.transforms import Bbox, BboxBase

from wfdash.plots import style
from wfdash.plots.chart import Chart
from wfdash.plots.printed_frame import draw_frame, handle, set_ticks
from wfdash.results.posterior import Array

Needs = tuple[np.ndarray, Array]  # the row or column of each frame, and the room that it needs on one side


class PrintedChart:
    """Building one draws its heading at the top of `box`, `heading` points high. `draw` then fills the rest."""

    def __init__(self, figure: Figure, chart: Chart, box: Bbox, unit: float, letter: str = ""):
        self._figure, self._chart, self._box, self._unit = figure, chart, box, unit
        left = box.x0
        for words, size, weight, colour in (
            (letter, 14, "bold", style.INK),
            (chart.title, 12.5, "normal" if letter else "bold", style.INK),
            (chart.badge and f"({chart.badge.lower()})", 12.5, "normal", style.CAUTION),
        ):
            if words:
                left = self._write(left, words, size, weight, colour).get_window_extent().x1 + 7 * unit
        self.heading = 20 * unit
        if chart.legend:
            self._place_legend(left + 12 * unit)

    def draw(self, heading: float) -> None:
        """Charts side by side are given the same `heading`, so that their frames line up."""
        box = Bbox.from_extents(self._box.x0, self._box.y0, self._box.x1, self._box.y1 - heading)
        frames = list(self._chart.frames.values())
        self._axes = [self._figure.add_axes((0, 0, 1, 1)) for _ in frames]
        for axes, frame in zip(self._axes, frames, strict=True):
            draw_frame(axes, frame, self._unit)
        self._arrange(box, np.full((len(frames), 4), 12 * self._unit))
        for _ in range(2):  # ticks depend on the room, and the room on the ticks
            for axes, frame in zip(self._axes, frames, strict=True):
                set_ticks(axes, frame, self._unit)
            self._arrange(box, np.array([_overhang(axes.bbox, axes.get_tightbbox()) for axes in self._axes]))
        self._align_labels()

    def _align_labels(self) -> None:
        """The names of stacked frames stand in one line at the left edge."""
        for axes, frame in zip(self._axes, self._chart.frames.values(), strict=True):
            if frame.cell[1] == 0 and frame.y.label:
                axes.yaxis.set_label_coords((self._box.x0 + 12.5 * self._unit - axes.bbox.x0) / axes.bbox.width, 0.5)

    def _arrange(self, box: Bbox, overhangs: Array) -> None:
        """`overhangs` is the room that each frame's labels take to its left, below, to its right and above."""
        chart, cells = self._chart, np.array([frame.cell for frame in self._chart.frames.values()])
        linked = any(frame.x.bare or frame.y.bare for frame in chart.frames.values())
        gap = (3 if linked else 8) * self._unit
        (row, first), last = cells.T, cells[:, 1] + [frame.width - 1 for frame in chart.frames.values()]
        left, right = _tracks(box.width, chart.columns, (first, overhangs[:, 0]), (last, overhangs[:, 2]), gap)
        top, bottom = _tracks(box.height, chart.rows, (row, overhangs[:, 3]), (row, overhangs[:, 1]), gap)
        for axes, i, j, k in zip(self._axes, row, first, last, strict=True):
            place = Bbox.from_extents(box.x0 + left[j], box.y1 - bottom[i], box.x0 + right[k], box.y1 - top[i])
            axes.set_position(place.transformed(self._figure.transFigure.inverted()))

    def _write(self, left: float, words: str, size: float, weight: str, colour: str) -> Text:
        x, y = self._share(left, self._box.y1 - 12 * self._unit)
        return self._figure.text(x, y, words, fontsize=size * self._unit, fontweight=weight, color=colour)

    def _share(self, x: float, y: float) -> tuple[float, float]:
        return x / self._figure.bbox.width, y / self._figure.bbox.height

    def _place_legend(self, title_end: float) -> None:
        """Beside the title if there is room, and otherwise beneath it in as few rows as fit."""
        box, count = self._box, len(self._chart.legend)
        legend = self._legend(count, "upper right", box.x1, box.y1 - 3 * self._unit)
        if legend.get_window_extent().x0 >= title_end:
            return
        for columns in sorted({-(-count // rows) for rows in range(1, count + 1)}, reverse=True):
            legend.remove()
            legend = self._legend(columns, "upper left", box.x0, box.y1 - self.heading)
            if legend.get_window_extent().width <= box.width:
                break
        self.heading += legend.get_window_extent().height + 6 * self._unit

    def _legend(self, columns: int, corner: Literal["upper left", "upper right"], x: float, y: float) -> Legend:
        keys = self._chart.legend
        return self._figure.legend(
            [handle(key, self._unit) for key in keys],
            [key.label for key in keys],
            loc=corner,
            bbox_to_anchor=self._share(x, y),
            ncols=columns,
            fontsize=10.5 * self._unit,
            labelcolor=style.INK,
            frameon=False,
            borderpad=0,
            borderaxespad=0,
            handlelength=1.35,
            handletextpad=0.4,
            columnspacing=0.8,
            labelspacing=0.3,
        )


def _overhang(inner: BboxBase, outer: BboxBase | None) -> Array:
    return np.maximum(np.subtract((outer or inner).extents, inner.extents) * (-1, -1, 1, 1), 0)


def _tracks(length: float, shares: Sequence[float], before: Needs, after: Needs, gap: float) -> tuple[Array, Array]:
    """The start and end of each row or column."""
    lead, trail = (np.array([room[at == i].max(initial=0) for i in range(len(shares))]) for at, room in (before, after))
    free = max(length - lead.sum() - trail.sum() - gap * (len(shares) - 1), 0.2 * length)
    sizes = free * np.array(shares) / sum(shares)
    ends = np.cumsum(lead + sizes + trail + gap) - trail - gap
    return ends - sizes, ends
