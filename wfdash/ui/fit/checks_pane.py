"""What fits best and what the result depends on, as the reading's two tables."""

from typing import Any

import panel as pn
import param

from wfdash.results.table import CheckTable, Line
from wfdash.ui.parts.fragment import Fragment
from wfdash.ui.tab.state import State


class ChecksPane(pn.viewable.Viewer):
    """After an edit the last tables stay, faded, until the next arrive."""

    enlarged = param.Boolean(False, doc="The user has asked for more room, and for the notes under the tables.")

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self._tables: tuple[CheckTable, ...] = ()
        self._stale = False
        self._view = Fragment("checks.html", self, css="checks.css", sizing_mode="stretch_both")
        state.param.watch(self._show, ["checking", "check_failure"])
        state.param.watch(self._clear, ["loads", "watching"])
        self._show()

    def __panel__(self) -> Fragment:
        return self._view

    def take(self, tables: tuple[CheckTable, ...], outdated: bool) -> None:
        self._tables, self._stale = tables or self._tables, outdated or not tables
        self._show()

    def on_fit(self, row: str) -> None:
        rows = self._tables[0].rows if self._tables else ()
        if int(row) < len(rows):
            fit_rival(self.state, rows[int(row)])

    def on_enlarge(self) -> None:
        self.enlarged = not self.enlarged
        self._show()

    def _clear(self, *_: Any) -> None:
        self._tables = ()
        self._show()

    def _show(self, *_: Any) -> None:
        state = self.state
        self._view.render(
            tables=() if state.check_failure or state.watching else self._tables,
            stale=self._stale,
            checking=state.checking,
            failure=state.check_failure,
            enlarged=self.enlarged,
        )


def fit_rival(state: State, row: Line) -> None:
    """The rivals differ in these two settings alone. Their bounds were frozen only for the comparison."""
    if rival := row.analysis:
        state.set_settings(dominance=rival.model.dominance, timing=rival.model.timing)
