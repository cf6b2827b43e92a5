"""The population history, drawn with the mouse."""

from typing import Any, ClassVar

import panel as pn
import param
from panel.custom import JSComponent

from wfdash.ui.fit.presets import PRESETS, preset
from wfdash.ui.parts.fragment import Fragment, static
from wfdash.ui.tab.state import State


class HistoryCanvas(JSComponent):
    """Draws `picture`, and sends each edit as a numbered message. The picture says which it has `seen`."""

    picture = param.Dict()

    _esm = "\n".join(static(f"history_{part}.js") for part in ("edits", "picture", "canvas"))
    _stylesheets: ClassVar = [static("history.css")]


class HistoryEditor(pn.viewable.Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self.state, self._seen = state, 0
        # While an entry is invalid, what it would have changed stays as it last was.
        self._picture: dict[str, Any] = {
            "epochs": [{"start": None, "from": 10_000, "to": 10_000}],
            "reference": 10_000,
            "limit": 100_000,
            "dates": [],
        }
        self._canvas = HistoryCanvas(sizing_mode="stretch_both", margin=0)
        self._canvas.on_msg(self._hear)
        self._view = Fragment("history.html", self, sizing_mode="stretch_both", canvas=self._canvas)
        state.param.watch(self._show, ["draft", "can_undo_history", "can_redo_history"])
        self._show()

    def __panel__(self) -> Fragment:
        return self._view

    def on_undo(self) -> None:
        self.state.undo_history()

    def on_redo(self) -> None:
        self.state.redo_history()

    def on_preset(self, key: str) -> None:
        span = max(self._picture["dates"], default=0) or self._picture["limit"] / 10
        self.state.set_epochs(preset(key, self._picture["reference"], span).epochs)

    def _hear(self, event: Any) -> None:
        with pn.io.hold():
            match event.data:
                case {"step": "undo"}:
                    self.on_undo()
                case {"step": "redo"}:
                    self.on_redo()
                case edit:
                    self._drawn(**edit)

    def _drawn(self, epochs: list[dict[str, float]], number: int, dragging: bool) -> None:
        self._seen = number
        self.state.set_epochs([(epoch["start"], epoch["from"], epoch["to"]) for epoch in epochs], dragging=dragging)
        self._show()

    def _show(self, *_: Any) -> None:
        state, picture = self.state, self._picture
        picture["dates"] = sorted({float(f"{sample.years_ago:.3g}") for sample in state.samples})
        if history := state.history:
            picture["epochs"] = [
                {"start": epoch.start_years_ago, "from": epoch.start_size, "to": epoch.end_size}
                for epoch in history.epochs
            ]
        if analysis := state.analysis:
            reach = analysis.max_age_years if analysis.model.origin == "mutation" else 0
            picture["reference"] = analysis.reference_size
            picture["limit"] = max(reach, analysis.dates[-1]) or analysis.max_age_years
        self._canvas.picture = picture | {"locked": history is None, "seen": self._seen}
        self._view.render(presets=PRESETS, can_undo=state.can_undo_history, can_redo=state.can_redo_history)
