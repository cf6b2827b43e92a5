"""How results are shown: as α or s, with which overlays, and beside which pinned result."""

from typing import Any

import panel as pn

from wfdash.ui.parts.fragment import Fragment
from wfdash.ui.tab.state import State

_SWITCHES = ("show_check", "show_prior", "hide_truth")


class DisplayControls(pn.viewable.Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self._view = Fragment("display_controls.html", self, sizing_mode=None)
        state.param.watch(self._show, ["scale", "pinned", "posterior", "analysis", *_SWITCHES])
        self._show()

    def __panel__(self) -> Fragment:
        return self._view

    def on_scale(self, scale: str) -> None:
        self.state.scale = scale

    def on_switch(self, name: str, value: bool) -> None:
        if name in _SWITCHES:
            setattr(self.state, name, value)

    def on_pin(self) -> None:
        self.state.pinned = None if self.state.pinned else self.state.posterior

    def _show(self, *_: Any) -> None:
        self._view.render(state=self.state)
