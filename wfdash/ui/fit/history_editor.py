"""The species, and its population's history as a drawing."""

import json
from collections.abc import Callable
from typing import Any, ClassVar

import panel as pn
import param

from wfdash.io.intake import DEFAULTS
from wfdash.results.wording import counted
from wfdash.ui.parts.component import Component
from wfdash.ui.parts.entries import lacks_species
from wfdash.ui.parts.fragment import Fragment, static
from wfdash.ui.tab.draft import parse
from wfdash.ui.tab.presets import PRESETS, SPECIES
from wfdash.ui.tab.state import State

_BLANK_YEARS = 100_000  # how far back the drawing goes while there are no samples


class HistoryCanvas(Component):
    """Draws `picture`, and sends each edit as a numbered message. The picture says which it has `seen`."""

    picture = param.String(doc="JSON, as Panel would walk a dictionary on every edit, at many times the cost.")

    _esm = "\n".join(static(f"history_{part}.js") for part in ("edits", "picture", "canvas"))
    _stylesheets: ClassVar = [static("history.css")]


class HistoryEditor(pn.viewable.Viewer):
    """`type_scales` takes the user to where the generation time and size are typed."""

    enlarged = param.Boolean(False, doc="The user has asked for more room to draw in.")

    def __init__(self, state: State, type_scales: Callable[[], None]) -> None:
        super().__init__()
        self.state, self._seen, self.on_other = state, 0, type_scales
        # While an entry is invalid, what it would have changed stays as it last was.
        size = DEFAULTS["reference_size"]
        self._picture: dict[str, Any] = {
            "epochs": [{"start": None, "from": size, "to": size}],
            "reference": size,
            "limit": _BLANK_YEARS,
        }
        self._canvas = HistoryCanvas(self._hear, sizing_mode="stretch_both", margin=0)
        self._view = Fragment(
            "history.html", self, css="history_card.css", sizing_mode="stretch_both", canvas=self._canvas
        )
        state.param.watch(self._mark_dates, "samples")
        state.param.watch(self._show, ["draft", "lesson", "can_undo_history", "can_redo_history"])
        self.param.watch(self._show, "enlarged")
        self._mark_dates()

    def __panel__(self) -> Fragment:
        return self._view

    def on_undo(self) -> None:
        self.state.undo_history()

    def on_redo(self) -> None:
        self.state.redo_history()

    def on_preset(self, key: str) -> None:
        self.state.set_preset(key)

    def on_species(self, key: str) -> None:
        self.state.set_species(key)

    def on_enlarge(self) -> None:
        self.enlarged = not self.enlarged

    def _hear(self, data: dict[str, Any]) -> None:
        match data:
            case {"step": "undo"}:
                self.on_undo()
            case {"step": "redo"}:
                self.on_redo()
            case edit:
                self._drawn(**edit)

    def _drawn(self, epochs: list[dict[str, float]], number: int, dragging: bool) -> None:
        self._seen = number
        self.state.set_epochs([(epoch["start"], epoch["from"], epoch["to"]) for epoch in epochs], dragging=dragging)
        if self._picture["seen"] != number:  # The edit changed nothing, but must still be echoed.
            self._show()

    def _mark_dates(self, *_: Any) -> None:
        self._picture["dates"] = sorted({float(f"{sample.years_ago:.3g}") for sample in self.state.samples})
        self._show()

    def _show(self, *_: Any) -> None:
        state, picture = self.state, self._picture
        scales = {key: parse(state.draft.settings[key]) for key in ("generation_time", "reference_size")}
        years, size = scales.values()
        sound = not any(mistake.field in scales for mistake in state.errors)
        if sound:
            picture["reference"] = size
        if history := state.history:
            picture["epochs"] = [
                {"start": epoch.start_years_ago, "from": epoch.start_size, "to": epoch.end_size}
                for epoch in history.epochs
            ]
        if analysis := state.analysis:
            reach = analysis.max_age_years if analysis.model.origin == "mutation" else 0
            picture["limit"] = max(reach, analysis.dates[-1]) or analysis.max_age_years
        elif not state.samples:
            picture["limit"] = _BLANK_YEARS
        picture |= {"band": state.draft.size_band, "locked": history is None, "seen": self._seen}
        self._canvas.picture = json.dumps(picture)
        self._view.render(
            presets=PRESETS,
            species=SPECIES,
            named=next((one.name for one in SPECIES.values() if (one.generation_time, one.size) == (years, size)), ""),
            asking=lacks_species(state),
            scales=(counted(years, "year"), f"{size:,.10g}") if sound else None,
            can_undo=state.can_undo_history,
            can_redo=state.can_redo_history,
            enlarged=self.enlarged,
        )
