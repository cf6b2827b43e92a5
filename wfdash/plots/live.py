"""A chart on the page, updated in place.

HoloViews takes about 20 ms to build or refresh each layer, and one process serves a whole class. So the page builds
Bokeh's models straight from the chart, and after that sends only the columns that changed.
"""

# Bokeh's type stubs lack many of its models, and mistype others.
# mypy: disable-error-code="arg-type, assignment, attr-defined, misc, union-attr"

from collections.abc import Iterator
from contextlib import contextmanager

from bokeh.document import Document
from bokeh.models import Column, DataRange1d, Div, GridBox

from wfdash.plots import style
from wfdash.plots.chart import Chart, Frame
from wfdash.plots.live_frame import LiveFrame
from wfdash.plots.live_legend import legend


class LivePlot:
    """`model` fills its container: wrap it in a Bokeh pane. Call `show` with the document's lock held.

    The axes follow the data until the user zooms, and again after a double click.
    """

    def __init__(self, chart: Chart, *, name: str | None = None, magnify: float | None = None):
        self._shape: object = None
        self.frames: dict[str, LiveFrame] = {}
        self._legend = Div(sizing_mode="stretch_width", margin=0, disable_math=True, stylesheets=[_FULL_WIDTH])
        self.model = Column(sizing_mode="stretch_both", name=name, styles=_SHRINKS)
        self.show(chart, magnify=magnify)

    def show(self, chart: Chart, *, magnify: float | None = None) -> None:
        """`magnify` scales type and lines, in place of the chart's own presentation mode."""
        self.chart = chart
        shape = [
            (
                key,
                frame.cell,
                frame.width,
                [(a.link, a.bare, a.ticks is None, a.knee is None) for a in (frame.x, frame.y)],
            )
            for key, frame in chart.frames.items()
        ]
        if rebuilt := shape != self._shape:
            ranges: dict[str, DataRange1d] = {}
            self._shape = shape
            self.frames = {key: LiveFrame(key, frame, ranges) for key, frame in chart.frames.items()}
        magnify = magnify or (style.PRESENTATION if chart.presentation else 1.0)
        grows = not rebuilt and any(self.frames[key].lacks_marks_of(frame) for key, frame in chart.frames.items())
        with _one_census(self.model.document if grows else None):
            for key, frame in chart.frames.items():
                self.frames[key].show(frame, magnify)
        tracks = {"rows": _rows(chart, magnify), "cols": [f"minmax(0, {size}fr)" for size in chart.columns]}
        if rebuilt:  # BokehJS fails when a grid's children are replaced, so the grid is replaced too
            cells = [(self.frames[key].plot, *_place(frame)) for key, frame in chart.frames.items()]
            self._grid = GridBox(children=cells, sizing_mode="stretch_both", styles=_SHRINKS, **tracks)
            self.model.children = [self._legend, self._grid]
        self._grid.update(**tracks)
        self._legend.text = legend(chart, magnify)


@contextmanager
def _one_census(document: Document | None) -> Iterator[None]:
    """Bokeh walks the whole page whenever a model joins it. Have it do so once, at the end."""
    if document is None:
        yield
        return
    frozen = document.models.freeze()
    frozen.__enter__()
    try:
        yield
    finally:
        frozen.__exit__(None, None, None)  # told of an error, it would stay frozen


def _place(frame: Frame) -> tuple[int, int, int, int]:
    return 2 * frame.cell[0], frame.cell[1], 2, frame.width


def _rows(chart: Chart, magnify: float) -> list[str]:
    """Two tracks a row: its share of the room, and a fixed one for its ticks and label, which would eat the share."""
    tracks = []
    for row, share in enumerate(chart.rows):
        axes = [frame.x for frame in chart.frames.values() if frame.cell[0] == row]
        pixels = 18 * any(axis.label for axis in axes) + 18 * any(axis.ticks != () and not axis.bare for axis in axes)
        tracks += [f"minmax(0, {share}fr)", f"{pixels * magnify:.0f}px"]
    return tracks


_FULL_WIDTH = ".bk-clearfix { width: 100%; container-type: inline-size; }"
_SHRINKS = {"min-height": "0", "min-width": "0", "background": "white"}
