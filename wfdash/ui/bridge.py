"""A tab's unseen ties to its browser: storage, links, and the acknowledgement of frames."""

from typing import Any

import param
from panel.custom import JSComponent

from wfdash.model import InputError
from wfdash.ui import link, persistence
from wfdash.ui.background import explain
from wfdash.ui.fragment import static
from wfdash.ui.state import State


class Bridge(JSComponent):
    """The browser's half is static/bridge.js."""

    frame = param.Integer(0, doc="Counts the frames that were sent. The browser answers once it has drawn each.")
    saved = param.String(doc="What the browser is to keep. Empty until it has said what it kept before.")

    _esm = static("bridge.js")

    def __init__(self, state: State):
        super().__init__(width=0, height=0, margin=0)
        self._state = state
        state.on_copy_link = self._copy_link

    def _handle_msg(self, data: dict[str, Any]) -> None:
        state = self._state
        match data:
            case {"drawn": frame} if frame == self.frame:
                state.frames.acknowledge()
            case {"kept": str(kept), "link": str(fragment)} if not self.saved:
                self._greet(kept, fragment)
            case {"link": str(fragment)}:
                self._open_link(fragment)
            case {"ping": _}:
                self._send_msg({"pong": True})
            case {"copied": True}:
                state.notify("Link copied. It holds this whole analysis as it is now.", "success")
            case {"copied": False}:
                state.notify("The link is in the address bar: copy it from there.")
            case {"stored": False}:
                state.notify("The browser cannot keep this analysis across a reload. Save it as a file.", "warning")

    def _greet(self, kept: str, fragment: str) -> None:
        state = self._state
        if kept:
            try:
                persistence.restore(state, kept)
            except InputError as error:
                state.notify(f"What you entered before could not be brought back: {error}", "warning")
        if fragment:
            self._open_link(fragment)
        state.param.watch(self._save, ["draft", *persistence.CHOICES])
        state.frames.send = self._send_frame
        self._save()

    def _save(self, *_: Any) -> None:
        self.saved = persistence.save(self._state)

    def _send_frame(self) -> None:
        self.frame += 1

    def _open_link(self, fragment: str) -> None:
        try:
            analysis = link.from_fragment(fragment)
        except InputError as error:
            self._state.notify(f"The link could not be opened: {error} Ask for it again, or for the file.", "error")
        else:
            self._state.load(analysis)
            self._state.param.update(view="fit", lesson=None, hide_truth=analysis.truth is not None)

    def _copy_link(self) -> None:
        if (analysis := self._state.analysis) is None:
            return self._state.notify("Mend the marked mistakes first: a link holds a valid analysis.", "warning")
        try:
            self._send_msg({"copy": link.to_fragment(analysis)})
        except InputError as error:
            self._state.notify(explain(error), "error")
