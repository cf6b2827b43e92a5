"""Run, Pause, Stop and More draws, with the run's progress and status."""

from typing import Any

import panel as pn

from wfdash.ui.parts.entries import is_blank
from wfdash.ui.parts.fragment import Fragment
from wfdash.ui.tab.fitting import ACTIVE
from wfdash.ui.tab.state import State

_WATCHED = ["phase", "status", "progress", "progress_target", "fit", "fit_outdated", "errors"]
_ABILITIES = ["can_run", "can_pause", "can_stop", "can_more"]
_TONES = {"converged": "success", "failed": "error", "stopped": "warning", "time limit": "warning"}


class RunControls(pn.viewable.Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self.on_run, self.on_pause, self.on_stop, self.on_more = state.run, state.pause, state.stop, state.more
        self._view = Fragment("run_controls.html", self, css="run_controls.css")
        state.param.watch(self._show, _WATCHED + _ABILITIES)
        self._show()

    def __panel__(self) -> Fragment:
        return self._view

    def _show(self, *_: Any) -> None:
        state = self.state
        blank = is_blank(state.draft)
        diagnostics = state.fit.diagnostics.values() if state.fit else ()
        tone = "error" if state.errors else "warning" if state.fit_outdated else _TONES.get(state.phase, "")
        words = "Type or import samples to run." if blank else state.status
        # Why a run ended early is also in the figures under the status, which alone show it where room is short.
        words, colon, reason = words.partition(": ") if tone == "warning" else (words, "", "")
        self._view.render(
            state=state,
            words=words,
            reason=colon + reason,
            draws=state.fit.ess if state.fit and diagnostics and state.phase not in ACTIVE else state.progress,
            tone="" if blank else tone,
            busy=state.phase in ACTIVE,
            started=state.phase != "idle" and not state.fit_outdated,
            rhat=max((diagnostic.rhat for diagnostic in diagnostics), default=None),
        )
