"""One frame of a chart as a Bokeh plot, and its marks as renderers."""

# Bokeh's type stubs lack many of its models, and mistype others.
# mypy: disable-error-code="arg-type, assignment, attr-defined, misc, union-attr"

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from bokeh import models

from wfdash.plots import style
from wfdash.plots.axes import Axis
from wfdash.plots.chart import Frame, Look, Mark
from wfdash.plots.live_axes import build_axis, restyle_axis

_GLYPHS = {
    "line": models.Line,
    "lines": models.MultiLine,
    "fill": models.Patch,
    "points": models.Scatter,
    "text": models.Text,
}


class LiveFrame:
    """`ranges` holds the ranges that the frames of one chart share, by link."""

    def __init__(self, name: str, frame: Frame, ranges: dict[str, models.DataRange1d]):
        self.layers: dict[tuple[str, str], LiveMark] = {}
        self._axes: dict[str, tuple[Axis, float]] = {}
        # The ranges follow two unseen corners. The browser then knows by itself not to move a view that is zoomed.
        self._corners = models.GlyphRenderer(
            data_source=models.ColumnDataSource(), glyph=models.Line(line_color=None), name="corners"
        )
        self.plot = models.Plot(
            name=name,
            x_range=self._range(frame.x, ranges),
            y_range=self._range(frame.y, ranges),
            renderers=[self._corners],
            sizing_mode="stretch_both",
            min_border=4 if frame.x.bare or frame.y.bare else 7,  # half a tick label may stick out
            min_border_right=10 if frame.main else 4,
            outline_line_color=None,
            title=models.Title(text_color=style.INK, text_font=style.FONT, text_font_style="normal", standoff=2)
            if frame.title
            else None,
            toolbar_location=None,
            syncable=False,
        )
        self._axis_models = {"x": build_axis(frame.x), "y": build_axis(frame.y, upright=True)}
        self.plot.update(below=[self._axis_models["x"]], left=[self._axis_models["y"]])
        if frame.grid:
            self.plot.center = [models.Grid(dimension=1, axis=self._axis_models["y"], grid_line_color=style.GRID)]
        self._hover: models.HoverTool | None = None
        if frame.main:
            self._add_tools()

    def lacks_marks_of(self, frame: Frame) -> bool:
        return any((name, mark.kind) not in self.layers for name, mark in frame.marks.items())

    def show(self, frame: Frame, magnify: float) -> None:
        self._show_axes(frame, magnify)
        if frame.title:
            self.plot.title.update(text=frame.title, text_font_size=f"{12 * magnify:.0f}px")
        marks = {(name, mark.kind): mark for name, mark in frame.marks.items()}
        new = [key for key in marks if key not in self.layers]
        self.layers |= {key: LiveMark(key[0], marks[key]) for key in new}
        for key, layer in self.layers.items():
            layer.show(marks.get(key), magnify)
        if new:
            self._stack(list(marks), new)

    def _stack(self, order: list[tuple[str, str]], new: list[tuple[str, str]]) -> None:
        """Put each new renderer just in front of the mark before it. Hidden ones keep their places."""
        renderers = list(self.plot.renderers)
        for key in new:
            behind = self.layers[order[order.index(key) - 1]].renderer if order.index(key) else self._corners
            renderers.insert(renderers.index(behind) + 1, self.layers[key].renderer)
        self.plot.renderers = renderers
        if tipped := [layer.renderer for layer in self.layers.values() if "tip" in layer.renderer.data_source.data]:
            if self._hover is None:
                self._hover = models.HoverTool(tooltips="@tip", visible=False, renderers=tipped)
                self.plot.add_tools(self._hover)
            self._hover.renderers = tipped

    def _show_axes(self, frame: Frame, magnify: float) -> None:
        corners = {"x": [frame.x.start, frame.x.end], "y": [frame.y.start, frame.y.end]}
        if corners != self._corners.data_source.data:
            self._corners.data_source.data = corners
        for side, axis, span in (("x", frame.x, self.plot.x_range), ("y", frame.y, self.plot.y_range)):
            before, now = self._axes.get(side), (replace(axis, start=0, end=0), magnify)
            if now == before:
                continue
            self._axes[side] = now
            restyle_axis(self._axis_models[side], axis, magnify, aligned=side == "y" and frame.x.link == "time")
            if before and (before[0].knee or before[0].label) != (axis.knee or axis.label):
                # The coordinates mean something else now. Changing any setting of a range makes it drop its zoom.
                span.default_span += 1

    def _range(self, axis: Axis, ranges: dict[str, models.DataRange1d]) -> models.DataRange1d:
        span = ranges.get(axis.link)
        if span is None:
            span = models.DataRange1d(range_padding=0, flipped=axis.start > axis.end, syncable=False)
            if axis.link:
                ranges[axis.link] = span
        span.renderers = [*span.renderers, self._corners]
        return span

    def _add_tools(self) -> None:
        """Drag to zoom, and double-click to go back. A toolbar would cover the data."""
        zoom = models.BoxZoomTool(dimensions="auto")
        self.plot.toolbar.update(tools=[zoom], active_drag=zoom)
        self.plot.js_on_event("doubletap", models.CustomJS(code="cb_obj.origin.reset.emit()"))


class LiveMark:
    """A renderer that is told only what changed."""

    def __init__(self, name: str, mark: Mark):
        self._shown: tuple[Look, float] | None = None
        self._columns: Mapping[str, Any] = {}
        source = models.ColumnDataSource(syncable=False)
        self.renderer = models.GlyphRenderer(data_source=source, glyph=_GLYPHS[mark.kind](), name=name)

    def show(self, mark: Mark | None, magnify: float) -> None:
        self.renderer.visible = mark is not None
        if mark is None:
            # Nothing hidden may stay in the page: a hidden truth is the answer to a guessing game.
            self._send({name: [] for name in self._columns})
            return
        if (mark.look, magnify) != self._shown:
            self._shown = (mark.look, magnify)
            self.renderer.glyph.update(**_properties(mark, magnify))
        columns = dict(mark.columns)
        if mark.kind == "points":
            columns["size"] = np.ones(len(columns["x"])) * columns.get("size", 1) * mark.look.size * magnify
        self._send(columns)

    def _send(self, columns: Mapping[str, Any]) -> None:
        if columns.keys() != self._columns.keys() or not all(_same(columns[k], self._columns[k]) for k in columns):
            self._columns = columns
            self.renderer.data_source.data = {
                name: list(values) if np.ndim(values) > 1 else values for name, values in columns.items()
            }


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray) and isinstance(b, np.ndarray):
        return a.shape == b.shape and a.tobytes() == b.tobytes()
    return list(a) == list(b) if len(a) == len(b) else False


def _properties(mark: Mark, magnify: float) -> dict[str, Any]:
    look = mark.look
    stroke = {"line_width": look.size * magnify, "line_alpha": look.alpha, "line_join": "round"}
    match mark.kind:
        case "line":
            dash = {"solid": [], "dashed": [6, 4], "dotted": [2, 3]}[look.dash]
            return stroke | {"line_color": look.colour, "line_dash": [round(step * magnify) for step in dash]}
        case "lines":
            return stroke | {"xs": "x", "ys": "y", "line_color": {"field": "colour"}}
        case "fill":
            return {"fill_color": look.colour, "fill_alpha": look.alpha, "line_color": None}
        case "points":
            inside, edge = ("white", look.colour) if look.marker == "ring" else (look.colour, "white")
            return {
                "size": "size",
                "marker": "diamond" if look.marker == "diamond" else "circle",
                "fill_color": inside,
                "fill_alpha": look.alpha,
                "line_color": edge,
                "line_width": magnify * (1.3 if look.marker == "ring" else 0.8),
            }
        case "text":
            return {
                "text_color": look.colour,
                "text_font": {"value": style.FONT},
                "text_font_size": f"{look.size * magnify:.0f}px",
                "text_align": look.align,
                "text_baseline": "middle",
                "angle": "angle",
                "angle_units": "deg",
            }
