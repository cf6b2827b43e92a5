"""The latest message, at the foot of the window. Good news fades, and a warning or an error waits to be dismissed."""

from typing import Any

import panel as pn

from wfdash.ui.parts.fragment import Fragment
from wfdash.ui.tab.state import State


class Toast(pn.viewable.Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self.state, self._count = state, 0
        self._view = Fragment("toast.html", self, css="toast.css")
        state.param.watch(self._show, "message")
        self._show()

    def __panel__(self) -> Fragment:
        return self._view

    def on_dismiss(self) -> None:
        self.state.message = None

    def _show(self, *_: Any) -> None:
        self._count += 1
        self._view.render(news=self.state.message, turn=self._count % 2)
