"""The result in plain words."""

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn
import param

from wfdash.io.intake import DEFAULTS
from wfdash.results.reading import read
from wfdash.results.table import CheckTable
from wfdash.results.wording import percent
from wfdash.ui.fit.checks_pane import fit_rival
from wfdash.ui.parts.entries import lacks_species
from wfdash.ui.parts.fragment import Fragment
from wfdash.ui.parts.scenes import badge
from wfdash.ui.tab.redrawing import Moment
from wfdash.ui.tab.state import State

_NOTHING = {"reading": None, "posterior": None, "outdated": False, "best": None}
_MOST_CHIPS = 2
_ASSUMED = "{generation_time:g} years a generation".format(**DEFAULTS)


class ReadingPane(pn.viewable.Viewer):
    """`show_tables` is given each reading's tables, and whether they are out of date."""

    enlarged = param.Boolean(False, doc="The user has asked for more room, and for the warnings in full.")

    def __init__(self, state: State, show_tables: Callable[[tuple[CheckTable, ...], bool], None]) -> None:
        super().__init__()
        self.state, self._show_tables = state, show_tables
        self._context: dict[str, Any] = _NOTHING
        self._kept_at = 0  # the load at which the user last accepted the default species
        self._view = Fragment("reading.html", self, css="reading.css", sizing_mode="stretch_both")
        state.paint(_prepare, self._take, view="fit", on=("posterior", "scale", "outdated"))
        state.param.watch(self._show, ["show_check", "previewing", "presentation"])
        self._show()

    def __panel__(self) -> Fragment:
        return self._view

    def on_check(self) -> None:
        self.state.show_check = not self.state.show_check

    def on_best(self) -> None:
        if best := self._context["best"]:
            fit_rival(self.state, best)

    def on_keep(self) -> None:
        self._kept_at = self.state.loads
        self._show()

    def on_enlarge(self) -> None:
        self.enlarged = not self.enlarged
        self._show()

    def _take(self, context: dict[str, Any]) -> None:
        self._context = context
        self._show_tables(context["reading"].tables if context["reading"] else (), context["outdated"])
        self._show()

    def _show(self, *_: Any) -> None:
        state, context = self.state, self._context
        mark = badge(context["posterior"], context["outdated"], state.previewing or not state.outdated)
        assumed = _ASSUMED if lacks_species(state) and self._kept_at != state.loads else ""
        self._view.render(state=state, percent=percent, badge=mark, enlarged=self.enlarged, assumed=assumed, **context)


def _prepare(moment: Moment) -> dict[str, Any]:
    if (posterior := moment.posterior) is None:
        return _NOTHING
    reading = read(posterior, moment.scale)  # type: ignore[arg-type]
    rivals = reading.tables[0].rows if reading.tables and not moment.outdated else ()
    return {
        "reading": reading,
        "posterior": posterior,
        "outdated": moment.outdated,
        "chips": _chips(reading.warnings),
        "best": next((row for row in rivals if row.marked and row.analysis and not row.current), None),
    }


def _chips(warnings: Sequence[str]) -> list[list[tuple[str, str]]]:
    """A chip for each warning, or one for all if they are many. A warning is its first sentence and the rest."""
    parts = [(first + stop.strip(), rest) for first, stop, rest in (text.partition(". ") for text in warnings)]
    return [parts] if len(parts) > _MOST_CHIPS else [[part] for part in parts]
