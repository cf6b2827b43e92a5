"""The navigation, the menus and presentation mode."""

from typing import Any

import panel as pn

from wfdash.examples import EXAMPLES, example
from wfdash.ui.files.importer_setup import SETUPS
from wfdash.ui.files.locus_box import LocusBox
from wfdash.ui.parts.fragment import Fragment
from wfdash.ui.shell.menus import MAX_UPLOAD, Menus
from wfdash.ui.shell.views import VIEWS
from wfdash.ui.tab.state import State


class TopBar(Menus, pn.viewable.Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self._locus: dict[str, Any] = {"locus": LocusBox(state)} if SETUPS.served else {}
        self._view = Fragment("header.html", self, css="header.css", **self._locus)
        state.param.watch(self._show, ["view", "presentation", "can_undo_load"])
        self._show()

    def __panel__(self) -> Fragment:
        return self._view

    def on_view(self, view: str) -> None:
        """A message was about the view that is being left."""
        self.state.param.update(view=view, message=None)

    def on_present(self) -> None:
        self.state.presentation = not self.state.presentation

    def _show(self, *_: Any) -> None:
        examples = {key: example(key) for key in EXAMPLES}
        self._view.render(state=self.state, views=VIEWS, locus=bool(self._locus), examples=examples, limit=MAX_UPLOAD)
