"""The dashboard: a header, one view at a time, the open lesson, and messages."""

from typing import Any

import panel as pn
import param

from wfdash.ui.parts.fragment import Fragment, static
from wfdash.ui.shell.header import TopBar
from wfdash.ui.shell.views import VIEWS, lesson_card
from wfdash.ui.tab.state import State
from wfdash.ui.teaching.lessons_text import PLACES

# On a tablet a view is as tall as its content, where Panel would give it a share of nothing.
_STACKED = "@media (max-width: 1100px) { :host > div { flex: none !important } }"


class Shell(Fragment):
    """The one fragment that reaches outside itself, to the document's head and root."""

    presenting = param.Boolean()
    place = param.Dict({}, doc="When it changes, the page scrolls to its top, or to the first card in `sights`.")

    _esm = static("fragment.js") + static("pointing.js") + static("shell.js")


class Page(pn.viewable.Viewer):
    """A view is built when it is first opened, so that a tab costs little more than its Fit view."""

    def __init__(self, state: State, bridge: Any) -> None:
        super().__init__()
        if (theme := static("theme.css")) not in pn.config.raw_css:
            pn.config.raw_css.append(theme)
        self.state = state
        # Each Panel object takes a class's server 10 ms, so all views but the first share one holder.
        self._others, self._lesson = _holder(), _holder()
        self._built: dict[str, pn.Column] = {}
        views = {"fit": VIEWS["fit"].build(state), "others": self._others, "lesson": self._lesson}
        self._shell = Shell("page.html", self, css="page.css", header=TopBar(state), bridge=bridge, **views)
        self._turn = 0
        state.param.watch(self._announce, "message")
        state.param.watch(self._show, ["view", "lesson", "presentation", "behind"])
        self._show()

    def __panel__(self) -> Shell:
        return self._shell

    def on_dismiss(self) -> None:
        self.state.message = None

    def _announce(self, _: Any) -> None:
        self._turn = 1 - self._turn
        self._render()

    def _show(self, *_: Any) -> None:
        state = self.state
        if state.view not in VIEWS:
            state.view = "fit"
        if state.view not in ("fit", *self._built):
            self._built[state.view] = _holder(VIEWS[state.view].build(state))
            self._others.append(self._built[state.view])
        for key, holder in self._built.items():
            holder.visible = key == state.view
        if state.lesson and not self._lesson:
            self._lesson.append(lesson_card(state))
        self._shell.presenting = state.presentation
        step = place.step if (place := PLACES.get(state.lesson or "")) else None
        sights = [name for _, name in step.phrases if name] if step and step.view == state.view else []
        self._shell.place = {"view": state.view, "lesson": state.lesson, "sights": sights}
        self._render()

    def _render(self) -> None:
        state, view = self.state, self.state.view if self.state.view in VIEWS else "fit"
        self._shell.render(
            views=VIEWS, open=view, lesson=bool(state.lesson), behind=state.behind, news=state.message, turn=self._turn
        )


def _holder(*objects: Any) -> pn.Column:
    return pn.Column(*objects, sizing_mode="stretch_both", margin=0, stylesheets=[_STACKED])
