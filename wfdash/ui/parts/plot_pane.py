"""A live plot in a card, with its title, its help and a menu that saves it."""

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn
import param

from wfdash.io.saving import safe_name
from wfdash.plots.chart import Chart
from wfdash.plots.live import LivePlot
from wfdash.plots.scene import Scene
from wfdash.ui.parts.fragment import Fragment
from wfdash.ui.parts.scenes import badge, plot_scene
from wfdash.ui.tab.frames import Moment
from wfdash.ui.tab.state import State

FORMATS = {"svg": "Vector, with editable text.", "pdf": "Vector, for a manuscript.", "png": "An image, for slides."}
_USUAL_REM = 13  # pixels, as in theme.css
_ENLARGED = 1.3  # how much type and lines grow with the card


class PlotPane(pn.viewable.Viewer):
    """Call `show(chart)` on the page's thread, or have the pane `follow` the state. It fills the room that it is given.

    `help` names terms of the glossary. Until there is a chart the pane says `empty`. If `enlarged` starts as False
    the pane has a button that toggles it, and its owner should then give it more room.
    """

    enlarged = param.Boolean(None, allow_None=True)

    def __init__(self, state: State, title: str, *, help: Sequence[str] = (), empty: str = "", **params: Any) -> None:
        super().__init__(**params)
        self.state, self.title = state, title
        self.chart: Chart | None = None
        self._help, self.empty = help, empty
        self._badge, self._magnify, self._veiled = ("", ""), 1.0, False
        self._live: LivePlot | None = None
        self._holder = pn.Column(sizing_mode="stretch_both", margin=0)
        self._view = Fragment("plot.html", self, css="plot.css", sizing_mode="stretch_both", plot=self._holder)
        self._render()

    def __panel__(self) -> Fragment:
        return self._view

    def follow(self, draw: Callable[[Scene], Chart], view: str) -> "PlotPane":
        """Show `draw` of the current results, while `view` is open."""

        def prepare(moment: Moment) -> tuple[Chart | None, Moment]:
            shown = plot_scene(moment)
            return draw(shown) if shown else None, moment

        def apply(frame: tuple[Chart | None, Moment]) -> None:
            chart, moment = frame
            # A newer moment, and so another frame, is on its way whenever this one is no longer out of date.
            self.show(chart, badge(moment.posterior, moment.outdated, self.state.previewing or not self.state.outdated))

        self.state.paint(prepare, apply, view=view, on=set(Moment._fields) - {"fit", "fit_outdated"})
        return self

    def show(  # type: ignore[override]  # Panel's own would start a server
        self, chart: Chart | None, mark: tuple[str, str] | None = None, veiled: bool = False
    ) -> None:
        """`mark` is a word and its tone, in place of the chart's badge. A `veiled` chart is built, but not yet seen."""
        self.chart, self._veiled = chart, veiled
        self._badge = mark or (chart.badge if chart else "", "warning")
        self._draw()
        self._render()

    def on_rem(self, width: float) -> None:
        """The plot's type and lines follow the page's, which grow on a large screen and when presenting."""
        magnify = min(max(float(width) / _USUAL_REM, 1), 2)
        if magnify != self._magnify:
            self._magnify = magnify
            self._draw()

    def on_save(self, suffix: str) -> None:
        from wfdash.io.export.figures import to_bytes

        if (chart := self.chart) and suffix in FORMATS:
            name = f"{safe_name(str(self.state.draft.settings['name']))}-{safe_name(self.title).lower()}.{suffix}"
            self.state.submit(name, lambda _: to_bytes(chart, suffix), lambda data: self._view.download(name, data))

    def on_enlarge(self) -> None:
        self.enlarged = not self.enlarged
        self._draw()

    def _draw(self) -> None:
        if self.chart is None:
            return
        magnify = self._magnify * (_ENLARGED if self.enlarged else 1)
        if self._live:
            self._live.show(self.chart, magnify=magnify)
        else:
            self._live = LivePlot(self.chart, name=self.title, magnify=magnify)
            self._holder.append(pn.pane.Bokeh(self._live.model, sizing_mode="stretch_both", margin=0))

    @param.depends("enlarged", watch=True)
    def _render(self) -> None:
        self._view.render(
            title=self.title,
            help=self._help,
            empty=self.empty,
            built=self.chart is not None,
            drawn=self.chart is not None and not self._veiled,
            badge=self._badge,
            formats=FORMATS,
            enlarged=self.enlarged,
        )
